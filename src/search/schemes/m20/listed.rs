//! A move as the program's lists hold it, and the slots by which it tells its pieces apart.

use std::num::NonZeroU32;

use crate::eval::m20::worth;
use crate::rules::{Bitboard, Board, Color, Move, MoveKind, Role, Square, Wing};

/// The square that stands in a list for castling, and for no move at all.
pub const NO_SQUARE: Square = Square::at(7, 7);

/// A move that may leave its own king in check.
///
/// It is one word: the processor is slow to read whole what it has just written field by field.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ListedMove(NonZeroU32);

impl ListedMove {
    const IN_SECOND_SLOT: u32 = 1 << 16;
    const CHECKS: u32 = 1 << 17;
    const CAPTURES: u32 = 1 << 18;
    const GAIN_SHIFT: u32 = 24;

    /// A move of a man in the first slot, which is not seen to check. `victim` stands on its square.
    #[inline(always)]
    pub fn new(mv: Move, victim: Option<Role>) -> Self {
        let taken = if mv.is_en_passant() { Some(Role::Pawn) } else { victim };
        let gain = taken.map_or(0, worth) + worth(mv.arriving()) - worth(mv.role());
        Self::from_bits(u32::from(mv.bits()) | (gain as u32) << Self::GAIN_SHIFT)
            .marked(Self::CAPTURES, victim.is_some())
    }

    #[inline(always)]
    pub fn in_slot(self, slot: PieceSlot) -> Self {
        self.marked(Self::IN_SECOND_SLOT, slot == PieceSlot::Second)
    }

    /// This move, seen to check if it goes to one of these squares.
    #[inline(always)]
    pub fn checking_from(self, squares: Bitboard) -> Self {
        self.marked(Self::CHECKS, squares.has(self.mv().to()))
    }

    #[inline(always)]
    fn marked(self, mark: u32, holds: bool) -> Self {
        Self(self.0 | (mark * u32::from(holds)))
    }

    #[inline(always)]
    pub const fn bits(self) -> u32 {
        self.0.get()
    }

    #[inline(always)]
    pub const fn from_bits(bits: u32) -> Self {
        Self(NonZeroU32::new(bits).expect("no move is all zeros"))
    }

    #[inline(always)]
    pub fn mv(self) -> Move {
        Move::from_bits(self.bits() as u16).expect("no move is all zeros")
    }

    /// Whether the man that moves gives check. Uncovered checks and promotions are not seen.
    #[inline(always)]
    pub const fn checks(self) -> bool {
        self.bits() & Self::CHECKS != 0
    }

    /// Whether a man stands on the move's square, which leaves out en passant.
    #[inline(always)]
    pub const fn captures(self) -> bool {
        self.bits() & Self::CAPTURES != 0
    }

    /// The material that the move wins.
    #[inline(always)]
    pub const fn gain(self) -> i32 {
        (self.bits() >> Self::GAIN_SHIFT) as i32
    }

    #[inline]
    pub fn is_castling(self) -> bool {
        self.mv().kind() == MoveKind::Castling
    }

    #[inline]
    pub fn square(self) -> Square {
        if self.is_castling() { NO_SQUARE } else { self.mv().to() }
    }

    /// Whether the program takes the two for one move. A piece is known by its slot, wherever it is.
    #[inline]
    pub fn is_like(self, other: Self) -> bool {
        let marks = Self::IN_SECOND_SLOT | Self::CHECKS | Self::CAPTURES;
        let name = |listed: Self| (listed.mv().kind(), listed.mv().to(), listed.bits() & marks);
        name(self) == name(other) && (self.mv().role() != Role::Pawn || self.mv() == other.mv())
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

    /// Of some pieces of one kind, the one whose moves are listed first.
    #[inline(always)]
    pub fn first_of(self, pieces: Bitboard) -> (Square, PieceSlot) {
        match (pieces - self.0).first() {
            Some(square) => (square, PieceSlot::First),
            None => (pieces.lowest(), PieceSlot::Second),
        }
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
