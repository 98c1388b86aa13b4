//! Moves, packed into 16 bits.

use std::fmt;
use std::num::NonZeroU16;

use arrayvec::ArrayVec;

use super::{Role, Square, Wing};

/// A king and fifteen queens cannot have more moves, so a list never overflows.
pub(crate) const MAX_MOVES: usize = 10 + 15 * 27;

pub(crate) type MoveList = ArrayVec<Move, MAX_MOVES>;

/// Who moves and how, so that making a move needs no look at the board.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum MoveKind {
    Pawn = 1,
    Knight,
    Bishop,
    Rook,
    Queen,
    King,
    DoubleStep,
    EnPassant,
    Castling,
    ToKnight,
    ToBishop,
    ToRook,
    ToQueen,
}

/// The kinds by their numbers. An unused number stands for a pawn's move.
const KINDS: &[MoveKind; 16] = {
    use MoveKind::*;
    &[
        Pawn, Pawn, Knight, Bishop, Rook, Queen, King, DoubleStep, EnPassant, Castling, ToKnight,
        ToBishop, ToRook, ToQueen, Pawn, Pawn,
    ]
};

/// By kind: the man that moves.
const MOVERS: &[Role; 16] = {
    use Role::{Bishop as B, King as K, Knight as N, Pawn as P, Queen as Q, Rook as R};
    &[P, P, N, B, R, Q, K, P, P, K, P, P, P, P, P, P]
};

/// By kind: the man that stands on the target square afterwards.
const ARRIVALS: &[Role; 16] = {
    use Role::{Bishop as B, King as K, Knight as N, Pawn as P, Queen as Q, Rook as R};
    &[P, P, N, B, R, Q, K, P, P, K, N, B, R, Q, P, P]
};

impl MoveKind {
    pub const PROMOTIONS: [Self; 4] = [Self::ToQueen, Self::ToRook, Self::ToBishop, Self::ToKnight];

    /// The man that moves.
    #[inline]
    pub const fn role(self) -> Role {
        MOVERS[self as usize]
    }
}

/// A move. It prints in UCI coordinates.
///
/// Moves come from a [`Position`](super::Position), and mean nothing in another one. One that has
/// been serialized is read back as a [`UciMove`](crate::UciMove).
///
/// ```
/// let position: chessbyte::Position = "4k3/8/8/8/8/8/8/4K2R w K -".parse()?;
/// assert_eq!(position.parse_move("O-O")?.to_string(), "e1g1");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Move(NonZeroU16);

impl Move {
    #[inline]
    pub(crate) const fn new(kind: MoveKind, from: Square, to: Square) -> Self {
        let bits = (kind as u16) << 12 | (from.index() as u16) << 6 | to.index() as u16;
        Self(NonZeroU16::new(bits).expect("no kind is numbered 0"))
    }

    /// The packed form, which traces store.
    pub(crate) const fn bits(self) -> u16 {
        self.0.get()
    }

    #[inline]
    pub(crate) fn from_bits(bits: u16) -> Option<Self> {
        NonZeroU16::new(bits).map(Self)
    }

    /// Where the man stands; in castling, the king.
    pub const fn from(self) -> Square {
        Square::new(self.bits() as usize >> 6)
    }

    /// Where the man goes; in castling, the king.
    pub const fn to(self) -> Square {
        Square::new(self.bits() as usize)
    }

    #[inline]
    pub(crate) const fn kind(self) -> MoveKind {
        KINDS[self.bits() as usize >> 12]
    }

    /// The man that moves.
    #[inline]
    pub const fn role(self) -> Role {
        MOVERS[self.bits() as usize >> 12]
    }

    /// The man that stands on the target square afterwards.
    #[inline]
    pub(crate) const fn arriving(self) -> Role {
        ARRIVALS[self.bits() as usize >> 12]
    }

    /// What the pawn becomes, if the move promotes.
    #[inline]
    pub const fn promotion(self) -> Option<Role> {
        if self.bits() >> 12 >= MoveKind::ToKnight as u16 { Some(self.arriving()) } else { None }
    }

    /// The wing, if the move castles.
    pub const fn castling(self) -> Option<Wing> {
        if matches!(self.kind(), MoveKind::Castling) { Some(Wing::of(self.to())) } else { None }
    }

    /// Whether the move takes a pawn en passant.
    pub const fn is_en_passant(self) -> bool {
        matches!(self.kind(), MoveKind::EnPassant)
    }

    /// Where the pawn taken en passant stands.
    pub(crate) const fn passed_pawn(self) -> Square {
        Square::at(self.to().file(), self.from().rank())
    }
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.from(), f)?;
        fmt::Display::fmt(&self.to(), f)?;
        if let Some(role) = self.promotion() {
            write!(f, "{}", role.letter().to_ascii_lowercase())?;
        }
        Ok(())
    }
}

impl fmt::Debug for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl serde::Serialize for Move {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
