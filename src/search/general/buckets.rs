//! The memory of the transposition table: two slots for each key, and a tag for each slot.
//!
//! A *tag* is one byte of the key's hash. The tags are small enough to stay in the processor's cache,
//! so a position that is not in the table is known to be absent with no wait for its slots.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use crate::rules::Chessbyte;
use crate::support::Cpu;
use crate::support::slots::{Key, OutOfMemory, Slot, Slots, slot_index};

pub struct Buckets {
    slots: Slots<1>,
    tags: Vec<[AtomicU8; 2]>,
}

impl Buckets {
    pub fn new(megabytes: usize) -> Result<Self, OutOfMemory> {
        Ok(Self::tagged(Slots::new(megabytes)?))
    }

    #[cfg(test)]
    pub fn with_count(count: usize) -> Self {
        Self::tagged(Slots::with_buckets(count))
    }

    fn tagged(slots: Slots<1>) -> Self {
        let tags = (0..slots.buckets()).map(|_| Default::default()).collect();
        Self { slots, tags }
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
    tags: &'a [AtomicU8; 2],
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
