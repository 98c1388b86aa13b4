//! A move as the program's lists hold it, and the slots by which it tells its pieces apart.

use crate::rules::{Bitboard, Board, Color, Move, MoveKind, Role, Square, Wing};

/// The square that stands in a list for castling, and for no move at all.
pub const NO_SQUARE: Square = Square::at(7, 7);

/// A move that may leave its own king in check.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ListedMove {
    pub mv: Move,
    pub slot: PieceSlot,
    /// Whether the man that moves gives check. Uncovered checks and promotions are not seen.
    pub checks: bool,
    /// Whether a man stands on its square, which leaves out en passant.
    pub captures: bool,
}

impl ListedMove {
    #[inline]
    pub fn is_castling(self) -> bool {
        self.mv.kind() == MoveKind::Castling
    }

    #[inline]
    pub fn square(self) -> Square {
        if self.is_castling() { NO_SQUARE } else { self.mv.to() }
    }

    /// Whether the program takes the two for one move. A piece is known by its slot, wherever it is.
    #[inline]
    pub fn is_like(self, other: Self) -> bool {
        let name =
            |Self { mv, slot, checks, captures }| (mv.kind(), mv.to(), slot, checks, captures);
        name(self) == name(other) && (self.mv.role() != Role::Pawn || self.mv == other.mv)
    }
}

/// Each side has two slots for each kind of piece.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PieceSlot {
    First,
    Second,
}

/// The squares of the pieces in second slots. A third of a kind, which has no slot, is put with them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct PieceSlots(Bitboard);

impl PieceSlots {
    /// The slots as a position is put in: by square from a1, but rooks from h8, and a castling rook by
    /// its wing.
    pub fn of(board: &Board) -> Self {
        let mut seconds = Bitboard::EMPTY;
        for side in Color::BOTH {
            for role in [Role::Knight, Role::Bishop, Role::Queen] {
                seconds |= board.men(side, role) - board.men(side, role).only_first();
            }
            let rooks = board.men(side, Role::Rook);
            let home = |wing: Wing| board.castling.allows(side, wing).then(|| wing.rook_from(side));
            let first = home(Wing::Short)
                .or_else(|| rooks.filter(|&rook| Some(rook) != home(Wing::Long)).last());
            seconds |= rooks - first.map_or(Bitboard::EMPTY, Bitboard::of);
        }
        Self(seconds)
    }

    #[inline]
    pub fn holding(self, slot: PieceSlot) -> Bitboard {
        if slot == PieceSlot::Second { self.0 } else { !self.0 }
    }

    #[inline(always)]
    pub fn after(self, board: &Board, mv: Move) -> Self {
        let us = board.turn;
        let wing = Wing::of(mv.to());
        let (from, to) = match mv.kind() {
            MoveKind::Castling => (wing.rook_from(us), wing.rook_to(us)),
            _ => (mv.from(), mv.to()),
        };
        let arrived = Bitboard::of(to) & Bitboard::all_if(self.0.has(from));
        // A new queen takes the first slot.
        let displaced =
            board.men(us, Role::Queen) & Bitboard::all_if(mv.kind() == MoveKind::ToQueen);
        Self((self.0 - Bitboard::of(from) - Bitboard::of(to)) | arrived | displaced)
    }
}
