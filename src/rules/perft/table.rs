//! Remembered counts, keyed on whole chessbytes, so they are exact by construction.

use crate::rules::Chessbyte;
use crate::rules::slots::{OutOfMemory, Slots};

/// The depth takes the top byte of the two words, and the count the rest.
const COUNT_BITS: u32 = 120;

pub(crate) struct PerftTable(Slots<2>);

impl PerftTable {
    pub fn new(megabytes: usize) -> Result<Self, OutOfMemory> {
        Slots::new(megabytes).map(Self)
    }

    #[inline(always)]
    pub fn prefetch(&self, key: &Chessbyte, depth: u8) {
        self.0.prefetch(key, depth.into());
    }

    #[inline]
    pub fn probe(&self, key: &Chessbyte, depth: u8) -> Option<u128> {
        self.0.bucket(key, depth.into()).iter().find_map(|slot| {
            let [high, low] = slot.read(key)?;
            let packed = u128::from(high) << 64 | u128::from(low);
            (packed >> COUNT_BITS == depth.into()).then_some(packed & ((1 << COUNT_BITS) - 1))
        })
    }

    #[inline]
    pub fn store(&self, key: &Chessbyte, depth: u8, count: u128) {
        if count >> COUNT_BITS != 0 {
            return;
        }
        let packed = u128::from(depth) << COUNT_BITS | count;
        // The first slot keeps the deepest count, which cost the most; the second, the newest.
        let [deepest, newest] = self.0.bucket(key, depth.into());
        let held_depth = (deepest.peek()[0] >> (COUNT_BITS - 64)) as u8;
        let slot = if depth > held_depth { deepest } else { newest };
        slot.write(key, [(packed >> 64) as u64, packed as u64]);
    }
}
