//! Moving whole sets of squares along a line, by shifts alone.

use super::Bitboard;

/// One of the eight ways in which a queen moves.
#[derive(Clone, Copy)]
pub(crate) struct Direction {
    files: i32,
    ranks: i32,
}

impl Direction {
    /// The four lines through a square, each towards the higher squares.
    pub const RANK: Self = Self { files: 1, ranks: 0 };
    pub const FILE: Self = Self { files: 0, ranks: 1 };
    pub const RISING: Self = Self { files: 1, ranks: 1 };
    pub const FALLING: Self = Self { files: -1, ranks: 1 };

    #[inline]
    pub const fn reversed(self) -> Self {
        Self { files: -self.files, ranks: -self.ranks }
    }

    /// Moves a set by some steps, unmasked: a square that leaves at one side comes back at the other.
    #[inline]
    const fn shift(self, set: Bitboard, steps: i32) -> Bitboard {
        let by = steps * (self.files + 8 * self.ranks);
        Bitboard(if by > 0 { set.0 << by } else { set.0 >> -by })
    }

    /// The squares on which a step can end.
    #[inline]
    fn landings(self) -> Bitboard {
        match self.files {
            1 => !Bitboard::file(0),
            -1 => !Bitboard::file(7),
            _ => Bitboard::FULL,
        }
    }

    #[inline]
    pub fn step(self, set: Bitboard) -> Bitboard {
        self.shift(set, 1) & self.landings()
    }

    /// The squares that these sliders bear on, by a Kogge-Stone fill: one square, then two, then four.
    #[inline]
    pub fn flood(self, mut sliders: Bitboard, empty: Bitboard) -> Bitboard {
        let mut open = empty & self.landings();
        for steps in [1, 2, 4] {
            sliders |= open & self.shift(sliders, steps);
            open &= self.shift(open, steps);
        }
        self.step(sliders)
    }

    #[inline]
    pub fn flood_both_ways(self, sliders: Bitboard, empty: Bitboard) -> Bitboard {
        self.flood(sliders, empty) | self.reversed().flood(sliders, empty)
    }
}
