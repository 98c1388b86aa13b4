//! So many rows at random, with every choice of them equally likely.
//!
//! The sample is first shared out among the blocks, and each block then draws its own share. So the
//! memory does not depend on the sample's size, and a block that has no share is never read.

use rustc_hash::FxHashMap;

use crate::support::random::Random;
use crate::trace::set::BlockKey;

#[derive(Clone, Copy)]
pub struct Sample {
    pub rows: u64,
    pub seed: u64,
}

/// The part of a sample that falls to each block that has any.
pub struct Shares {
    seed: u64,
    by_block: FxHashMap<BlockKey, Share>,
}

#[derive(Clone, Copy, Default)]
struct Share {
    rows: u64,
    candidates: u64,
    /// Which of the seed's streams the block draws from.
    stream: u64,
}

impl Sample {
    /// `blocks` has the number of candidates in each block.
    pub fn share_out(self, blocks: &[(BlockKey, u64)]) -> Shares {
        let total = blocks.iter().map(|&(_, candidates)| candidates).sum();
        let mut draw = Draw { wanted: self.rows, left: total, random: Random::new(self.seed, 0) };
        let mut by_block = FxHashMap::default();
        for (&(key, candidates), stream) in blocks.iter().zip(1..) {
            let mut rows = 0;
            for _ in 0..candidates {
                rows += u64::from(draw.takes_next());
            }
            if rows > 0 {
                by_block.insert(key, Share { rows, candidates, stream });
            }
        }
        Shares { seed: self.seed, by_block }
    }
}

impl Shares {
    pub fn includes(&self, key: BlockKey) -> bool {
        self.by_block.contains_key(&key)
    }

    pub fn in_block(&self, key: BlockKey) -> Draw {
        let share = self.by_block.get(&key).copied().unwrap_or_default();
        let random = Random::new(self.seed, share.stream);
        Draw { wanted: share.rows, left: share.candidates, random }
    }
}

/// Selection sampling: each candidate in turn is taken with the chance `wanted` in `left`.
pub struct Draw {
    wanted: u64,
    left: u64,
    random: Random,
}

impl Draw {
    pub fn takes_next(&mut self) -> bool {
        if self.left == 0 {
            return false;
        }
        let is_taken = (self.random.below(self.left as usize) as u64) < self.wanted;
        self.left -= 1;
        self.wanted -= u64::from(is_taken);
        is_taken
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    /// Whether each candidate is taken, from blocks of these sizes.
    fn taken(sample: Sample, sizes: &[u64]) -> Vec<bool> {
        let keys = (0..).map(|member| BlockKey { member, first_id: 0 });
        let blocks: Vec<_> = keys.zip(sizes.iter().copied()).collect();
        let shares = sample.share_out(&blocks);
        let mut taken = Vec::new();
        for (key, candidates) in blocks {
            let mut draw = shares.in_block(key);
            taken.extend((0..candidates).map(|_| draw.takes_next()));
        }
        taken
    }

    /// There are 20 ways to take 3 of 6. With 19 degrees of freedom, χ² passes 43.8 once in 1,000.
    #[test]
    fn every_choice_of_rows_is_equally_likely() {
        let mut times: HashMap<Vec<bool>, f64> = HashMap::new();
        for seed in 0..4_000 {
            *times.entry(taken(Sample { rows: 3, seed }, &[1, 0, 3, 2])).or_default() += 1.0;
        }
        assert_eq!(times.len(), 20);
        assert!(times.keys().all(|taken| taken.iter().filter(|&&is| is).count() == 3));
        let chi_squared: f64 = times.values().map(|times| (times - 200.0).powi(2) / 200.0).sum();
        assert!(chi_squared < 43.8, "{chi_squared}");
    }

    #[test]
    fn a_sample_larger_than_the_whole_is_the_whole() {
        assert_eq!(taken(Sample { rows: u64::MAX, seed: 1 }, &[2, 3]), [true; 5]);
    }
}
