//! How much the M-20 would have had to do. `docs/m-20.md` gives the fit and its error.

use std::ops::{Add, Sub};
use std::time::Duration;

use crate::rules::{Bitboard, Board, Color, Role};

const INSTRUCTIONS_PER_SECOND: f64 = 20_000.;

// What each step costs in instructions, on average.
const MOVE: u64 = 290;
const MASK: u64 = 44;
const SLIDING: u64 = 58;
const EVALUATION: u64 = 640;
const LIST: u64 = 824;
/// The cost of sorting, which is multiplied by the square of a list's length.
const SORTING: u64 = 4;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Work {
    /// The moves made, illegal ones included. The program keeps this count itself.
    pub moves: u64,
    /// An estimate of the instructions carried out.
    pub instructions: u64,
    pub evaluations: u64,
}

impl Work {
    pub fn time(self) -> Duration {
        Duration::from_secs_f64(self.instructions as f64 / INSTRUCTIONS_PER_SECOND)
    }

    #[inline]
    pub const fn count_move(&mut self) {
        self.moves += 1;
        self.instructions += MOVE;
    }

    /// Counts the masks of a side's pieces and king. A queen slides in two ways.
    #[inline(always)]
    pub fn count_masks(&mut self, board: &Board, side: Color) {
        let count = |men: Bitboard| u64::from((men & board.side(side)).len());
        let sliding = count(board.diagonal_sliders()) + count(board.straight_sliders());
        self.instructions += MASK * count(!board.role(Role::Pawn)) + SLIDING * sliding;
    }

    #[inline]
    pub const fn count_evaluation(&mut self) {
        self.evaluations += 1;
        self.instructions += EVALUATION;
    }

    #[inline]
    pub const fn count_list(&mut self, length: usize) {
        self.instructions += LIST + SORTING * (length * length) as u64;
    }
}

impl Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            moves: self.moves + other.moves,
            instructions: self.instructions + other.instructions,
            evaluations: self.evaluations + other.evaluations,
        }
    }
}

impl Sub for Work {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            moves: self.moves - other.moves,
            instructions: self.instructions - other.instructions,
            evaluations: self.evaluations - other.evaluations,
        }
    }
}
