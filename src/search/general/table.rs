//! The transposition table. Its key is the chessbyte itself, so a hit is never false.

use std::sync::Arc;

use super::observer::Observer;
use super::searcher::Searcher;
use super::window::Window;
use crate::eval::Value;
use crate::rules::{Chessbyte, Color, Move, Position};
use crate::support::slots::{OutOfMemory, Slot, Slots};

/// What a stored value says about the true one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bound {
    /// Nothing: only the move is of use.
    None,
    Lower,
    Upper,
    Exact,
}

impl Bound {
    pub fn of(value: Value, window: Window) -> Self {
        match (value > window.alpha, value < window.beta) {
            (true, true) => Self::Exact,
            (true, false) => Self::Lower,
            (false, _) => Self::Upper,
        }
    }

    pub const fn is_lower(self) -> bool {
        matches!(self, Self::Lower | Self::Exact)
    }

    pub const fn is_upper(self) -> bool {
        matches!(self, Self::Upper | Self::Exact)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Entry<N = ()> {
    /// A mate counts from the stored position.
    pub value: Value,
    pub bound: Bound,
    pub depth: u8,
    /// Legal in the position without any test, since the key is exact.
    pub mv: Option<Move>,
    pub note: N,
}

/// What a scheme keeps beside a value, in the bits that its values leave free.
pub trait Note: Copy {
    fn pack(self, value: Value) -> u32;

    fn unpack(bits: u32) -> (Self, Value);
}

impl Note for () {
    #[inline(always)]
    fn pack(self, value: Value) -> u32 {
        value.bits() as u32
    }

    #[inline]
    fn unpack(bits: u32) -> (Self, Value) {
        ((), Value::from_bits(bits as i32))
    }
}

/// An entry in one word. From the top: value and note 32 bits, move 16, depth 8, bound 2, castled 2, age 4.
#[derive(Clone, Copy)]
struct Packed(u64);

impl Packed {
    const AGES: u64 = 16;

    #[inline(always)]
    fn new(entry: Entry<impl Note>, castled: u64, age: u64) -> Self {
        let value = u64::from(entry.note.pack(entry.value)) << 32;
        let mv = u64::from(entry.mv.map_or(0, Move::bits)) << 16;
        Self(
            value
                | mv
                | u64::from(entry.depth) << 8
                | (entry.bound as u64) << 6
                | castled << 4
                | age,
        )
    }

    #[inline]
    fn entry<N: Note>(self) -> Entry<N> {
        let (note, value) = N::unpack((self.0 >> 32) as u32);
        Entry {
            value,
            note,
            mv: Move::from_bits((self.0 >> 16) as u16),
            depth: (self.0 >> 8) as u8,
            bound: [Bound::None, Bound::Lower, Bound::Upper, Bound::Exact]
                [(self.0 >> 6 & 3) as usize],
        }
    }

    const fn castled(self) -> u64 {
        self.0 >> 4 & 3
    }

    const fn age(self) -> u64 {
        self.0 % Self::AGES
    }
}

/// Who has castled. It changes the value but not the chessbyte, so it is part of the key.
#[inline]
fn castled(position: &Position) -> u64 {
    u64::from(position.has_castled(Color::White))
        | u64::from(position.has_castled(Color::Black)) << 1
}

/// A thread's hold on the table. Its clones share the slots.
#[derive(Clone)]
pub struct Table {
    /// None when the table is off.
    slots: Option<Arc<Slots<1>>>,
    /// Counts searches, so that entries from old ones give way.
    age: u64,
}

impl<O: Observer, M: AsRef<Table>> Searcher<'_, O, M> {
    /// What the table knows of the node at `ply`, with a mate counted from the root.
    #[inline(always)]
    pub fn probe<N: Note>(&self, position: &Position, ply: usize) -> Option<Entry<N>> {
        let entry = self.memory.as_ref().probe(position, self.path.key(ply))?;
        Some(Entry { value: self.seen_from_root(entry.value, ply), ..entry })
    }

    #[inline(always)]
    pub fn store(&self, position: &Position, ply: usize, entry: Entry<impl Note>) {
        let value = self.seen_from(entry.value, ply);
        self.memory.as_ref().store(position, self.path.key(ply), Entry { value, ..entry });
    }
}

impl Table {
    /// 0 turns it off.
    pub fn new(megabytes: usize) -> Result<Self, OutOfMemory> {
        let slots = (megabytes > 0).then(|| Slots::new(megabytes)).transpose()?;
        Ok(Self { slots: slots.map(Arc::new), age: 0 })
    }

    #[cfg(test)]
    pub fn with_buckets(count: usize) -> Self {
        Self { slots: Some(Arc::new(Slots::with_buckets(count))), age: 0 }
    }

    /// Another hold on the same slots, after emptying them.
    pub fn cleared(&self) -> Self {
        self.slots.iter().for_each(|slots| slots.clear());
        Self { slots: self.slots.clone(), age: 0 }
    }

    pub const fn is_on(&self) -> bool {
        self.slots.is_some()
    }

    pub fn begin_search(&mut self) {
        self.age = (self.age + 1) % Packed::AGES;
    }

    #[inline]
    pub fn prefetch(&self, position: &Position) {
        if let Some(slots) = &self.slots {
            slots.prefetch(&position.chessbyte(), castled(position));
        }
    }

    /// `key` is the position's.
    #[inline(always)]
    pub fn probe<N: Note>(&self, position: &Position, key: &Chessbyte) -> Option<Entry<N>> {
        let castled = castled(position);
        let [first, second] = self.slots.as_ref()?.bucket(key, castled);
        Self::held(first, key, castled).or_else(|| Self::held(second, key, castled))
    }

    #[inline(always)]
    pub fn store<N: Note>(&self, position: &Position, key: &Chessbyte, mut entry: Entry<N>) {
        let (Some(slots), castled) = (&self.slots, castled(position)) else { return };
        let [first, second] = slots.bucket(key, castled);
        let (slot, old) = match (Self::held(first, key, castled), Self::held(second, key, castled))
        {
            (Some(old), _) => (first, Some(old)),
            (_, Some(old)) => (second, Some(old)),
            _ => (if self.worth(first) <= self.worth(second) { first } else { second }, None),
        };
        // A glance at a position must not displace a far deeper search of it.
        if old.is_some()
            && entry.bound != Bound::Exact
            && self.worth(slot) > i64::from(entry.depth) + 3
        {
            return;
        }
        entry.mv = entry.mv.or(old.and_then(|old: Entry<N>| old.mv));
        slot.write(key, [Packed::new(entry, castled, self.age).0]);
    }

    /// The share of the slots that this search has written, in thousandths, from a sample.
    pub fn fill(&self) -> u16 {
        let words = self
            .slots
            .iter()
            .flat_map(|slots| slots.iter())
            .take(1000)
            .map(|slot| Packed(slot.peek()[0]));
        words.filter(|word| word.0 != 0 && word.age() == self.age).count() as u16
    }

    #[inline(always)]
    fn held<N: Note>(slot: &Slot<1>, key: &Chessbyte, castled: u64) -> Option<Entry<N>> {
        slot.read(key)
            .map(|[word]| Packed(word))
            .filter(|word| word.castled() == castled)
            .map(Packed::entry)
    }

    /// Deep entries cost the most to find again, but lose their claim as the game moves on.
    #[inline]
    fn worth(&self, slot: &Slot<1>) -> i64 {
        let word = Packed(slot.peek()[0]);
        let searches_ago = (Packed::AGES + self.age - word.age()) % Packed::AGES;
        i64::from(word.entry::<()>().depth) - 4 * searches_ago as i64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::game;

    #[test]
    fn having_castled_tells_two_equal_chessbytes_apart() {
        let start = "4k3/8/8/8/8/8/8/4K2R w K -";
        let castled = *game(start, "O-O Kd8 Re1 Kd7 Rf1").position();
        let walked = *game(start, "Rf1 Kd8 Kf2 Kd7 Kg1").position();
        let table = Table::with_buckets(1);
        let entry = Entry {
            value: Value::new(-3, 7),
            bound: Bound::Upper,
            depth: 5,
            mv: castled.legal_moves().next(),
            note: (),
        };
        table.store(&castled, &castled.key(), entry);
        assert_eq!(table.probe(&castled, &castled.key()), Some(entry));
        assert_eq!(table.probe::<()>(&walked, &walked.key()), None);
    }
}
