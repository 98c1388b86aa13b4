//! Seeded choices that are the same in every release and on every system.

/// The stream of Bernstein's ChaCha8. It is written out since `rand` would add five crates to the
/// lightest build.
pub(crate) struct Random {
    /// The constants, the key, the number of the next block, and a nonce of zero.
    input: [u32; 16],
    block: [u32; 16],
    /// How many words of the block have been given.
    used: usize,
}

/// "expand 32-byte k"
const CONSTANTS: [u32; 4] = [0x6170_7865, 0x3320_646E, 0x7962_2D32, 0x6B20_6574];
/// The columns of a block, and then its diagonals.
const DOUBLE_ROUND: [[usize; 4]; 8] = [
    [0, 4, 8, 12],
    [1, 5, 9, 13],
    [2, 6, 10, 14],
    [3, 7, 11, 15],
    [0, 5, 10, 15],
    [1, 6, 11, 12],
    [2, 7, 8, 13],
    [3, 4, 9, 14],
];

impl Random {
    /// Each `stream` of one seed is independent of the others.
    pub fn new(seed: u64, stream: u64) -> Self {
        let mut input = [0; 16];
        input[..4].copy_from_slice(&CONSTANTS);
        input[4..8].copy_from_slice(&[seed, seed >> 32, stream, stream >> 32].map(|it| it as u32));
        Self { input, block: [0; 16], used: 16 }
    }

    fn next_u64(&mut self) -> u64 {
        if self.used == self.block.len() {
            self.next_block();
        }
        self.used += 2;
        u64::from(self.block[self.used - 1]) << 32 | u64::from(self.block[self.used - 2])
    }

    fn next_block(&mut self) {
        let mut words = self.input;
        for &[a, b, c, d] in [DOUBLE_ROUND; 4].as_flattened() {
            for (sum, added, turned, bits) in
                [(a, b, d, 16), (c, d, b, 12), (a, b, d, 8), (c, d, b, 7)]
            {
                words[sum] = words[sum].wrapping_add(words[added]);
                words[turned] = (words[turned] ^ words[sum]).rotate_left(bits);
            }
        }
        self.block = std::array::from_fn(|index| words[index].wrapping_add(self.input[index]));
        self.input[12] = self.input[12].wrapping_add(1);
        self.input[13] += u32::from(self.input[12] == 0);
        self.used = 0;
    }

    pub fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.next_u64()) * count as u128) >> 64) as usize
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len()))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).rev().for_each(|last| items.swap(last, self.below(last + 1)));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::{prop_assert_eq, proptest};
    use rand::rngs::ChaCha8Rng;
    use rand::{Rng, SeedableRng};

    use super::Random;
    use crate::rules::testing::seeded;

    proptest! {
        #![proptest_config(seeded(50))]

        #[test]
        fn the_stream_is_that_of_the_rand_crate(seed: u64, stream: u64) {
            let key = [seed, stream, 0, 0].map(u64::to_le_bytes).concat().try_into().unwrap();
            let (mut ours, mut theirs) = (Random::new(seed, stream), ChaCha8Rng::from_seed(key));
            for _ in 0..100 {
                prop_assert_eq!(ours.next_u64(), theirs.next_u64());
            }
        }
    }
}
