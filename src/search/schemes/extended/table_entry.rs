//! What the scheme keeps in the table. Its values are centipawns, which leaves room for the
//! static value beside them.

use std::ops::ControlFlow::{self, Continue};

use super::memory::Memory;
use crate::eval::Value;
use crate::search::general::table::{self, Bound, Note};
use crate::search::general::{Node, Observer, Searcher};
use crate::search::settings::Technique;
use crate::search::vocabulary::End;

pub type Entry = table::Entry<EntryExtras>;

/// No static value is further from a draw, so that one fits in 15 bits.
pub const MOST_STATIC: i32 = 16_000;
const NO_STATIC: i32 = MOST_STATIC + 1;
/// The value of a mate at once, in 16 bits. Each ply takes one off.
const MATE: i32 = 32_000;
const MOST_CENTIPAWNS: i32 = 30_000;

/// What an entry holds beside its value, bound, depth and move.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct EntryExtras {
    /// The uncorrected static value. None in check.
    pub static_value: Option<Value>,
    /// Whether the position has ever been on a principal variation.
    pub was_principal: bool,
}

impl Note for EntryExtras {
    #[inline(always)]
    fn pack(self, value: Value) -> u32 {
        let found = match value.mate_plies() {
            Some(plies) => (MATE - plies.max(0)) * value.bits().signum(),
            None => value.bits().clamp(-MOST_CENTIPAWNS, MOST_CENTIPAWNS),
        };
        let static_value = self.static_value.map_or(NO_STATIC, Value::bits);
        let extras = static_value << 1 | i32::from(self.was_principal);
        (found << 16 | extras & 0xFFFF) as u32
    }

    #[inline]
    fn unpack(bits: u32) -> (Self, Value) {
        let found = bits as i32 >> 16;
        let centipawns = i32::from(bits as i16 >> 1);
        let static_value = (centipawns != NO_STATIC).then_some(Value::from_bits(centipawns));
        let value = if found > MOST_CENTIPAWNS {
            -Value::mated((MATE - found) as usize)
        } else if found < -MOST_CENTIPAWNS {
            Value::mated((MATE + found) as usize)
        } else {
            Value::from_bits(found)
        };
        (Self { static_value, was_principal: bits & 1 == 1 }, value)
    }
}

impl<O: Observer> Searcher<'_, O, Memory> {
    /// Ends a node off the principal variation if the table has a bound of enough depth.
    #[inline(always)]
    pub fn apply_stored_bound(&self, node: &mut Node, entry: Entry, depth: u8) -> ControlFlow<End> {
        let settles = if entry.value >= node.window.beta {
            entry.bound.is_lower()
        } else {
            entry.bound.is_upper()
        };
        // Close to the fifty-move rule, a value from another path is not to be trusted.
        let far_from_draw = !self.path.reaches_fifty_moves(node.position, 10);
        if settles
            && entry.depth >= depth
            && far_from_draw
            && !node.window.is_wide()
            && self.uses(Technique::Table)
        {
            return node.end(entry.value, End::Table);
        }
        Continue(())
    }
}

/// The static value, corrected by the table where its bound says which way.
#[inline]
pub fn refined(static_value: Value, entry: Option<Entry>) -> Value {
    match entry {
        Some(entry)
            if disproves(entry.value, entry.bound, static_value) && !entry.value.is_decisive() =>
        {
            entry.value
        }
        _ => static_value,
    }
}

/// Whether a search's value is a bound on the side that shows the static value to be wrong.
#[inline(always)]
pub fn disproves(value: Value, bound: Bound, static_value: Value) -> bool {
    if value > static_value { bound.is_lower() } else { bound.is_upper() }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::seeded;
    use crate::search::general::MAX_PLY;

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn values_and_extras_come_back_whole(
            centipawns in -MOST_CENTIPAWNS..=MOST_CENTIPAWNS,
            ply in 0..=2 * MAX_PLY,
            static_value in prop::option::of(prop_oneof![-MOST_STATIC..=MOST_STATIC, Just(MOST_STATIC), Just(-MOST_STATIC)]),
            was_principal: bool,
        ) {
            let extras = EntryExtras { static_value: static_value.map(Value::from_bits), was_principal };
            for value in [Value::new(0, centipawns), Value::mated(ply), -Value::mated(ply)] {
                prop_assert_eq!(EntryExtras::unpack(extras.pack(value)), (extras, value));
            }
        }
    }
}
