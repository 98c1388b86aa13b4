//! The distance to mate as a one-byte code, and operations on the 64 codes of a row at once.

use std::cmp::Ordering;

use crate::rules::{Bitboard, Board, MoveKind};

/// The code 0 is a draw. Any other is one more than the plies to mate, which are odd if the mover
/// wins. The longest mate with five men takes 127 moves, so the loser's 254 plies just fit.
///
/// The greater of two distances is the mover's choice: the quickest win, a draw, the slowest loss.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Distance(pub u8);

impl Distance {
    pub const DRAW: Self = Self(0);
    pub const MATED: Self = Self(1);

    pub const fn plies(self) -> Option<u8> {
        self.0.checked_sub(1)
    }

    #[inline]
    pub const fn is_loss(self) -> bool {
        self.0 % 2 == 1
    }

    /// The distance for the side whose move led here. A win too long for a byte wraps to a draw,
    /// which is harmless: it is never that side's quickest.
    #[inline]
    pub const fn before(self) -> Self {
        if self.0 == 0 { self } else { Self(self.0.wrapping_add(1)) }
    }

    /// Looks a position up. No table records the right to take en passant, so that capture is
    /// tried separately.
    #[inline(always)]
    pub fn of<E>(
        board: &Board,
        mut look_up: impl FnMut(&Board) -> Result<Self, E>,
    ) -> Result<Self, E> {
        if board.en_passant.is_empty() || board.en_passant_capturers(board.turn).is_empty() {
            return look_up(board);
        }
        let (captures, others): (Vec<_>, Vec<_>) =
            board.moves().into_iter().partition(|mv| mv.kind() == MoveKind::EnPassant);
        let mut best = if others.is_empty() { Self::MATED } else { look_up(board)? };
        for mv in captures {
            best = best.max(look_up(&board.after(mv))?.before());
        }
        Ok(best)
    }

    #[inline]
    const fn preference(self) -> i32 {
        match self.0 as i32 {
            0 => 0,
            code if self.is_loss() => code - 256,
            code => 256 - code,
        }
    }
}

impl Ord for Distance {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.preference().cmp(&other.preference())
    }
}

impl PartialOrd for Distance {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The codes of one row, by the bit man's square.
pub type Codes = [u8; 64];

/// The squares whose code passes a test.
#[inline(always)]
pub fn squares_where(codes: &Codes, test: impl Fn(u8) -> bool) -> Bitboard {
    let mut passed = [0; 64];
    for (passed, &code) in passed.iter_mut().zip(codes) {
        *passed = u8::from(test(code));
    }
    let mut squares = 0;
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
        let mut spread = [0; 256];
        let mut files = 1;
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

/// The row's lowest code that is at least `least` and has the same winner, or 0 if there is none.
#[inline]
pub fn next_due(codes: &Codes, least: u8) -> u8 {
    let mut first = u8::MAX;
    for &code in codes {
        let counts = (code >= least) & ((code ^ least) & 1 == 0);
        first = first.min(if counts { code.wrapping_sub(1) } else { u8::MAX });
    }
    first.wrapping_add(1)
}
