//! A knight, bishop, rook or queen in each lane, and the squares that it bears on.
//!
//! Vectors cannot look masks up in a table. So a slider keeps the lines through its square, and a
//! subtraction finds the first man in its way: the method known as hyperbola quintessence.

use super::vectors::{Vector, popcount};
use crate::rules::{Bitboard, Direction, Role};

/// The rank, the file, and the rising and falling diagonals.
pub const LINES: [Direction; 4] =
    [Direction::RANK, Direction::FILE, Direction::RISING, Direction::FALLING];

/// Makes an array with an entry for each of the [`LINES`]. A loop might be unrolled too late for the
/// loop over the lanes around it to be vectorised.
macro_rules! by_line {
    (|$line:ident| $entry:expr) => {
        by_line!($line, $entry, 0 1 2 3)
    };
    ($line:ident, $entry:expr, $($index:literal)*) => {
        [$({ let $line: usize = $index; $entry }),*]
    };
}
pub(super) use by_line;

/// The union of the sets for those of the [`LINES`] along which a man of this role slides.
#[inline(always)]
pub fn along_lines_of(role: Role, [rank, file, rising, falling]: [Bitboard; 4]) -> Bitboard {
    match role {
        Role::Bishop => rising | falling,
        Role::Rook => rank | file,
        Role::Queen => rank | file | rising | falling,
        _ => Bitboard::EMPTY,
    }
}

/// The [`LINES`] through a square, without the square itself.
#[derive(Clone, Copy)]
pub struct Star(pub [Bitboard; 4]);

impl Star {
    /// With no `centre`, the lines mean nothing.
    #[inline(always)]
    pub fn of(centre: Bitboard) -> Self {
        const A1_TO_H8: u64 = 0x8040_2010_0804_0201;
        const H1_TO_A8: u64 = 0x0102_0408_1020_4080;
        let square = popcount(Bitboard(centre.0.wrapping_sub(1)));
        let file = square & 7;
        let rank_start = square & 56;
        // Moves a long diagonal up or down, so that its square at `start` comes to the centre's rank.
        let diagonal = |long: u64, start: u64| {
            let shift = rank_start.wrapping_sub(start);
            let up = if shift < 64 { long << shift } else { 0 };
            let shift = start.wrapping_sub(rank_start);
            let down = if shift < 64 { long >> shift } else { 0 };
            up | down
        };
        let lines = [
            Bitboard::rank(0).0 << rank_start,
            Bitboard::file(0).0 << file,
            diagonal(A1_TO_H8, 8 * file),
            diagonal(H1_TO_A8, (8 * file) ^ 56),
        ];
        Self(by_line!(|line| Bitboard(lines[line]) ^ centre))
    }

    /// For each line, the squares that a slider on `centre` bears on. With no `centre` there are none.
    #[inline(always)]
    pub fn slides(self, centre: Bitboard, occupied: Bitboard) -> [Bitboard; 4] {
        // The borrow runs up a line as far as the first man.
        let borrow = |men: Bitboard, centre: Bitboard| Bitboard(men.0.wrapping_sub(centre.0));
        let flip = |set: Bitboard| Bitboard(set.0.swap_bytes());
        let both_ways = |line: Bitboard| {
            let men = occupied & line;
            (borrow(men, centre) ^ flip(borrow(flip(men), flip(centre)))) & line
        };
        let [rank, file, rising, falling] = self.0;
        // To flip the board does not reverse a rank.
        let right = (borrow(occupied & rank, centre) ^ occupied) & rank;
        let left = Direction::RANK.reversed().flood(centre, !occupied);
        [left | right, both_ways(file), both_ways(rising), both_ways(falling)]
    }

    /// The line along which a man of this role on `square` would slide towards the centre, if any.
    #[inline(always)]
    pub fn line_through(self, role: Role, square: Bitboard) -> Bitboard {
        let if_through = |line: Bitboard| line & Bitboard::all_if(line.meets(square));
        along_lines_of(role, by_line!(|line| if_through(self.0[line])))
    }

    /// A slider's square and those between it and `centre`. Every square, if it cannot slide that way.
    #[inline(always)]
    pub fn ray_from(self, role: Role, square: Bitboard, centre: Bitboard) -> Bitboard {
        let line = self.line_through(role, square);
        let span = Bitboard(centre.0.wrapping_sub(1) ^ square.0.wrapping_sub(1));
        (line & span) | square | Bitboard::all_if(line.is_empty())
    }
}

/// A [`Star`] in each lane.
#[derive(Clone, Copy, Default)]
pub struct Stars(pub [Vector; 4]);

impl Stars {
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Star {
        Star(by_line!(|line| self.0[line][lane]))
    }
}

/// The masks that cut the moves of a side's men, other than its king, down to the legal ones.
pub struct LegalityMasks {
    /// The side's men that have not been taken.
    pub men: Vector,
    pub occupied: Vector,
    /// Where the men may go: the check mask, less their own squares.
    pub allowed: Vector,
    pub pinned: Vector,
}

/// A knight in each lane that has one.
pub struct LaneKnight {
    pub square: Vector,
    pub leaps: Vector,
}

impl LaneKnight {
    #[inline(always)]
    pub fn targets(&self, lane: usize, masks: &LegalityMasks) -> Bitboard {
        let is_free = self.square[lane].meets(masks.men[lane] - masks.pinned[lane]);
        self.leaps[lane] & masks.allowed[lane] & Bitboard::all_if(is_free)
    }
}

/// A bishop, rook or queen in each lane that has one.
pub struct LaneSlider {
    pub square: Vector,
    pub stars: Stars,
    /// [`Star::ray_from`] the slider to the enemy king.
    pub king_ray: Vector,
    /// The line through its own king along which the slider can move when it is pinned.
    pub pin_line: Vector,
}

impl LaneSlider {
    /// For each line, the squares that the slider bears on if it is one of `men`.
    #[inline(always)]
    pub fn slides(&self, lane: usize, men: Bitboard, occupied: Bitboard) -> [Bitboard; 4] {
        self.stars.lane(lane).slides(self.square[lane] & men, occupied)
    }

    #[inline(always)]
    pub fn targets(&self, role: Role, lane: usize, masks: &LegalityMasks) -> Bitboard {
        let slides = self.slides(lane, masks.men[lane], masks.occupied[lane]);
        let is_free = !self.square[lane].meets(masks.pinned[lane]);
        along_lines_of(role, slides)
            & masks.allowed[lane]
            & (self.pin_line[lane] | Bitboard::all_if(is_free))
    }
}
