//! The distances of one row, worked on all at once.

use super::distance::Distance;
use crate::rules::Bitboard;

/// The rows that a core takes at a time: a whole number of sheets.
pub const CHUNK: usize = 4096;

/// By the rover's square.
pub type Codes = [u8; 64];

/// The squares whose code passes a test.
#[inline(always)]
pub fn having(codes: &Codes, test: impl Fn(u8) -> bool) -> Bitboard {
    let (mut passed, mut squares) = ([0; 64], 0);
    for (passed, &code) in passed.iter_mut().zip(codes) {
        *passed = u8::from(test(code));
    }
    for (rank, &bytes) in passed.as_chunks().0.iter().enumerate() {
        // The product gathers the low bit of each byte into the top one.
        squares |=
            u64::from_le_bytes(bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * rank);
    }
    Bitboard(squares)
}

#[inline(always)]
pub fn set_all(codes: &mut Codes, squares: Bitboard, distance: Distance) {
    /// For each set of files, a byte of ones at each.
    static SPREAD: [u64; 256] = {
        let (mut spread, mut files) = ([0; 256], 1);
        while files < 256 {
            spread[files] = spread[files / 2] << 8 | (files as u64 % 2 * 0xFF);
            files += 1;
        }
        spread
    };
    let new = u64::from_le_bytes([distance.0; 8]);
    for (rank, files) in codes.as_chunks_mut().0.iter_mut().zip(squares.0.to_le_bytes()) {
        let old = u64::from_le_bytes(*rank);
        *rank = (old ^ (old ^ new) & SPREAD[usize::from(files)]).to_le_bytes();
    }
}

/// The first code from `least` on that has the same winner, or 0.
#[inline]
pub fn next_due(codes: &Codes, least: u8) -> u8 {
    let mut first = u8::MAX;
    for &code in codes {
        let counts = (code >= least) & ((code ^ least) & 1 == 0);
        first = first.min(if counts { code.wrapping_sub(1) } else { u8::MAX });
    }
    first.wrapping_add(1)
}
