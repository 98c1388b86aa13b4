//! Remembered counts, keyed on whole chessbytes, so they are exact by construction.

use crate::rules::Chessbyte;
use crate::support::slots::{OutOfMemory, Slots};

/// The depth takes the top byte of the two words, and the count the rest.
const COUNT_BITS: u32 = 120;

pub(crate) struct PerftTable(Slots<2>);

impl PerftTable {
    pub fn new(megabytes: usize) -> Result<Self, OutOfMemory> {
        Slots::new(megabytes).map(Self)
    }

    #[inline]
    pub fn prefetch(&self, key: &Chessbyte, depth: u8) {
        self.0.prefetch(key, depth.into());
    }

    /// The count that the table has, or else that of `count`, which it then keeps.
    #[inline(always)]
    pub fn remembered(&self, key: &Chessbyte, depth: u8, count: impl FnOnce() -> u128) -> u128 {
        let [deepest, newest] = self.0.bucket(key, depth.into());
        for slot in [deepest, newest] {
            if let Some([high, low]) = slot.read(key).filter(|&[high, _]| depth_of(high) == depth) {
                return (u128::from(high) << 64 | u128::from(low)) & ((1 << COUNT_BITS) - 1);
            }
        }
        let count = count();
        if count >> COUNT_BITS == 0 {
            // The first slot keeps the deepest count, which cost the most; the second, the newest.
            let slot = if depth > depth_of(deepest.peek()[0]) { deepest } else { newest };
            let packed = u128::from(depth) << COUNT_BITS | count;
            slot.write(key, [(packed >> 64) as u64, packed as u64]);
        }
        count
    }
}

const fn depth_of(high_word: u64) -> u8 {
    (high_word >> (COUNT_BITS - 64)) as u8
}
