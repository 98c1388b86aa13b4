//! The bounds on a value: the report's `m` and `M`.

use crate::eval::Value;

/// The values that matter at a node lie strictly between `alpha` and `beta`.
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
        let (value, narrowest) = (Value::new(2, 5), Window::above(Value::new(2, 5)));
        let window = Window { alpha: value.plus(-1), ..narrowest };
        assert_eq!(
            [-1, 0, 1].map(|steps| window.contains(value.plus(steps))),
            [false, true, false]
        );
        assert_eq!([narrowest, window].map(Window::is_wide), [false, true]);
    }
}
