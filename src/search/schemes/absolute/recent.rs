//! What a thread has just found on the last ply.
//!
//! Nearly all transpositions there lie within one small subtree. A table that fits the processor's
//! cache catches them, where a look in the large one would cost as much as it saves.

use crate::rules::{Chessbyte, Position};
use crate::search::general::table::Entry;
use crate::support::slots::Key;

const SLOTS: usize = 8_192;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Slot {
    key: Chessbyte,
    castled: [bool; 2],
    entry: Option<Entry>,
}

/// By default it has no slots, and keeps nothing.
#[derive(Default)]
pub struct Recent {
    slots: Vec<Slot>,
    /// For each slot, some stirred bits of its key. They spare most misses a look at the slot.
    hints: Vec<u8>,
}

/// Where a key belongs.
#[derive(Clone, Copy, Default)]
pub struct Place {
    slot: usize,
    hint: u8,
}

impl Place {
    #[inline(always)]
    pub fn of(key: &Chessbyte) -> Self {
        let stirred = key.stir();
        Self { slot: (stirred >> 8) as usize % SLOTS, hint: stirred as u8 }
    }
}

impl Recent {
    /// Gives it its slots, unless it has them or the system has no room.
    pub fn furnished(mut self) -> Self {
        if self.slots.try_reserve_exact(SLOTS - self.slots.len()).is_ok() {
            self.slots.resize(SLOTS, Slot::default());
            self.hints.resize(SLOTS, 0);
        }
        self
    }

    /// `key` is the position's.
    #[inline(always)]
    pub fn probe(&self, place: Place, position: &Position, key: &Chessbyte) -> Option<Entry> {
        if self.hints.get(place.slot) != Some(&place.hint) {
            return None;
        }
        let slot = &self.slots[place.slot];
        slot.entry.filter(|_| slot.key == *key && slot.castled == position.castled())
    }

    #[inline(always)]
    pub fn store(&mut self, place: Place, position: &Position, key: &Chessbyte, entry: Entry) {
        if let Some(hint) = self.hints.get_mut(place.slot) {
            *hint = place.hint;
            self.slots[place.slot] =
                Slot { key: *key, castled: position.castled(), entry: Some(entry) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::Value;
    use crate::rules::testing::game;
    use crate::search::general::table::Bound;

    #[test]
    fn an_entry_is_found_only_for_its_own_position_and_castling() {
        let start = "4k3/8/8/8/8/8/8/4K2R w K -";
        let [castled, walked, other] = ["O-O Kd8 Re1 Kd7 Rf1", "Rf1 Kd8 Kf2 Kd7 Kg1", "O-O"]
            .map(|moves| *game(start, moves).position());
        let entry = Entry { value: Value::DRAW, bound: Bound::Lower, depth: 1, mv: None, note: () };
        let place = Place::of(&castled.key());
        for (mut recent, kept) in
            [(Recent::default(), None), (Recent::default().furnished(), Some(entry))]
        {
            recent.store(place, &castled, &castled.key(), entry);
            let found = [castled, walked, other].map(|it| recent.probe(place, &it, &it.key()));
            assert_eq!(found, [kept, None, None]);
        }
    }
}
