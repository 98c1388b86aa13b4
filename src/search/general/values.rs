//! What a scheme's values mean, and the bounds on a value.

use crate::eval::Value;

/// The units of a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Units {
    /// The report's pair (§4): material first, and position to break ties.
    Pair,
    /// Centipawns, in the positional part alone.
    Centipawns,
}

impl Units {
    /// A value as UCI shows it. A mate lies far beyond all others.
    pub fn centipawns(self, value: Value) -> i32 {
        match self {
            Self::Centipawns if !value.is_decisive() => value.positional(),
            _ => value.centipawns(),
        }
    }
}

/// How the alpha-beta loop and the reports treat a scheme's values.
#[derive(Clone, Copy)]
pub struct Scoring {
    pub units: Units,
    /// Whether a mate's value says how far off it is.
    pub counts_plies_to_mate: bool,
}

/// The report's `m` and `M`. The values that matter at a node lie strictly between them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Window {
    pub alpha: Value,
    pub beta: Value,
}

impl Window {
    /// Formula (13).
    pub const OPEN: Self =
        Self { alpha: Value::from_bits(-Value::INFINITE.bits()), beta: Value::INFINITE };

    /// Asks only whether the value is above `alpha`.
    pub const fn above(alpha: Value) -> Self {
        Self { alpha, beta: alpha.plus(1) }
    }

    /// All values with the material of this one: formulas (14) and (15).
    pub const fn of_material(value: Value) -> Self {
        Self { alpha: value.floor(), beta: value.ceiling() }
    }

    /// The same bounds from the opponent's side: formulas (17) and (18).
    #[inline]
    pub fn flipped(self) -> Self {
        Self { alpha: -self.beta, beta: -self.alpha }
    }

    /// Whether any value lies inside, so that the node may be on the principal variation.
    pub const fn is_wide(self) -> bool {
        self.alpha.bits() + 1 < self.beta.bits()
    }

    pub fn contains(self, value: Value) -> bool {
        self.alpha < value && value < self.beta
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_holds_only_what_lies_strictly_inside() {
        let value = Value::new(2, 5);
        let narrowest = Window::above(value);
        let window = Window { alpha: value.plus(-1), ..narrowest };
        assert_eq!(
            [-1, 0, 1].map(|steps| window.contains(value.plus(steps))),
            [false, true, false]
        );
        assert_eq!([narrowest, window].map(Window::is_wide), [false, true]);
    }
}
