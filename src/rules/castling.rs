//! Castling rights and geometry.

use super::{Bitboard, Color, Square};

/// The side of the board on which a king castles. The numbers are the papers'.
///
/// ```
/// use chessbyte::{Color, Position, Wing};
///
/// let position: Position = "4k3/8/8/8/8/8/8/R3K2R w K -".parse()?;
/// assert!(position.may_castle(Color::White, Wing::Short));
/// assert!(!position.may_castle(Color::White, Wing::Long));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Wing {
    /// The queen's side.
    Long = 1,
    /// The king's side.
    Short = 2,
}

impl Wing {
    /// Both wings, in FEN's order.
    pub(crate) const BOTH: [Self; 2] = [Self::Short, Self::Long];

    pub(crate) const fn of(square: Square) -> Self {
        if square.file() < 4 { Self::Long } else { Self::Short }
    }

    pub(crate) const fn king_from(color: Color) -> Square {
        Square::at(4, 0).seen_by(color)
    }

    pub(crate) const fn king_to(self, color: Color) -> Square {
        self.home_square(color, 2, 6)
    }

    pub(crate) const fn rook_from(self, color: Color) -> Square {
        self.home_square(color, 0, 7)
    }

    pub(crate) const fn rook_to(self, color: Color) -> Square {
        self.home_square(color, 3, 5)
    }

    /// The squares that the rook leaves and reaches.
    #[inline]
    pub(crate) const fn rook_move(self, color: Color) -> (Square, Square) {
        (self.rook_from(color), self.rook_to(color))
    }

    const fn home_square(self, color: Color, long_file: u8, short_file: u8) -> Square {
        let file = match self {
            Self::Long => long_file,
            Self::Short => short_file,
        };
        Square::at(file, 0).seen_by(color)
    }
}

/// The castling rights, kept as the chessbyte keeps them: as marks on the rooks' corners.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Castling(Bitboard);

impl Castling {
    pub const NONE: Self = Self(Bitboard::EMPTY);
    pub const ALL: Self = Self(Bitboard::CORNERS);

    /// The rights of the rooks in whichever corners are among these squares.
    pub const fn of(squares: Bitboard) -> Self {
        Self(Bitboard(squares.0 & Bitboard::CORNERS.0))
    }

    pub const fn rooks(self) -> Bitboard {
        self.0
    }

    pub const fn allows(self, color: Color, wing: Wing) -> bool {
        self.0.has(wing.rook_from(color))
    }

    pub const fn any(self, color: Color) -> bool {
        self.0.meets(Bitboard::rank(0).seen_by(color))
    }

    /// The papers' number for a side's rights: 1 for long plus 2 for short.
    pub fn number(self, color: Color) -> u8 {
        Wing::BOTH.into_iter().filter(|&wing| self.allows(color, wing)).map(|wing| wing as u8).sum()
    }

    pub fn grant(&mut self, color: Color, wing: Wing) {
        self.0 |= Bitboard::of(wing.rook_from(color));
    }

    /// Ends the rights of the rooks on these squares.
    #[inline]
    pub fn revoke(&mut self, squares: Bitboard) {
        self.0 &= !squares;
    }

    /// Each right that is held, in FEN's order.
    pub fn each(self) -> impl Iterator<Item = (Color, Wing)> {
        let all = Color::BOTH.into_iter().flat_map(|color| Wing::BOTH.map(|wing| (color, wing)));
        all.filter(move |&(color, wing)| self.allows(color, wing))
    }
}
