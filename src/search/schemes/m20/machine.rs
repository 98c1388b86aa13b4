//! What the program leaves in memory from one node to the next.
//!
//! It keeps one copy of several things that belong to a position, and does not restore them when it
//! takes a move back. So what one branch leaves behind changes the order of the moves in the next.

use super::killers::KillerList;
use super::listed::{ListedMove, NO_SQUARE};
use super::work::Work;
use crate::eval::m20::attacks;
use crate::rules::{Bitboard, Board, Castling, Color, Square, Wing, possibilities};

/// What making a move or evaluating a position leaves behind.
#[derive(Clone, Copy)]
pub struct Marks {
    /// By colour: the squares that it attacked, wherever they were last worked out.
    pub attacks: [Bitboard; 2],
    /// The rights to castle before the last move made, castling apart.
    pub earlier_rights: Castling,
    /// The square of the last move made.
    pub last_square: Square,
}

impl Default for Marks {
    fn default() -> Self {
        Self {
            attacks: [Bitboard::EMPTY; 2],
            earlier_rights: Castling::NONE,
            last_square: NO_SQUARE,
        }
    }
}

#[derive(Clone, Default)]
pub struct Machine {
    pub marks: Marks,
    /// Each side's killers, by colour.
    pub killers: [KillerList; 2],
    pub work: Work,
}

impl Machine {
    /// Where a man is taken to be at risk. A recapture never is.
    #[inline]
    pub fn risky_for(&self, us: Color) -> Bitboard {
        self.marks.attacks[!us as usize] - Bitboard::of(self.marks.last_square)
    }

    /// Works out again the squares that a side attacks.
    #[inline(always)]
    pub fn refresh(&mut self, board: &Board, side: Color) {
        self.work.count_masks(board, side);
        self.marks.attacks[side as usize] = attacks(board, side);
    }

    pub fn refresh_both(&mut self, board: &Board) {
        for side in Color::BOTH {
            self.refresh(board, side);
        }
    }

    /// Makes a move to see whether it is legal. An illegal one leaves its marks all the same.
    pub fn try_move(&mut self, board: &Board, listed: ListedMove) -> bool {
        self.try_made_move(board, listed, &board.after(listed.mv()))
    }

    /// As [`Self::try_move`], for a caller that has the board after the move.
    #[inline(always)]
    pub fn try_made_move(&mut self, board: &Board, listed: ListedMove, next: &Board) -> bool {
        let us = board.turn;
        self.work.count_move();
        self.marks.last_square = listed.square();
        self.refresh(next, !us);
        let mut must_be_safe = Bitboard::of(next.king(us));
        if listed.is_castling() {
            let from = Wing::king_from(us);
            must_be_safe |= Bitboard::of(from) | possibilities::between(from, listed.mv().to());
        } else {
            self.marks.earlier_rights = board.castling;
        }
        !self.marks.attacks[!us as usize].meets(must_be_safe)
    }
}
