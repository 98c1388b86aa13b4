//! Possibility masks (§7): the squares a man bears on, whoever stands there.
//!
//! Move generation, the check test and the evaluation all read these masks. A slider's mask is
//! looked up one line at a time: a multiplication gathers the line's six inner squares into an
//! index. The tables take 132 KB, are built by the compiler, and need no PEXT instruction.

use super::{Bitboard, Color, Direction, Role, Square};

/// A distance in files and ranks.
type Offset = (i8, i8);

const KING_OFFSETS: [Offset; 8] =
    [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1), (1, -1), (-1, 1)];
const KNIGHT_OFFSETS: [Offset; 8] =
    [(1, 2), (2, 1), (2, -1), (1, -2), (-1, -2), (-2, -1), (-2, 1), (-1, 2)];

/// One of the four lines through a square.
#[derive(Clone, Copy)]
enum Axis {
    Rank,
    File,
    Rising,
    Falling,
}

/// A step along each axis.
const STEPS: [Offset; 4] = [(1, 0), (0, 1), (1, 1), (1, -1)];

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

const fn line(through: usize, axis: Axis) -> u64 {
    both_ways(through, STEPS[axis as usize], 0)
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

/// How the occupancy of one line through a square becomes an index.
#[derive(Clone, Copy)]
struct Gatherer {
    squares: u64,
    /// Multiplying by this gathers the line's six inner squares in the top bits.
    multiplier: u64,
}

impl Gatherer {
    const NONE: Self = Self { squares: 0, multiplier: 0 };

    const fn through(at: usize, step: Offset) -> Self {
        let is_file = step.0 == 0;
        let multiplier = if is_file { 0x0080_4020_1008_0400 >> (at % 8) } else { FILE_A << 1 };
        let ends = if is_file { Bitboard::END_RANKS.0 } else { FILE_A | FILE_A << 7 };
        Self { squares: both_ways(at, step, 0) & !ends, multiplier }
    }

    #[inline(always)]
    const fn index(&self, occupied: u64) -> usize {
        ((occupied & self.squares).wrapping_mul(self.multiplier) >> 58) as usize
    }
}

/// By the index of the occupancy: what a slider reaches along one line.
const fn slides(at: usize, step: Offset) -> [u64; 64] {
    let line = Gatherer::through(at, step);
    let mut slides = [0; 64];
    let mut occupied: u64 = 0;
    loop {
        slides[line.index(occupied)] = both_ways(at, step, occupied);
        // The next subset of the line's squares.
        occupied = occupied.wrapping_sub(line.squares) & line.squares;
        if occupied == 0 {
            return slides;
        }
    }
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
static STRAIGHT: [u64; 64] = table!([0; 64], |at| line(at, Axis::Rank) | line(at, Axis::File));
static DIAGONAL: [u64; 64] = table!([0; 64], |at| line(at, Axis::Rising) | line(at, Axis::Falling));

/// By square and axis.
static GATHERERS: [[Gatherer; 4]; 64] = table!([[Gatherer::NONE; 4]; 64], |at| {
    table!([Gatherer::NONE; 4], |axis| Gatherer::through(at, STEPS[axis]))
});

/// By square, axis and the index of the occupancy.
static SLIDES: [[[u64; 64]; 4]; 64] =
    table!([[[0; 64]; 4]; 64], |at| table!([[0; 64]; 4], |axis| slides(at, STEPS[axis])));

static BETWEEN: [[Bitboard; 64]; 64] = table!([[Bitboard::EMPTY; 64]; 64], |from| {
    table!([Bitboard::EMPTY; 64], |to| squares_between(from, to))
});

/// A slider's mask on one line.
#[inline(always)]
fn along(axis: Axis, from: Square, occupied: Bitboard) -> Bitboard {
    let index = GATHERERS[from.index()][axis as usize].index(occupied.0);
    Bitboard(SLIDES[from.index()][axis as usize][index])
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
    along(Axis::Rising, from, occupied) | along(Axis::Falling, from, occupied)
}

#[inline(always)]
pub fn rook(from: Square, occupied: Bitboard) -> Bitboard {
    along(Axis::Rank, from, occupied) | along(Axis::File, from, occupied)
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
