//! Sets of squares, with one for each lane of the processor's vectors.
//!
//! The loops over the lanes are what the compiler turns into vectors. It does so only if all that
//! they call is inlined and has no branch, and only while they index plainly.

#![expect(clippy::needless_range_loop)]

use crate::rules::Bitboard;

/// As many as the widest vectors hold.
pub const LANES: usize = 8;

pub type Row = [Bitboard; LANES];

#[inline(always)]
pub fn has_any(row: &Row) -> bool {
    row.iter().fold(0, |any, set| any | set.0) != 0
}

#[inline(always)]
pub fn row(mut set: impl FnMut(usize) -> Bitboard) -> Row {
    let Rows([row]) = Rows::by_lane(
        #[inline(always)]
        |lane| [set(lane)],
    );
    row
}

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Rows<const N: usize>(pub [Row; N]);

impl<const N: usize> Rows<N> {
    pub const EMPTY: Self = Self([[Bitboard::EMPTY; LANES]; N]);

    #[inline(always)]
    pub fn by_lane(mut sets: impl FnMut(usize) -> [Bitboard; N]) -> Self {
        let mut rows = Self::EMPTY;
        for lane in 0..LANES {
            rows.set_lane(lane, sets(lane));
        }
        rows
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> [Bitboard; N] {
        let mut sets = [Bitboard::EMPTY; N];
        for row in 0..N {
            sets[row] = self.0[row][lane];
        }
        sets
    }

    #[inline(always)]
    pub fn set_lane(&mut self, lane: usize, sets: [Bitboard; N]) {
        for row in 0..N {
            self.0[row][lane] = sets[row];
        }
    }
}
