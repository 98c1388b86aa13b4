//! What a search has proved of a value.

use std::fmt;
use std::ops::Neg;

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

impl fmt::Display for Worth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = match self.bound {
            Bound::Exact => "",
            Bound::Lower => "≥ ",
            Bound::Upper => "≤ ",
        };
        f.pad(&format!("{sign}{}", self.value))
    }
}

/// What a move is worth to its mover, and the play that shows it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    pub worth: Worth,
    /// The move itself comes first.
    pub moves: Vec<Move>,
}
