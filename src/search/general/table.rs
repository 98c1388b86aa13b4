//! The transposition table. Its key is the chessbyte itself, so a hit is never false.

use std::sync::Arc;

use super::buckets::{Bucket, Buckets};
use super::observer::Observer;
use super::searcher::Searcher;
use super::values::Window;
use crate::eval::Value;
use crate::rules::{Chessbyte, Color, Move, Position};
use crate::support::slots::OutOfMemory;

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
        if value <= window.alpha {
            Self::Upper
        } else if value < window.beta {
            Self::Exact
        } else {
            Self::Lower
        }
    }

    pub const fn is_lower(self) -> bool {
        matches!(self, Self::Lower | Self::Exact)
    }

    pub const fn is_upper(self) -> bool {
        matches!(self, Self::Upper | Self::Exact)
    }
}

/// What a search of a position came to.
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
        let depth = u64::from(entry.depth) << 8;
        let bound = (entry.bound as u64) << 6;
        Self(value | mv | depth | bound | castled << 4 | age)
    }

    #[inline(always)]
    fn entry<N: Note>(self) -> Entry<N> {
        let (note, value) = N::unpack((self.0 >> 32) as u32);
        Entry { value, note, mv: self.mv(), depth: self.depth(), bound: self.bound() }
    }

    #[inline(always)]
    const fn bound(self) -> Bound {
        [Bound::None, Bound::Lower, Bound::Upper, Bound::Exact][(self.0 >> 6 & 3) as usize]
    }

    #[inline]
    fn mv(self) -> Option<Move> {
        Move::from_bits((self.0 >> 16) as u16)
    }

    const fn depth(self) -> u8 {
        (self.0 >> 8) as u8
    }

    const fn castled(self) -> u64 {
        self.0 >> 4 & 3
    }

    const fn age(self) -> u64 {
        self.0 % Self::AGES
    }
}

/// Who has castled, a bit for each side. Castling changes the value but not the chessbyte, so it is
/// part of the key.
#[inline]
fn castled(position: &Position) -> u64 {
    u64::from(position.has_castled(Color::White))
        | u64::from(position.has_castled(Color::Black)) << 1
}

/// A thread's handle to the table. Its clones share the buckets.
#[derive(Clone)]
pub struct Table {
    /// None when the table is off.
    buckets: Option<Arc<Buckets>>,
    /// Counts searches, so that entries from old ones give way.
    age: u64,
}

impl<O: Observer, M> Searcher<'_, O, M> {
    /// An entry for the node at `ply` as tables hold it, with a mate counted from that node.
    #[inline(always)]
    pub fn entry_for_table<N>(&self, entry: Entry<N>, ply: usize) -> Entry<N> {
        Entry { value: self.seen_from(entry.value, ply), ..entry }
    }

    /// The reverse of [`Self::entry_for_table`].
    #[inline(always)]
    pub fn entry_from_table<N>(&self, entry: Entry<N>, ply: usize) -> Entry<N> {
        Entry { value: self.seen_from_root(entry.value, ply), ..entry }
    }
}

impl<O: Observer, M: AsRef<Table>> Searcher<'_, O, M> {
    /// What the table knows of the node at `ply`, with a mate counted from the root.
    #[inline(always)]
    pub fn probe<N: Note>(&self, position: &Position, ply: usize) -> Option<Entry<N>> {
        let entry = self.memory.as_ref().probe(position, self.path.key(ply))?;
        Some(self.entry_from_table(entry, ply))
    }

    #[inline(always)]
    pub fn store(&self, position: &Position, ply: usize, entry: Entry<impl Note>) {
        let entry = self.entry_for_table(entry, ply);
        self.memory.as_ref().store(position, self.path.key(ply), entry);
    }
}

impl Table {
    const fn of(buckets: Option<Arc<Buckets>>) -> Self {
        Self { buckets, age: 0 }
    }

    /// A table of 0 megabytes is off.
    pub fn new(megabytes: usize) -> Result<Self, OutOfMemory> {
        let buckets = if megabytes > 0 { Some(Arc::new(Buckets::new(megabytes)?)) } else { None };
        Ok(Self::of(buckets))
    }

    #[cfg(test)]
    pub fn with_buckets(count: usize) -> Self {
        Self::of(Some(Arc::new(Buckets::with_count(count))))
    }

    /// Another handle to the same buckets, after emptying them.
    pub fn cleared(&self) -> Self {
        if let Some(buckets) = &self.buckets {
            buckets.clear();
        }
        Self::of(self.buckets.clone())
    }

    pub const fn is_on(&self) -> bool {
        self.buckets.is_some()
    }

    pub const fn begin_search(&mut self) {
        self.age = (self.age + 1) % Packed::AGES;
    }

    #[inline(always)]
    pub fn prefetch(&self, position: &Position) {
        if let Some(buckets) = &self.buckets {
            buckets.of(&position.key(), castled(position)).prefetch();
        }
    }

    /// `key` is the position's.
    #[inline(always)]
    pub fn probe<N: Note>(&self, position: &Position, key: &Chessbyte) -> Option<Entry<N>> {
        let castled = castled(position);
        let bucket = self.buckets.as_ref()?.of(key, castled);
        let (_, word) = find(&bucket, castled)?;
        Some(word.entry())
    }

    #[inline(always)]
    pub fn store<N: Note>(&self, position: &Position, key: &Chessbyte, mut entry: Entry<N>) {
        let Some(buckets) = &self.buckets else { return };
        let castled = castled(position);
        let bucket = buckets.of(key, castled);
        let slot = match find(&bucket, castled) {
            Some((slot, old)) => {
                // A bound from a shallow search must not displace a far deeper search of the position.
                if entry.bound != Bound::Exact && self.worth(old) > i64::from(entry.depth) + 3 {
                    return;
                }
                entry.mv = entry.mv.or(old.mv());
                slot
            }
            None => {
                let worth = |slot| self.worth(Packed(bucket.peek(slot)));
                usize::from(worth(0) > worth(1))
            }
        };
        bucket.write(slot, Packed::new(entry, castled, self.age).0);
    }

    /// The share of the slots that this search has written, in thousandths, from a sample.
    pub fn fill(&self) -> u16 {
        let Some(buckets) = &self.buckets else { return 0 };
        let words = buckets.words().take(1000).map(Packed);
        words.filter(|word| word.0 != 0 && word.age() == self.age).count() as u16
    }

    /// How much an entry is worth keeping. Deep entries cost the most to find again, but matter
    /// less as the game moves on.
    #[inline(always)]
    fn worth(&self, word: Packed) -> i64 {
        let searches_ago = (Packed::AGES + self.age - word.age()) % Packed::AGES;
        i64::from(word.depth()) - 4 * searches_ago as i64
    }
}

/// The slot of a bucket that holds its position, and the entry there.
#[inline(always)]
fn find(bucket: &Bucket, castled: u64) -> Option<(usize, Packed)> {
    for slot in 0..2 {
        if let Some(word) = bucket.read(slot).map(Packed)
            && word.castled() == castled
        {
            return Some((slot, word));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::game;

    fn entry(depth: u8, bound: Bound, mv: Option<Move>) -> Entry {
        Entry { value: Value::new(depth.into(), -1), bound, depth, mv, note: () }
    }

    fn store(table: &Table, position: &Position, entry: Entry) {
        table.store(position, &position.key(), entry);
    }

    fn probe(table: &Table, position: &Position) -> Option<Entry> {
        table.probe(position, &position.key())
    }

    #[test]
    fn a_value_at_a_bound_is_only_that_bound() {
        let window = Window { alpha: Value::new(0, -1), beta: Value::new(0, 1) };
        let bounds = [-1, 0, 1].map(|positional| Bound::of(Value::new(0, positional), window));
        assert_eq!(bounds, [Bound::Upper, Bound::Exact, Bound::Lower]);
        assert_eq!(bounds.map(Bound::is_lower), [false, true, true]);
        assert_eq!(bounds.map(Bound::is_upper), [true, true, false]);
    }

    #[test]
    fn a_shallow_bound_leaves_a_far_deeper_entry_and_any_entry_keeps_its_move() {
        let start = Position::start();
        let table = Table::with_buckets(1);
        let mv = start.legal_moves().next();
        store(&table, &start, entry(9, Bound::Lower, mv));
        store(&table, &start, entry(5, Bound::Upper, None));
        assert_eq!(probe(&table, &start), Some(entry(9, Bound::Lower, mv)));
        for (depth, bound) in [(6, Bound::None), (1, Bound::Exact)] {
            store(&table, &start, entry(depth, bound, None));
            assert_eq!(probe(&table, &start), Some(entry(depth, bound, mv)));
        }
    }

    #[test]
    fn the_shallower_entry_gives_way_unless_the_deeper_is_from_an_older_search() {
        let game = game("startpos", "e4 e5");
        for (searches_between, kept) in [(0, [true, false, true]), (2, [false, true, true])] {
            let mut table = Table::with_buckets(1);
            // The ages come round again between the searches.
            for _ in 0..15 {
                table.begin_search();
            }
            store(&table, &game.positions()[0], entry(9, Bound::Lower, None));
            for _ in 0..searches_between {
                table.begin_search();
            }
            for position in &game.positions()[1..] {
                store(&table, position, entry(2, Bound::Lower, None));
            }
            assert_eq!([0, 1, 2].map(|ply| probe(&table, &game.positions()[ply]).is_some()), kept);
            assert_eq!(table.fill(), 2);
            table.begin_search();
            assert_eq!(table.fill(), 0);
            assert_eq!(probe(&table.cleared(), game.position()), None);
        }
    }

    #[test]
    fn having_castled_tells_two_equal_chessbytes_apart() {
        for (start, castling, walk) in [
            ("4k3/8/8/8/8/8/8/4K2R w K -", "O-O Kd8 Re1 Kd7 Rf1", "Rf1 Kd8 Kf2 Kd7 Kg1"),
            ("4k2r/8/8/8/8/8/8/4K3 b k -", "O-O Kd1 Re8 Kd2 Rf8", "Rf8 Kd1 Kf7 Kd2 Kg8"),
        ] {
            let castled = *game(start, castling).position();
            let walked = *game(start, walk).position();
            let table = Table::with_buckets(1);
            let entry = entry(5, Bound::Upper, castled.legal_moves().next());
            store(&table, &castled, entry);
            assert_eq!(probe(&table, &castled), Some(entry));
            assert_eq!(probe(&table, &walked), None);
        }
    }
}
