//! Each side's attack maps, gathered once for all the terms, and the geometry that the terms share.

use crate::rules::{Bitboard, Board, Color, Role, Square, possibilities};

/// The terms are written for White. To count Black's, the board is mirrored.
pub const US: Color = Color::White;
pub const THEM: Color = Color::Black;

/// Files a to c, and f to h.
pub const WINGS: [Bitboard; 2] = [Bitboard(0x0707_0707_0707_0707), Bitboard(0xE0E0_E0E0_E0E0_E0E0)];

/// Files c to f.
pub const CENTRAL_FILES: Bitboard = Bitboard(0x3C3C_3C3C_3C3C_3C3C);

/// What one side's possibility masks come to.
#[derive(Clone, Copy)]
pub struct SideAttacks {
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

impl SideAttacks {
    /// Our attacks by the pawns and the king. The pieces' are added as they are counted.
    #[inline(always)]
    pub fn of(board: &Board) -> Self {
        let pawns = board.men(US, Role::Pawn);
        let king = board.king(US);
        let left = possibilities::pawn_captures_left(US, pawns);
        let right = possibilities::pawn_captures_right(US, pawns);
        let theirs = board.men(THEM, Role::Pawn);
        let centre = Square::at(king.file().clamp(1, 6), king.rank().clamp(1, 6));
        let mut side = Self {
            attacks: [Bitboard::EMPTY; 6],
            all: Bitboard::EMPTY,
            twice: left & right,
            pawn_reach: pawns.beside().ahead(US),
            king_area: possibilities::king(centre) | Bitboard::of(centre),
            passed: pawns - ((theirs | theirs.beside()).ahead(THEM) | pawns.ahead(THEM)),
            pressure: 0,
        };
        side.add(Role::Pawn, left | right);
        side.add(Role::King, possibilities::king(king));
        side
    }

    /// These attacks on the other side's board.
    #[inline(always)]
    pub fn mirrored(mut self) -> Self {
        let others = [
            &mut self.all,
            &mut self.twice,
            &mut self.pawn_reach,
            &mut self.passed,
            &mut self.king_area,
        ];
        for squares in others {
            *squares = squares.seen_by(THEM);
        }
        for squares in &mut self.attacks {
            *squares = squares.seen_by(THEM);
        }
        self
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

/// Both sides' attacks, on the board of the side being counted.
pub struct AttackMaps {
    pub own: SideAttacks,
    pub enemy: SideAttacks,
}

impl AttackMaps {
    /// A side's weak points in the broad sense: on its ranks 3 to 5, away from the edge.
    #[inline]
    pub fn weak_points(&self, color: Color) -> Bitboard {
        let side = if color == US { &self.own } else { &self.enemy };
        Bitboard(0x0000_007E_7E7E_0000).seen_by(color) - side.pawn_reach
    }
}

/// Our pawns that have an enemy pawn directly in front.
#[inline]
pub fn rammed(board: &Board) -> Bitboard {
    board.men(US, Role::Pawn) & board.men(THEM, Role::Pawn).forward(THEM)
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

/// A square's entry in a [`Shape::HALF_BOARD`](super::terms::Shape::HALF_BOARD).
#[inline]
pub fn half_board(square: Square) -> usize {
    4 * usize::from(square.rank()) + from_edge(square.file())
}
