//! Where a man would have to go to give check.

use crate::rules::{Bitboard, Board, Role, possibilities};

/// By role: the squares from which a man of the side to move would give check.
#[derive(Default)]
pub struct Checks([Bitboard; 6]);

impl Checks {
    #[inline(always)]
    pub fn of(board: &Board) -> Self {
        let king = board.king(!board.turn);
        let diagonal = possibilities::bishop(king, board.occupied());
        let straight = possibilities::rook(king, board.occupied());
        let pawns = possibilities::pawn_captures(!board.turn, Bitboard::of(king));
        let knights = possibilities::knight(king);
        Self([pawns, knights, diagonal, straight, diagonal | straight, Bitboard::EMPTY])
    }

    #[inline(always)]
    pub fn by(&self, role: Role) -> Bitboard {
        self.0[role as usize]
    }
}
