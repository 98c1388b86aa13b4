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
    attacks: [Bitboard; 6],
    pub all: Bitboard,
    /// The squares in two or more masks.
    pub twice: Bitboard,
    /// The squares that a pawn attacks now or could after advancing.
    pub pawn_reach: Bitboard,
    /// The files on which the side has a pawn.
    pub pawn_files: Bitboard,
    pub passed: Bitboard,
    /// The king's square and those next to it, moved off the edge so that there are always nine.
    pub king_area: Bitboard,
    /// How hard this side's pieces bear on the enemy king's area.
    pub pressure: i32,
    pub king: Square,
}

/// By the king's square.
static KING_AREAS: [Bitboard; 64] = {
    const fn off_the_edge(line: usize) -> usize {
        [1, 1, 2, 3, 4, 5, 6, 6][line]
    }
    let mut areas = [Bitboard::EMPTY; 64];
    let mut king = 0;
    while king < 64 {
        let corner = 8 * (off_the_edge(king / 8) - 1) + off_the_edge(king % 8) - 1;
        areas[king] = Bitboard(0x07_0707 << corner);
        king += 1;
    }
    areas
};

impl SideAttacks {
    /// Our attacks by the pawns and the king. The pieces' are added as they are counted.
    #[inline(always)]
    pub fn of(board: &Board) -> Self {
        let pawns = board.men(US, Role::Pawn);
        let king = board.king(US);
        let left = possibilities::pawn_captures_left(US, pawns);
        let right = possibilities::pawn_captures_right(US, pawns);
        let obstacles = board.role(Role::Pawn) | board.men(THEM, Role::Pawn).beside();
        let mut side = Self {
            attacks: [Bitboard::EMPTY; 6],
            all: Bitboard::EMPTY,
            twice: left & right,
            pawn_reach: pawns.beside().ahead(US),
            pawn_files: pawns.files(),
            king_area: KING_AREAS[king.index()],
            passed: pawns - obstacles.ahead(THEM),
            pressure: 0,
            king,
        };
        side.add(Role::Pawn, left | right);
        side.add(Role::King, possibilities::king(king));
        side
    }

    /// These attacks on the other side's board.
    #[inline(always)]
    pub fn mirrored(&self) -> Self {
        let mut mirrored = Self {
            attacks: self.attacks,
            all: self.all.seen_by(THEM),
            twice: self.twice.seen_by(THEM),
            pawn_reach: self.pawn_reach.seen_by(THEM),
            pawn_files: self.pawn_files,
            passed: self.passed.seen_by(THEM),
            king_area: self.king_area.seen_by(THEM),
            pressure: self.pressure,
            king: self.king.seen_by(THEM),
        };
        for squares in &mut mirrored.attacks {
            *squares = squares.seen_by(THEM);
        }
        mirrored
    }

    /// Takes in the attacks that the same side's pieces have added on the other board.
    #[inline(always)]
    pub fn copy_piece_attacks(&mut self, counted: &Self) {
        for role in [Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
            self.attacks[role as usize] = counted.by(role).seen_by(THEM);
        }
        self.all = counted.all.seen_by(THEM);
        self.twice = counted.twice.seen_by(THEM);
        self.pressure = counted.pressure;
    }

    #[inline(always)]
    pub fn add(&mut self, role: Role, mask: Bitboard) {
        self.attacks[role as usize] |= mask;
        self.twice |= self.all & mask;
        self.all |= mask;
    }

    #[inline(always)]
    pub const fn by(&self, role: Role) -> Bitboard {
        self.attacks[role as usize]
    }
}

/// Both sides' attacks, on the board of the side being counted.
pub struct AttackMaps {
    pub own: SideAttacks,
    pub enemy: SideAttacks,
    /// The squares that hold no pawn of ours, and that no enemy pawn attacks.
    pub clear: Bitboard,
    /// All squares but those of our king and of our blocked or unmoved pawns, and those that an
    /// enemy pawn attacks.
    pub mobility_area: Bitboard,
}

impl AttackMaps {
    /// `enemy` is on the enemy's own board.
    #[inline(always)]
    pub fn new(board: &Board, own: SideAttacks, enemy: &SideAttacks) -> Self {
        let enemy = enemy.mirrored();
        let pawns = board.men(US, Role::Pawn);
        let fixed_pawns = pawns & (board.occupied().forward(THEM) | Bitboard::rank(1));
        Self {
            own,
            enemy,
            clear: !(pawns | enemy.by(Role::Pawn)),
            mobility_area: !(fixed_pawns | board.men(US, Role::King) | enemy.by(Role::Pawn)),
        }
    }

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

/// The rank of the furthest of these pawns. With none it is 0.
#[inline]
pub fn highest_rank(pawns: Bitboard) -> usize {
    (pawns.0 | 1).ilog2() as usize / 8
}

/// The king's steps to the nearest of these squares, or 0 if there is none.
#[inline(always)]
pub fn steps_to(king: Square, squares: Bitboard) -> usize {
    let mut reached = Bitboard::of(king);
    let mut steps = 0;
    while !squares.is_empty() && !reached.meets(squares) {
        reached |= possibilities::of_all(Role::King, reached, Bitboard::EMPTY);
        steps += 1;
    }
    steps
}

/// From 1 for a knight to 4 for a queen, or 0 if the enemy has no piece.
#[inline(always)]
pub fn strongest_enemy_piece(board: &Board) -> usize {
    let if_any = |role| usize::from(!board.men(THEM, role).is_empty()) * role as usize;
    let minor = if_any(Role::Knight).max(if_any(Role::Bishop));
    minor.max(if_any(Role::Rook)).max(if_any(Role::Queen))
}

/// From 0 on the a- and h-files to 3 on the d- and e-files.
#[inline]
pub const fn from_edge(file: u8) -> usize {
    (if file < 4 { file } else { 7 - file }) as usize
}

/// A square's entry in a [`Shape::HALF_BOARD`](super::shape::Shape::HALF_BOARD).
#[inline(always)]
pub fn half_board(square: Square) -> usize {
    static ENTRIES: [u8; 64] = {
        let mut entries = [0; 64];
        let mut at = 0;
        while at < 64 {
            let square = Square::new(at);
            entries[at] = 4 * square.rank() + from_edge(square.file()) as u8;
            at += 1;
        }
        entries
    };
    ENTRIES[square.index()].into()
}

/// A square's entry in a [`Shape::AROUND_KING`](super::shape::Shape::AROUND_KING).
#[inline(always)]
pub fn around_king(king: Square, square: Square) -> usize {
    static ENTRIES: [[u8; 64]; 64] = {
        let mut entries = [[0; 64]; 64];
        let mut pair = 0;
        while pair < 64 * 64 {
            let king = Square::new(pair / 64);
            let square = Square::new(pair % 64);
            let ahead = 7 + square.rank() - king.rank();
            entries[pair / 64][pair % 64] = 8 * ahead + square.file().abs_diff(king.file());
            pair += 1;
        }
        entries
    };
    ENTRIES[king.index()][square.index()].into()
}
