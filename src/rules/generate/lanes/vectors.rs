//! Vectors of eight bitboards: one for each position, in its own lane.
//!
//! They are plain arrays, and the compiler turns the loops over their lanes into SIMD instructions.
//! It does so only if a loop indexes plainly, and all that it calls is inlined and has no branch.

#![expect(clippy::needless_range_loop)]

use crate::rules::Bitboard;

/// An AVX-512 register holds eight bitboards.
pub const LANES: usize = 8;

/// A bitboard for each lane.
pub type Vector = [Bitboard; LANES];

/// A number of moves for each lane.
pub type LaneCounts = [u64; LANES];

/// Whether any lane has a square.
#[inline(always)]
pub fn any_lane(vector: &Vector) -> bool {
    vector.iter().fold(0, |union, set| union | set.0) != 0
}

#[inline(always)]
pub fn vector_by_lane(mut set_of_lane: impl FnMut(usize) -> Bitboard) -> Vector {
    let Vectors([vector]) = Vectors::by_lane(
        #[inline(always)]
        |lane| [set_of_lane(lane)],
    );
    vector
}

/// `N` bitboards for each lane, laid out as `N` vectors so that each is one load.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Vectors<const N: usize>(pub [Vector; N]);

impl<const N: usize> Vectors<N> {
    pub const EMPTY: Self = Self([[Bitboard::EMPTY; LANES]; N]);

    #[inline(always)]
    pub fn by_lane(mut sets_of_lane: impl FnMut(usize) -> [Bitboard; N]) -> Self {
        let mut vectors = Self::EMPTY;
        for lane in 0..LANES {
            vectors.set_lane(lane, sets_of_lane(lane));
        }
        vectors
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> [Bitboard; N] {
        let mut sets = [Bitboard::EMPTY; N];
        for index in 0..N {
            sets[index] = self.0[index][lane];
        }
        sets
    }

    #[inline(always)]
    pub fn set_lane(&mut self, lane: usize, sets: [Bitboard; N]) {
        for index in 0..N {
            self.0[index][lane] = sets[index];
        }
    }
}
