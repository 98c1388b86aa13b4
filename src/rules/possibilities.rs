//! Possibility masks (§7): the squares a man bears on, whoever stands there.
//!
//! Move generation, the check test and the evaluation all read these masks. A slider's mask is
//! looked up one line at a time: a multiplication gathers the line's six inner squares into an
//! index. The two tables take 8 KB, are built by the compiler, and need no PEXT instruction.

use super::{Bitboard, Color, Direction, Role, Square};

/// A distance in files and ranks.
type Offset = (i8, i8);

const KING_OFFSETS: [Offset; 8] =
    [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1), (1, -1), (-1, 1)];
const KNIGHT_OFFSETS: [Offset; 8] =
    [(1, 2), (2, 1), (2, -1), (1, -2), (-1, -2), (-2, -1), (-2, 1), (-1, 2)];

const FILE_A: u64 = Bitboard::file(0).0;

/// Fills a table in a constant, where there are no closures or `for` loops.
macro_rules! table {
    ([$empty:expr; $size:expr], |$index:ident| $entry:expr) => {{
        let mut table = [$empty; $size];
        let mut $index = 0;
        while $index < $size {
            table[$index] = $entry;
            $index += 1;
        }
        table
    }};
}

/// Walks from a square up to and including the first occupied one.
const fn ray(from: usize, (files, ranks): Offset, occupied: u64) -> u64 {
    let mut file = from as i8 % 8 + files;
    let mut rank = from as i8 / 8 + ranks;
    let mut squares = 0;
    while 0 <= file && file < 8 && 0 <= rank && rank < 8 && squares & occupied == 0 {
        squares |= 1 << (rank * 8 + file);
        file += files;
        rank += ranks;
    }
    squares
}

const fn both_ways(from: usize, (files, ranks): Offset, occupied: u64) -> u64 {
    ray(from, (files, ranks), occupied) | ray(from, (-files, -ranks), occupied)
}

const fn leaps(from: usize, offsets: [Offset; 8]) -> Bitboard {
    let mut squares = 0;
    let mut index = 0;
    while index < offsets.len() {
        squares |= ray(from, offsets[index], !0);
        index += 1;
    }
    Bitboard(squares)
}

/// The occupancy of files b to g along a rank or a diagonal.
const fn gather_files(line: u64) -> usize {
    (line.wrapping_mul(FILE_A << 1) >> 58) as usize
}

/// The occupancy of a7 down to a2.
const fn gather_ranks(file_a: u64) -> usize {
    (file_a.wrapping_mul(0x0080_4020_1008_0400) >> 58) as usize
}

/// The inverse of [`gather_ranks`].
const fn scatter_ranks(inner: usize) -> u64 {
    let mut file_a = 0;
    let mut bit = 0;
    while bit < 6 {
        file_a |= (inner as u64 >> bit & 1) << (8 * (6 - bit));
        bit += 1;
    }
    file_a
}

const fn squares_between(from: usize, to: usize) -> Bitboard {
    let files = to as i8 % 8 - from as i8 % 8;
    let ranks = to as i8 / 8 - from as i8 / 8;
    let aligned = files == 0 || ranks == 0 || files.abs() == ranks.abs();
    if from == to || !aligned {
        return Bitboard::EMPTY;
    }
    Bitboard(ray(from, (files.signum(), ranks.signum()), 1 << to) ^ (1 << to))
}

static KING: [Bitboard; 64] = table!([Bitboard::EMPTY; 64], |at| leaps(at, KING_OFFSETS));
static KNIGHT: [Bitboard; 64] = table!([Bitboard::EMPTY; 64], |at| leaps(at, KNIGHT_OFFSETS));
static PAWN: [[Bitboard; 64]; 2] = table!([[Bitboard::EMPTY; 64]; 2], |color| {
    table!([Bitboard::EMPTY; 64], |at| Bitboard(1 << at).beside().forward(Color::BOTH[color]))
});
static RANK: [u64; 64] = table!([0; 64], |at| both_ways(at, (1, 0), 0));
static RISING: [u64; 64] = table!([0; 64], |at| both_ways(at, (1, 1), 0));
static FALLING: [u64; 64] = table!([0; 64], |at| both_ways(at, (1, -1), 0));
static STRAIGHT: [u64; 64] = table!([0; 64], |at| RANK[at] | both_ways(at, (0, 1), 0));
static DIAGONAL: [u64; 64] = table!([0; 64], |at| RISING[at] | FALLING[at]);

/// By file and inner occupancy: the files a slider reaches.
static FILES_REACHED: [[u64; 64]; 8] = table!([[0; 64]; 8], |file| {
    table!([0; 64], |inner| both_ways(file, (1, 0), (inner as u64) << 1) * FILE_A)
});

/// By rank and inner occupancy: the squares of file a that a slider reaches.
static RANKS_REACHED: [[u64; 64]; 8] = table!([[0; 64]; 8], |rank| {
    table!([0; 64], |inner| both_ways(8 * rank, (0, 1), scatter_ranks(inner)))
});

static BETWEEN: [[Bitboard; 64]; 64] = table!([[Bitboard::EMPTY; 64]; 64], |from| {
    table!([Bitboard::EMPTY; 64], |to| squares_between(from, to))
});

/// A slider's mask along a rank or a diagonal.
#[inline]
fn along(line: u64, from: Square, occupied: Bitboard) -> u64 {
    FILES_REACHED[from.file() as usize][gather_files(occupied.0 & line)] & line
}

/// The squares on which one pawn could capture.
#[inline]
pub fn pawn(color: Color, from: Square) -> Bitboard {
    PAWN[color as usize][from.index()]
}

#[inline]
pub fn king(from: Square) -> Bitboard {
    KING[from.index()]
}

#[inline]
pub fn knight(from: Square) -> Bitboard {
    KNIGHT[from.index()]
}

#[inline(always)]
pub fn bishop(from: Square, occupied: Bitboard) -> Bitboard {
    let rising = RISING[from.index()];
    let falling = FALLING[from.index()];
    Bitboard(along(rising, from, occupied) | along(falling, from, occupied))
}

#[inline(always)]
pub fn rook(from: Square, occupied: Bitboard) -> Bitboard {
    let inner = gather_ranks((occupied.0 >> from.file()) & FILE_A);
    let file = RANKS_REACHED[from.rank() as usize][inner] << from.file();
    Bitboard(file | along(RANK[from.index()], from, occupied))
}

/// The mask of any man but a pawn, whose masks belong to the whole set.
#[inline(always)]
pub fn of(role: Role, from: Square, occupied: Bitboard) -> Bitboard {
    match role {
        Role::Pawn => Bitboard::EMPTY,
        Role::Knight => knight(from),
        Role::Bishop => bishop(from, occupied),
        Role::Rook => rook(from, occupied),
        Role::Queen => bishop(from, occupied) | rook(from, occupied),
        Role::King => king(from),
    }
}

/// The union of the masks of a piece or king on each of these squares, taken one at a time.
#[inline(always)]
pub fn of_all(role: Role, squares: Bitboard, occupied: Bitboard) -> Bitboard {
    let beside = squares.beside().0;
    let empty = !occupied;
    let straight = Direction::RANK.flood_both_ways(squares, empty)
        | Direction::FILE.flood_both_ways(squares, empty);
    let diagonal = Direction::RISING.flood_both_ways(squares, empty)
        | Direction::FALLING.flood_both_ways(squares, empty);
    match role {
        Role::Pawn => Bitboard::EMPTY,
        Role::Knight => {
            let two_away = (squares.left().left() | squares.right().right()).0;
            Bitboard(beside << 16 | beside >> 16 | two_away << 8 | two_away >> 8)
        }
        Role::Bishop => diagonal,
        Role::Rook => straight,
        Role::Queen => diagonal | straight,
        Role::King => Bitboard(beside | (beside | squares.0) << 8 | (beside | squares.0) >> 8),
    }
}

/// The targets of the pawns' single steps: formula (16.1).
#[inline]
pub fn pawn_steps(color: Color, pawns: Bitboard, occupied: Bitboard) -> Bitboard {
    pawns.forward(color) - occupied
}

/// The double steps that continue these single steps.
#[inline]
pub fn pawn_double_steps(color: Color, steps: Bitboard, occupied: Bitboard) -> Bitboard {
    pawn_steps(color, steps & Bitboard::rank(2).seen_by(color), occupied)
}

/// The pawns' captures towards file a: formula (16.2).
#[inline]
pub fn pawn_captures_left(color: Color, pawns: Bitboard) -> Bitboard {
    pawns.left().forward(color)
}

/// The pawns' captures towards file h: formula (16.3).
#[inline]
pub fn pawn_captures_right(color: Color, pawns: Bitboard) -> Bitboard {
    pawns.right().forward(color)
}

#[inline]
pub fn pawn_captures(color: Color, pawns: Bitboard) -> Bitboard {
    pawns.beside().forward(color)
}

/// A rook's mask on an empty board.
#[inline]
pub fn straight_lines(from: Square) -> Bitboard {
    Bitboard(STRAIGHT[from.index()])
}

/// A bishop's mask on an empty board.
#[inline]
pub fn diagonal_lines(from: Square) -> Bitboard {
    Bitboard(DIAGONAL[from.index()])
}

/// The squares strictly between two that share a line; otherwise none.
#[inline]
pub fn between(from: Square, to: Square) -> Bitboard {
    BETWEEN[from.index()][to.index()]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::seeded;

    /// The tables are made by the compiler, so only their entries can be checked.
    #[test]
    fn leaps_and_the_squares_between_agree_with_cozy_chess() {
        let theirs = |square: Square| cozy_chess::Square::index(square.index());
        for from in Square::all() {
            assert_eq!(king(from).0, cozy_chess::get_king_moves(theirs(from)).0);
            assert_eq!(knight(from).0, cozy_chess::get_knight_moves(theirs(from)).0);
            for to in Square::all() {
                assert_eq!(
                    between(from, to).0,
                    cozy_chess::get_between_rays(theirs(from), theirs(to)).0
                );
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn sliders_agree_with_cozy_chess(at in 0..64usize, first: u64, second: u64) {
            let from = Square::new(at);
            let occupied = Bitboard(first & second);
            let square = cozy_chess::Square::index(at);
            let blockers = cozy_chess::BitBoard(occupied.0);
            prop_assert_eq!(rook(from, occupied).0, cozy_chess::get_rook_moves(square, blockers).0);
            prop_assert_eq!(bishop(from, occupied).0, cozy_chess::get_bishop_moves(square, blockers).0);
        }

        #[test]
        fn the_mask_of_a_set_is_the_union_of_its_squares(words: [u64; 5]) {
            let squares = Bitboard(words[0] & words[1] & words[2]);
            let occupied = Bitboard(words[3] & words[4]);
            for role in Role::ALL {
                let union = squares.fold(Bitboard::EMPTY, |union, from| union | of(role, from, occupied));
                prop_assert_eq!(of_all(role, squares, occupied), union);
            }
        }
    }
}
