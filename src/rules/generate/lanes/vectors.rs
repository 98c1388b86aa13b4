//! Vectors of eight bitboards: one for each position, in its own lane.
//!
//! They are plain arrays, and the compiler turns the loops over their lanes into SIMD instructions.
//! It does so only if a loop indexes plainly, and all that it calls is inlined and has no branch.
//! A loop should also fill new vectors, which cannot overlap those that it reads.
//!
//! A loop of under some fifty operations is unrolled first, and then vectorised less surely. After a
//! change, look for `vpextrq` and `vinserti` in the hot code, and join the loop to a longer one.

use std::ops::{Index, IndexMut};

use crate::rules::Bitboard;

/// An AVX-512 register holds eight bitboards.
pub const LANES: usize = 8;

/// A bitboard, or a count, for each lane.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Vector<T = Bitboard>(pub [T; LANES]);

/// A number of moves for each lane.
pub type LaneCounts = Vector<u64>;

/// Makes a vector from its value in each lane.
macro_rules! vector {
    (|$lane:ident| $value:expr) => {{
        let mut vector = Vector::default();
        for $lane in 0..vector.0.len() {
            vector[$lane] = $value;
        }
        vector
    }};
}
pub(super) use vector;

/// Makes an array of vectors from an array of bitboards in each lane.
macro_rules! vectors {
    (|$lane:ident| $sets:expr) => {
        Vector::by_lane(
            #[inline(always)]
            |$lane| $sets,
        )
    };
}
pub(super) use vectors;

impl<T> Index<usize> for Vector<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, lane: usize) -> &T {
        &self.0[lane]
    }
}

impl<T> IndexMut<usize> for Vector<T> {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut T {
        &mut self.0[lane]
    }
}

impl Vector {
    pub const EMPTY: Self = Self::splat(Bitboard::EMPTY);
    pub const FULL: Self = Self::splat(Bitboard::FULL);

    pub const fn splat(set: Bitboard) -> Self {
        Self([set; LANES])
    }

    #[inline(always)]
    #[expect(clippy::needless_range_loop)]
    pub fn by_lane<const N: usize>(sets_in: impl Fn(usize) -> [Bitboard; N]) -> [Self; N] {
        let mut vectors = [Self::EMPTY; N];
        for lane in 0..LANES {
            let sets = sets_in(lane);
            for index in 0..N {
                vectors[index][lane] = sets[index];
            }
        }
        vectors
    }

    /// Whether any lane has one of these squares.
    #[inline(always)]
    pub fn meets(&self, squares: Bitboard) -> bool {
        self.0.iter().fold(Bitboard::EMPTY, |union, &set| union | set).meets(squares)
    }

    /// Whether no lane has a square.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        !self.meets(Bitboard::FULL)
    }

    /// Takes the first square out of each lane.
    #[inline(always)]
    pub fn pop_first(&mut self) -> Self {
        let first = vector!(|lane| self[lane].only_first());
        *self = vector!(|lane| self[lane] ^ first[lane]);
        first
    }
}

/// Goes through some pieces, and keeps the compiler from vectorising that loop as well as the lanes'.
#[inline(always)]
pub fn one_by_one<T>(pieces: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
    pieces.into_iter().inspect(|_| std::hint::black_box(()))
}

/// The count is as wide as a bitboard, so that the lanes need no repacking.
#[inline(always)]
pub fn popcount(set: Bitboard) -> u64 {
    set.len().into()
}

#[inline(always)]
pub fn zero_if_empty(set: Bitboard, count: u64) -> u64 {
    count & Bitboard::all_if(!set.is_empty()).0
}
