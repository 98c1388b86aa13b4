//! The possibility masks of a whole position, gathered once for all the terms.

use crate::rules::{Bitboard, Board, Color, Role, Square, possibilities};

/// Files a to c, and f to h.
pub const WINGS: [Bitboard; 2] = [Bitboard(0x0707_0707_0707_0707), Bitboard(0xE0E0_E0E0_E0E0_E0E0)];

#[derive(Clone, Copy)]
pub struct Side {
    /// By role: the union of the masks.
    pub attacks: [Bitboard; 6],
    pub all: Bitboard,
    /// The squares in two or more masks.
    pub twice: Bitboard,
    /// The squares that a pawn attacks now or could after advancing.
    pub pawn_reach: Bitboard,
    pub passed: Bitboard,
    /// The king's square and those next to it, moved off the edge so that there are always nine.
    pub king_area: Bitboard,
    /// How hard this side's pieces bear on the enemy king's area.
    pub pressure: i32,
}

impl Side {
    #[inline(always)]
    fn of(board: &Board, us: Color) -> Self {
        let (pawns, king) = (board.men(us, Role::Pawn), board.king(us));
        let (left, right) = (
            possibilities::pawn_captures_left(us, pawns),
            possibilities::pawn_captures_right(us, pawns),
        );
        let theirs = board.men(!us, Role::Pawn);
        let centre = Square::at(king.file().clamp(1, 6), king.rank().clamp(1, 6));
        let mut side = Self {
            attacks: [Bitboard::EMPTY; 6],
            all: Bitboard::EMPTY,
            twice: left & right,
            pawn_reach: pawns.beside().ahead(us),
            king_area: possibilities::king(centre) | Bitboard::of(centre),
            passed: pawns - ((theirs | theirs.beside()).ahead(!us) | pawns.ahead(!us)),
            pressure: 0,
        };
        side.add(Role::Pawn, left | right);
        side.add(Role::King, possibilities::king(king));
        side
    }

    #[inline]
    pub fn add(&mut self, role: Role, mask: Bitboard) {
        self.attacks[role as usize] |= mask;
        self.twice |= self.all & mask;
        self.all |= mask;
    }

    #[inline]
    pub const fn by(&self, role: Role) -> Bitboard {
        self.attacks[role as usize]
    }
}

pub struct Survey([Side; 2]);

impl Survey {
    /// The pieces' masks are added as the pieces are counted.
    #[inline(always)]
    pub fn of_pawns_and_kings(board: &Board) -> Self {
        Self([Side::of(board, Color::White), Side::of(board, Color::Black)])
    }

    #[inline]
    pub const fn side(&self, color: Color) -> &Side {
        &self.0[color as usize]
    }

    #[inline]
    pub const fn side_mut(&mut self, color: Color) -> &mut Side {
        &mut self.0[color as usize]
    }

    /// The weak points of `us` in the broad sense: ranks 3 to 5, away from the edge.
    #[inline]
    pub fn weak_points(&self, us: Color) -> Bitboard {
        Bitboard(0x0000_007E_7E7E_0000).seen_by(us) - self.side(us).pawn_reach
    }
}

/// The pawns of `us` that have an enemy pawn directly in front.
#[inline]
pub fn rammed(board: &Board, us: Color) -> Bitboard {
    board.men(us, Role::Pawn) & board.men(!us, Role::Pawn).forward(!us)
}

/// The rank of the lowest of these pawns on a file. With none it is 0, where no pawn stands.
#[inline]
pub fn lowest_rank(pawns: Bitboard, file: u8) -> usize {
    (pawns & Bitboard::file(file)).0.trailing_zeros() as usize / 8 % 8
}

/// From 0 on the a- and h-files to 3 on the d- and e-files.
#[inline]
pub fn from_edge(file: u8) -> usize {
    file.min(7 - file).into()
}
