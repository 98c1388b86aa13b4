//! What a thread has just found on the last ply.
//!
//! Nearly all transpositions there lie within one small subtree. A table that fits the processor's
//! cache catches them, where a look in the large one would cost as much as it saves.

use crate::rules::{Chessbyte, Color, Position};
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
pub struct Recent(Vec<Slot>);

/// Where a key belongs.
#[derive(Clone, Copy, Default)]
pub struct Place(usize);

impl Place {
    #[inline(always)]
    pub fn of(key: &Chessbyte) -> Self {
        Self(key.stir() as usize % SLOTS)
    }
}

impl Recent {
    /// Gives it its slots, unless it has them or the system has no room.
    pub fn furnished(mut self) -> Self {
        if self.0.try_reserve_exact(SLOTS - self.0.len()).is_ok() {
            self.0.resize(SLOTS, Slot::default());
        }
        self
    }

    /// `key` is the position's.
    #[inline(always)]
    pub fn probe(&self, place: Place, position: &Position, key: &Chessbyte) -> Option<Entry> {
        let slot = self.0.get(place.0)?;
        (slot.key.difference(key).is_empty() && slot.castled == castled(position))
            .then(|| slot.entry)?
    }

    #[inline(always)]
    pub fn store(&mut self, place: Place, position: &Position, key: &Chessbyte, entry: Entry) {
        if let Some(slot) = self.0.get_mut(place.0) {
            *slot = Slot { key: *key, castled: castled(position), entry: Some(entry) };
        }
    }
}

#[inline]
fn castled(position: &Position) -> [bool; 2] {
    Color::BOTH.map(|color| position.has_castled(color))
}
