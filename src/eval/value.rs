//! The value pair (§4): material first, then position.

use std::fmt;
use std::ops::Neg;

/// A value, from one side's view: material, then positional, compared in that order.
///
/// No positional gain outweighs one unit of material, and mate lies beyond all material. A pawn is
/// two units.
///
/// ```
/// use chessbyte::Value;
///
/// assert!(Value::new(1, -500) > Value::new(0, 500));
/// assert_eq!(-Value::new(2, 7), Value::new(-2, -7));
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(i32);

/// How far apart two neighbouring amounts of material are.
const MATERIAL_UNIT: i32 = 1 << 16;
/// The positional part of a bound that lies just outside all values of its material.
const POSITIONAL_EDGE: i32 = MATERIAL_UNIT / 2 - 1;
const MATE_MATERIAL: i32 = 30_000;

impl Value {
    /// The value of a draw, and of a level position.
    pub const DRAW: Self = Self(0);
    pub(crate) const INFINITE: Self = Self((MATE_MATERIAL + 1) * MATERIAL_UNIT);

    /// A pair. Material is clamped to ±29,999 and the positional part to ±32,766.
    #[inline]
    pub fn new(material: i32, positional: i32) -> Self {
        let material = material.clamp(1 - MATE_MATERIAL, MATE_MATERIAL - 1);
        Self(material * MATERIAL_UNIT + positional.clamp(1 - POSITIONAL_EDGE, POSITIONAL_EDGE - 1))
    }

    /// The value to a side that is mated so many plies from the root.
    pub(crate) const fn mated(ply: usize) -> Self {
        Self(-MATE_MATERIAL * MATERIAL_UNIT + ply as i32)
    }

    /// The bound just below all values with this one's material.
    pub(crate) const fn floor(self) -> Self {
        Self(self.material() * MATERIAL_UNIT - POSITIONAL_EDGE)
    }

    /// The bound just above all values with this one's material.
    pub(crate) const fn ceiling(self) -> Self {
        Self(self.material() * MATERIAL_UNIT + POSITIONAL_EDGE)
    }

    /// The material part: the report's `[m]`.
    pub const fn material(self) -> i32 {
        (self.0 + MATERIAL_UNIT / 2) >> 16
    }

    /// The positional part.
    pub const fn positional(self) -> i32 {
        self.0 as i16 as i32
    }

    /// The number of moves to mate: negative if this side is mated, and 0 if it already is.
    pub fn mate(self) -> Option<i32> {
        let plies = self.mate_plies()?;
        Some(if self.0 > 0 { (plies + 1) / 2 } else { -plies / 2 })
    }

    /// The number of plies to mate, whichever side gives it.
    pub(crate) fn mate_plies(self) -> Option<i32> {
        self.is_decisive().then(|| MATE_MATERIAL * MATERIAL_UNIT - self.0.abs())
    }

    /// Whether this is a mate, or a bound beyond one.
    pub(crate) const fn is_decisive(self) -> bool {
        self.material().abs() >= MATE_MATERIAL
    }

    /// Whether this is a floor or a ceiling, which says nothing of the positional part.
    pub(crate) const fn is_edge(self) -> bool {
        self.positional().abs() >= POSITIONAL_EDGE
    }

    /// The same mate, counted from so many plies further from the root.
    pub(crate) const fn rebased(self, plies: i32) -> Self {
        if self.is_decisive() { Self(self.0 + plies * self.0.signum()) } else { self }
    }

    /// The same value, with its mate counted from a position so many plies below the root. A mate that
    /// would lie before that position is beyond all that it can have.
    pub(crate) fn counted_from(self, plies_from_root: usize) -> Self {
        match self.mate_plies() {
            // Where all mates are equal, a mate has no plies.
            None | Some(..=0 | 256..) => self,
            Some(plies) if plies as usize >= plies_from_root => {
                self.rebased(plies_from_root as i32)
            }
            Some(_) if self > Self::DRAW => Self::INFINITE,
            Some(_) => -Self::INFINITE,
        }
    }

    /// Moves by so many of the least difference between two values: the report's δ.
    pub(crate) const fn plus(self, steps: i32) -> Self {
        Self(self.0 + steps)
    }

    /// The historical schemes' score for UCI. The positional part never reaches a material unit.
    pub(crate) fn centipawns(self) -> i32 {
        50 * self.material() + (self.positional() / 8).clamp(-24, 24)
    }

    /// The packed form, which tables and traces store.
    pub(crate) const fn bits(self) -> i32 {
        self.0
    }

    pub(crate) const fn from_bits(bits: i32) -> Self {
        Self(bits)
    }
}

impl Neg for Value {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { '-' } else { '+' };
        let edge = if self.positional() < 0 { "-inf" } else { "+inf" };
        let text = match self.mate_plies() {
            Some(plies) if !(0..=u8::MAX.into()).contains(&plies) => format!("{sign}inf"),
            Some(plies) if self.0 > 0 => format!("mate in {}", (plies + 1) / 2),
            Some(plies) => format!("mated in {}", plies / 2),
            None if self.is_edge() => format!("({}, {edge})", self.material()),
            None => format!("({}, {})", self.material(), self.positional()),
        };
        f.pad(&text)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::seeded;

    #[test]
    fn a_nearer_mate_is_better_and_beyond_all_material() {
        assert!(-Value::mated(1) > -Value::mated(3));
        assert!(-Value::mated(127) > Value::new(i32::MAX, i32::MAX));
        assert_eq!(
            [(-Value::mated(3)).mate(), Value::mated(4).mate(), Value::DRAW.mate()],
            [Some(2), Some(-2), None]
        );
    }

    #[test]
    fn each_kind_of_value_prints_in_its_own_way() {
        let pair = Value::new(-2, 7);
        for (value, text) in [
            (pair, "(-2, 7)"),
            (pair.floor(), "(-2, -inf)"),
            (pair.ceiling(), "(-2, +inf)"),
            (pair.ceiling().plus(-1), "(-2, 32766)"),
            (-Value::mated(5), "mate in 3"),
            (Value::mated(6), "mated in 3"),
            (Value::INFINITE, "+inf"),
            (-Value::INFINITE, "-inf"),
        ] {
            assert_eq!([format!("{value}"), format!("{value:?}")], [text; 2]);
        }
    }

    #[test]
    fn only_a_mate_changes_with_its_distance_from_the_root() {
        assert_eq!(Value::mated(7).rebased(3), Value::mated(4));
        assert_eq!((-Value::mated(7)).rebased(-2), -Value::mated(9));
        assert_eq!(Value::new(3, 4).rebased(3), Value::new(3, 4));
    }

    /// Traces hold these numbers.
    #[test]
    fn the_packed_form_is_the_documented_one() {
        let values = [Value::new(2, -5), Value::new(0, 99_999), Value::mated(3), Value::INFINITE];
        assert_eq!(
            values.map(Value::bits),
            [2 * 65_536 - 5, 32_766, 3 - 30_000 * 65_536, 30_001 * 65_536]
        );
    }

    #[test]
    fn centipawns_follow_the_specified_formula() {
        let centipawns = |material, positional| Value::new(material, positional).centipawns();
        assert_eq!([centipawns(2, 33), centipawns(-7, -38), centipawns(0, 900)], [104, -354, 24]);
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn values_order_as_pairs(a in (-3..3, -32_000..32_000), b in (-3..3, -32_000..32_000)) {
            let first = Value::new(a.0, a.1);
            let second = Value::new(b.0, b.1);
            prop_assert_eq!((first.material(), first.positional()), a);
            prop_assert_eq!(first.cmp(&second), a.cmp(&b));
            prop_assert_eq!(first.floor() < second && second < first.ceiling(), a.0 == b.0);
        }
    }
}
