//! The memory of the transposition table: two slots for each key, and a tag for each slot.
//!
//! A *tag* is one byte of the key's hash. The tags are small enough to stay in the processor's cache,
//! so a position that is not in the table is known to be absent with no wait for its slots.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use crate::rules::Chessbyte;
use crate::support::Cpu;
use crate::support::slots::{Key, OutOfMemory, Slot, Slots, reserve, slot_index};

type Tags = [AtomicU8; 2];

pub struct Buckets {
    slots: Slots<1>,
    tags: Vec<Tags>,
}

impl Buckets {
    /// The slots take so many megabytes, and the tags a 48th more.
    pub fn new(megabytes: usize) -> Result<Self, OutOfMemory> {
        let share = size_of::<Tags>() as f64 / size_of::<[Slot<1>; 2]>() as f64;
        let slots = Slots::new(megabytes)?;
        let mut tags = reserve(megabytes, share, Tags::default)?;
        // The share may have been rounded.
        tags.resize_with(slots.buckets(), Tags::default);
        Ok(Self { slots, tags })
    }

    #[cfg(test)]
    pub fn with_count(count: usize) -> Self {
        let tags = (0..count).map(|_| Tags::default()).collect();
        Self { slots: Slots::with_buckets(count), tags }
    }

    /// Empties every slot. A tag that is left behind does no harm.
    pub fn clear(&self) {
        self.slots.clear();
    }

    /// Where a key may be. Each `variant` of one key has a bucket of its own.
    #[inline(always)]
    pub fn of<'a>(&'a self, key: &'a Chessbyte, variant: u64) -> Bucket<'a> {
        let index = slot_index(key, variant, self.tags.len());
        Bucket { key, tag: key.stir() as u8, tags: &self.tags[index], slots: self.slots.at(index) }
    }

    /// The word in each slot.
    pub fn words(&self) -> impl Iterator<Item = u64> {
        self.slots.iter().map(|slot| slot.peek()[0])
    }
}

/// A key, and the two slots that may hold it.
pub struct Bucket<'a> {
    key: &'a Chessbyte,
    tag: u8,
    tags: &'a Tags,
    slots: &'a [Slot<1>; 2],
}

impl Bucket<'_> {
    #[inline(always)]
    pub fn prefetch(&self) {
        Cpu::prefetch(self.tags);
        Slot::prefetch_pair(self.slots);
    }

    /// A slot's word, if it was stored under this very key.
    #[inline(always)]
    pub fn read(&self, slot: usize) -> Option<u64> {
        if self.tags[slot].load(Relaxed) != self.tag {
            return None;
        }
        Some(self.slots[slot].read(self.key)?[0])
    }

    /// A slot's word, under whatever key.
    #[inline(always)]
    pub fn peek(&self, slot: usize) -> u64 {
        self.slots[slot].peek()[0]
    }

    #[inline(always)]
    pub fn write(&self, slot: usize, word: u64) {
        self.tags[slot].store(self.tag, Relaxed);
        self.slots[slot].write(self.key, [word]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_with_the_same_tag_is_still_a_miss() {
        let buckets = Buckets::with_count(1);
        let mut keys = (1..).map(|plane| Chessbyte::from_planes([plane, 0, 0, 0]));
        let stored = keys.next().unwrap();
        let alike = keys.find(|key| buckets.of(key, 0).tag == buckets.of(&stored, 0).tag).unwrap();
        buckets.of(&stored, 0).write(1, 7);
        assert_eq!([0, 1].map(|slot| buckets.of(&stored, 0).read(slot)), [None, Some(7)]);
        assert_eq!(buckets.of(&alike, 0).read(1), None);
    }
}
