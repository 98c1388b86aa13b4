//! What the scheme keeps in the table. Its values are centipawns, which leaves room for a note.

use std::ops::ControlFlow::{self, Continue};

use super::memory::Memory;
use crate::eval::Value;
use crate::search::general::table::{self, Note};
use crate::search::general::{Node, Observer, Searcher};
use crate::search::settings::Technique;
use crate::search::vocabulary::End;

pub type Entry = table::Entry<Known>;

/// No static value is further from a draw, so that one fits in 15 bits.
pub const MOST_STATIC: i32 = 16_000;
const NO_STATIC: i32 = MOST_STATIC + 1;
/// A mate at once, in 16 bits. Each ply takes one off.
const MATE: i32 = 32_000;
const MOST_CENTIPAWNS: i32 = 30_000;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Known {
    /// Uncorrected. None in check.
    pub static_value: Option<Value>,
    /// Whether the position has ever been on a principal variation.
    pub was_principal: bool,
}

impl Note for Known {
    #[inline(always)]
    fn pack(self, value: Value) -> u32 {
        let found = match value.mate_plies() {
            Some(plies) => (MATE - plies.max(0)) * value.bits().signum(),
            None => value.bits().clamp(-MOST_CENTIPAWNS, MOST_CENTIPAWNS),
        };
        let note =
            self.static_value.map_or(NO_STATIC, Value::bits) << 1 | i32::from(self.was_principal);
        (found << 16 | note & 0xFFFF) as u32
    }

    #[inline]
    fn unpack(bits: u32) -> (Self, Value) {
        let (found, centipawns) = (bits as i32 >> 16, i32::from(bits as i16 >> 1));
        let static_value = (centipawns != NO_STATIC).then_some(Value::from_bits(centipawns));
        let value = match found {
            _ if found > MOST_CENTIPAWNS => -Value::mated((MATE - found) as usize),
            _ if found < -MOST_CENTIPAWNS => Value::mated((MATE + found) as usize),
            _ => Value::from_bits(found),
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
        let far_from_draw = !self.path.runs_out(node.position, 10);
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
    let corrects = |entry: &Entry| {
        if entry.value > static_value { entry.bound.is_lower() } else { entry.bound.is_upper() }
    };
    entry
        .filter(|entry| corrects(entry) && !entry.value.is_decisive())
        .map_or(static_value, |entry| entry.value)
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
        fn values_and_notes_come_back_whole(
            centipawns in -MOST_CENTIPAWNS..=MOST_CENTIPAWNS,
            ply in 0..=2 * MAX_PLY,
            static_value in prop::option::of(prop_oneof![-MOST_STATIC..=MOST_STATIC, Just(MOST_STATIC), Just(-MOST_STATIC)]),
            was_principal: bool,
        ) {
            let note = Known { static_value: static_value.map(Value::from_bits), was_principal };
            for value in [Value::new(0, centipawns), Value::mated(ply), -Value::mated(ply)] {
                prop_assert_eq!(Known::unpack(note.pack(value)), (note, value));
            }
        }
    }
}
