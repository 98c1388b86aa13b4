//! Memory that threads share, keyed on 256 whole bits: a false hit is impossible.
//!
//! Each slot is a sequence lock made of atomics. A reader that overlaps a writer sees the stamp
//! change and reports a miss; a writer that meets another gives up. Nobody waits.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU64, fence};

use super::Cpu;

/// 256 bits that are never all zero.
pub(crate) trait Key {
    fn words(&self) -> [u64; 4];

    /// The 256 bits stirred into 64. This picks a slot; it never decides a hit.
    fn stir(&self) -> u64;
}

/// The largest table, in megabytes.
pub(crate) const MAX_MEGABYTES: usize = 65_536;

/// A table that the system has no room for.
///
/// ```
/// use chessbyte::{Engine, Settings};
///
/// let mut settings = Settings::default();
/// settings.hash = usize::MAX;
/// assert!(Engine::new(settings).is_err());
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("there is not enough memory for a table of {0} MB")]
pub struct OutOfMemory(usize);

/// A limit of so many megabytes in bytes, or less if the system would not give them.
pub(crate) fn available(megabytes: usize) -> Result<usize, OutOfMemory> {
    Ok(granted(bytes_in(megabytes)?))
}

/// So many bytes, or about as many as the system would give with some to spare.
pub(crate) fn granted(mut bytes: usize) -> usize {
    const LEAST: usize = 1 << 20;
    // The GNU allocator would take a freed probe of up to 32 MB as a reason to keep such blocks.
    const SPARE: usize = 40 << 20;
    let mut probe = Vec::<u8>::new();
    while bytes > LEAST && probe.try_reserve_exact(bytes.saturating_add(SPARE)).is_err() {
        bytes = bytes / 4 * 3;
    }
    std::hint::black_box(probe);
    bytes
}

fn bytes_in(megabytes: usize) -> Result<usize, OutOfMemory> {
    if megabytes > MAX_MEGABYTES {
        return Err(OutOfMemory(megabytes));
    }
    megabytes.checked_mul(1 << 20).ok_or(OutOfMemory(megabytes))
}

/// Fills a share of a table's memory with empty slots.
pub(crate) fn reserve<T>(
    megabytes: usize,
    share: f64,
    empty: impl FnMut() -> T,
) -> Result<Vec<T>, OutOfMemory> {
    let count = (bytes_in(megabytes)? as f64 * share) as usize / size_of::<T>();
    let mut slots = Vec::new();
    slots.try_reserve_exact(count).map_err(|_| OutOfMemory(megabytes))?;
    Cpu::prefer_huge_pages(slots.spare_capacity_mut());
    slots.resize_with(count, empty);
    Ok(slots)
}

/// A key's index in a table of this length. Each `variant` of one key has an index of its own.
#[inline(always)]
pub(crate) fn slot_index(key: &impl Key, variant: u64, length: usize) -> usize {
    let stirred = key.stir().wrapping_add(variant.wrapping_mul(0x9E37_79B9_7F4A_7C15));
    ((u128::from(stirred) * length as u128) >> 64) as usize
}

/// A key and `WORDS` words stored under it.
pub(crate) struct Slot<const WORDS: usize> {
    /// Odd while a write is under way.
    stamp: AtomicU64,
    key: [AtomicU64; 4],
    words: [AtomicU64; WORDS],
}

impl<const WORDS: usize> Slot<WORDS> {
    /// A slot that matches no key.
    fn empty() -> Self {
        let zero = || AtomicU64::new(0);
        Self {
            stamp: zero(),
            key: std::array::from_fn(|_| zero()),
            words: std::array::from_fn(|_| zero()),
        }
    }

    #[inline(always)]
    pub fn prefetch_pair([first, second]: &[Self; 2]) {
        Cpu::prefetch(&first.stamp);
        Cpu::prefetch(&second.words);
    }

    /// The words stored under this very key.
    #[inline(always)]
    pub fn read(&self, key: &impl Key) -> Option<[u64; WORDS]> {
        let stamp = self.stamp.load(Acquire);
        let [a, b, c, d] = &self.key;
        let wanted = key.words();
        let difference = (a.load(Relaxed) ^ wanted[0])
            | (b.load(Relaxed) ^ wanted[1])
            | (c.load(Relaxed) ^ wanted[2])
            | (d.load(Relaxed) ^ wanted[3]);
        let words = self.peek();
        fence(Acquire);
        let whole = stamp.is_multiple_of(2) && self.stamp.load(Relaxed) == stamp;
        if difference == 0 && whole { Some(words) } else { None }
    }

    /// The words under whatever key: good enough to choose which slot to overwrite.
    #[inline]
    pub fn peek(&self) -> [u64; WORDS] {
        self.words.each_ref().map(|word| word.load(Relaxed))
    }

    #[inline(always)]
    pub fn write(&self, key: &impl Key, words: [u64; WORDS]) {
        let stamp = self.stamp.load(Relaxed) & !1;
        if self.stamp.compare_exchange(stamp, stamp + 1, Acquire, Relaxed).is_err() {
            return;
        }
        fence(Release);
        for (cell, word) in self.key.iter().zip(key.words()) {
            cell.store(word, Relaxed);
        }
        for (cell, word) in self.words.iter().zip(words) {
            cell.store(word, Relaxed);
        }
        self.stamp.store(stamp + 2, Release);
    }
}

/// The two slots in which a key may live. So aligned, two slots of one word never touch a third cache line.
#[repr(align(32))]
struct Bucket<const WORDS: usize>([Slot<WORDS>; 2]);

impl<const WORDS: usize> Bucket<WORDS> {
    fn empty() -> Self {
        Self([Slot::empty(), Slot::empty()])
    }
}

pub(crate) struct Slots<const WORDS: usize>(Vec<Bucket<WORDS>>);

impl<const WORDS: usize> Slots<WORDS> {
    pub fn new(megabytes: usize) -> Result<Self, OutOfMemory> {
        let mut buckets = reserve(megabytes, 1.0, Bucket::empty)?;
        buckets.resize_with(buckets.len().max(1), Bucket::empty);
        Ok(Self(buckets))
    }

    #[cfg(test)]
    pub fn with_buckets(count: usize) -> Self {
        Self((0..count).map(|_| Bucket::empty()).collect())
    }

    /// Empties every slot. No other thread may read or write meanwhile.
    pub fn clear(&self) {
        for Bucket(slots) in &self.0 {
            for slot in slots {
                for cell in &slot.key {
                    cell.store(0, Relaxed);
                }
                for cell in &slot.words {
                    cell.store(0, Relaxed);
                }
            }
        }
    }

    pub const fn buckets(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub fn at(&self, index: usize) -> &[Slot<WORDS>; 2] {
        &self.0[index].0
    }

    #[inline(always)]
    pub fn bucket(&self, key: &impl Key, variant: u64) -> &[Slot<WORDS>; 2] {
        self.at(slot_index(key, variant, self.buckets()))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Slot<WORDS>> {
        self.0.iter().flat_map(|bucket| &bucket.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Key for [u64; 4] {
        fn words(&self) -> [u64; 4] {
            *self
        }

        fn stir(&self) -> u64 {
            self[0]
        }
    }

    #[test]
    fn a_hit_compares_all_256_bits() {
        let slot = Slot::empty();
        let planes = [1, 2, 3, 4];
        slot.write(&planes, [7]);
        assert_eq!(slot.read(&planes), Some([7]));
        for bit in 0..256 {
            let mut near = planes;
            near[bit / 64] ^= 1 << (bit % 64);
            assert_eq!(slot.read(&near), None);
        }
    }

    #[test]
    fn racing_writers_never_pair_a_key_with_the_words_of_another() {
        let slot = Slot::empty();
        std::thread::scope(|scope| {
            for own in 1..=3 {
                let slot = &slot;
                let key = [own; 4];
                scope.spawn(move || {
                    for _ in 0..300_000 {
                        slot.write(&key, [own; 2]);
                        assert!(slot.read(&key).is_none_or(|words| words == [own; 2]));
                    }
                });
            }
        });
    }
}
