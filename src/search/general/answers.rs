//! Tables that belong to one thread, and give an answer only to the very question it was found for.
//!
//! [`Answers`] serves the schemes whose values depend on more than the position. [`FrontierCache`]
//! is a small one for the absolute scheme's last ply.

use super::table::Entry;
use crate::rules::{Chessbyte, Position};
use crate::support::slots::{Key, OutOfMemory, reserve, slot_index};
use crate::support::{CacheLine, Cpu};

/// All that an answer depends on, apart from the path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Question<T> {
    key: Chessbyte,
    /// Who has castled, by colour. Castling changes the value but not the chessbyte.
    castled: [bool; 2],
    topic: T,
}

/// What a question asks about its position.
pub trait Topic: PartialEq {
    /// A number that spreads the topics of one position over different slots.
    fn variant(&self) -> u64 {
        0
    }
}

impl<T> Question<T> {
    #[inline(always)]
    pub fn new(position: &Position, topic: T) -> Self {
        Self::with_key(position, &position.key(), topic)
    }

    /// For a caller that has the position's key at hand.
    #[inline(always)]
    fn with_key(position: &Position, key: &Chessbyte, topic: T) -> Self {
        Self { key: *key, castled: position.castled(), topic }
    }
}

/// One slot for each question, in which the newest answer stays.
///
/// The slots are aligned at least as `Align` is.
pub struct Answers<T, A, Align = ()>(Vec<AnswerSlot<T, A, Align>>);

struct AnswerSlot<T, A, Align> {
    stored: Option<(Question<T>, A)>,
    _align: [Align; 0],
}

impl<T, A, Align> AnswerSlot<T, A, Align> {
    const fn empty() -> Self {
        Self { stored: None, _align: [] }
    }
}

impl<T, A, Align> Default for Answers<T, A, Align> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: PartialEq, A, Align> Answers<T, A, Align> {
    /// A table of so many slots, or of none if the system has no room.
    fn with_slots(count: usize) -> Self {
        let mut slots = Vec::new();
        if slots.try_reserve_exact(count).is_ok() {
            slots.resize_with(count, AnswerSlot::empty);
        }
        Self(slots)
    }

    #[inline(always)]
    fn get_at(&self, index: usize, question: &Question<T>) -> Option<&A> {
        let (asked, answer) = self.0.get(index)?.stored.as_ref()?;
        (asked == question).then_some(answer)
    }

    #[inline(always)]
    fn put_at(&mut self, index: usize, question: Question<T>, answer: A) {
        if let Some(slot) = self.0.get_mut(index) {
            slot.stored = Some((question, answer));
        }
    }
}

impl<T: Topic, A> Answers<T, A> {
    /// Takes a share of so many megabytes.
    pub fn new(megabytes: usize, share: f64) -> Result<Self, OutOfMemory> {
        reserve(megabytes, share, AnswerSlot::empty).map(Self)
    }

    #[cfg(test)]
    pub fn tiny() -> Self {
        Self::with_slots(5)
    }

    pub fn clear(&mut self) {
        self.0.fill_with(AnswerSlot::empty);
    }

    /// The share of the slots in use, in thousandths, from a sample.
    pub fn fill(&self) -> u16 {
        self.0.iter().take(1000).filter(|slot| slot.stored.is_some()).count() as u16
    }

    #[inline(always)]
    fn index(&self, question: &Question<T>) -> usize {
        slot_index(&question.key, question.topic.variant(), self.0.len())
    }

    #[inline]
    pub fn prefetch(&self, question: &Question<T>) {
        if let Some(slot) = self.0.get(self.index(question)) {
            Cpu::prefetch(slot);
        }
    }

    #[inline(always)]
    pub fn get(&self, question: &Question<T>) -> Option<&A> {
        self.get_at(self.index(question), question)
    }

    #[inline]
    pub fn put(&mut self, question: Question<T>, answer: A) {
        self.put_at(self.index(&question), question, answer);
    }
}

/// [`Answers`] for questions that are seldom asked twice. Most misses look only at a list of bytes
/// that stays in the processor's cache.
pub struct TaggedAnswers<T, A> {
    answers: Answers<T, A>,
    /// For each slot, a byte of its question's hash.
    tags: Vec<u8>,
}

impl<T: Topic, A> TaggedAnswers<T, A> {
    pub fn new(megabytes: usize) -> Result<Self, OutOfMemory> {
        // Each slot's tag takes a share of the room.
        let slot = size_of::<AnswerSlot<T, A, ()>>() as f64;
        Answers::new(megabytes, slot / (slot + 1.)).map(Self::tagging)
    }

    #[cfg(test)]
    pub fn tiny() -> Self {
        Self::tagging(Answers::tiny())
    }

    fn tagging(answers: Answers<T, A>) -> Self {
        Self { tags: vec![0; answers.0.len()], answers }
    }

    pub fn clear(&mut self) {
        self.answers.clear();
    }

    pub fn fill(&self) -> u16 {
        self.answers.fill()
    }

    #[inline(always)]
    fn address(&self, question: &Question<T>) -> CacheAddress {
        let tag = (question.key.stir() ^ question.topic.variant()) as u8;
        CacheAddress { index: self.answers.index(question), tag }
    }

    #[inline(always)]
    pub fn get(&self, question: &Question<T>) -> Option<&A> {
        let CacheAddress { index, tag } = self.address(question);
        if self.tags.get(index) != Some(&tag) {
            return None;
        }
        self.answers.get_at(index, question)
    }

    #[inline(always)]
    pub fn put(&mut self, question: Question<T>, answer: A) {
        let CacheAddress { index, tag } = self.address(&question);
        if let Some(stored_tag) = self.tags.get_mut(index) {
            *stored_tag = tag;
            self.answers.put_at(index, question, answer);
        }
    }
}

/// What a thread has just found at the *frontier*: the last ply before the forced game.
///
/// Nearly all transpositions there lie within one small subtree. A table that fits the processor's
/// cache catches them, where a look in the large one would cost as much as it saves.
///
/// The default has no slots, and keeps nothing.
#[derive(Default)]
pub struct FrontierCache {
    entries: Answers<(), Entry, CacheLine>,
    /// For each slot, a byte of its key's hash, which spares most misses a look at the slot.
    tags: Vec<u8>,
}

/// Where a key belongs in a table that has tags.
#[derive(Clone, Copy, Default)]
pub struct CacheAddress {
    index: usize,
    tag: u8,
}

impl CacheAddress {
    #[inline(always)]
    pub fn of(key: &Chessbyte) -> Self {
        let hash = key.stir();
        Self { index: (hash >> 8) as usize % FrontierCache::SLOTS, tag: hash as u8 }
    }
}

impl FrontierCache {
    const SLOTS: usize = 8_192;

    /// Gives the cache its slots, unless it has them or the system has no room.
    pub fn allocate(&mut self) {
        if self.tags.is_empty() {
            self.entries = Answers::with_slots(Self::SLOTS);
            self.tags = vec![0; self.entries.0.len()];
        }
    }

    /// `address` and `key` are the position's.
    #[inline(always)]
    pub fn probe(
        &self,
        address: CacheAddress,
        position: &Position,
        key: &Chessbyte,
    ) -> Option<Entry> {
        if self.tags.get(address.index) != Some(&address.tag) {
            return None;
        }
        self.entries.get_at(address.index, &Question::with_key(position, key, ())).copied()
    }

    #[inline(always)]
    pub fn store(
        &mut self,
        address: CacheAddress,
        position: &Position,
        key: &Chessbyte,
        entry: Entry,
    ) {
        if let Some(tag) = self.tags.get_mut(address.index) {
            *tag = address.tag;
            self.entries.put_at(address.index, Question::with_key(position, key, ()), entry);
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
        let after = |moves| *game("4k3/8/8/8/8/8/8/4K2R w K -", moves).position();
        let castled = after("O-O Kd8 Re1 Kd7 Rf1");
        let walked = after("Rf1 Kd8 Kf2 Kd7 Kg1");
        let other = after("O-O");
        let entry = Entry { value: Value::DRAW, bound: Bound::Lower, depth: 1, mv: None, note: () };
        let address = CacheAddress::of(&castled.key());

        let mut cache = FrontierCache::default();
        cache.store(address, &castled, &castled.key(), entry);
        assert_eq!(cache.probe(address, &castled, &castled.key()), None);

        cache.allocate();
        cache.store(address, &castled, &castled.key(), entry);
        assert_eq!(cache.probe(address, &castled, &castled.key()), Some(entry));
        assert_eq!(cache.probe(address, &walked, &walked.key()), None);
        assert_eq!(cache.probe(address, &other, &other.key()), None);
    }

    #[test]
    fn a_frontier_slot_is_one_cache_line() {
        assert_eq!(size_of::<AnswerSlot<(), Entry, CacheLine>>(), 64);
        assert_eq!(align_of::<AnswerSlot<(), Entry, CacheLine>>(), 64);
    }
}
