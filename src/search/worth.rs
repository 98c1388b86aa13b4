//! What a search has proved of a value.

use std::ops::Neg;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::general::Window;
use super::report::{Bound, Line};
use crate::eval::Value;
use crate::rules::Move;

/// A value, or a bound on one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Worth {
    pub value: Value,
    pub bound: Bound,
}

impl From<&Line> for Worth {
    fn from(line: &Line) -> Self {
        Self { value: line.value, bound: line.bound }
    }
}

impl Worth {
    pub const fn exact(value: Value) -> Self {
        Self { value, bound: Bound::Exact }
    }

    /// Whether this is shown to be no less than another.
    pub fn is_at_least(self, other: Self) -> bool {
        self.bound != Bound::Upper && other.bound != Bound::Lower && self.value >= other.value
    }

    /// Whether this is shown to be more than another.
    pub fn is_above(self, other: Self) -> bool {
        self.is_at_least(other) && self.value > other.value
    }

    /// What a search within these bounds proves by giving this value. Past a bound the value is a
    /// guess, since moves were passed over that could only have come nearer to that bound.
    pub fn proved(value: Value, Window { alpha, beta }: Window) -> Self {
        match value {
            _ if value >= beta => Self { value: beta, bound: Bound::Lower },
            _ if value <= alpha => Self { value: alpha, bound: Bound::Upper },
            _ => Self::exact(value),
        }
    }
}

/// The worth to the other side.
impl Neg for Worth {
    type Output = Self;

    fn neg(self) -> Self {
        let bound = match self.bound {
            Bound::Exact => Bound::Exact,
            Bound::Lower => Bound::Upper,
            Bound::Upper => Bound::Lower,
        };
        Self { value: -self.value, bound }
    }
}

/// The fields that commands print: `mate`, or else `material` and `positional`, and then `bound`.
impl Serialize for Worth {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        match self.value.mate() {
            Some(moves) if !self.value.is_edge() => fields.serialize_entry("mate", &moves)?,
            _ => {
                fields.serialize_entry("material", &self.value.material())?;
                fields.serialize_entry("positional", &self.value.positional())?;
            }
        }
        fields.serialize_entry("bound", &self.bound)?;
        fields.end()
    }
}

/// What a move is worth to its mover, and the play that shows it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    pub worth: Worth,
    /// The move itself comes first.
    pub moves: Vec<Move>,
}

impl From<Line> for Finding {
    fn from(line: Line) -> Self {
        Self { worth: Worth::from(&line), moves: line.moves }
    }
}
