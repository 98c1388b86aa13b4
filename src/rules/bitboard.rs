//! Sets of squares: the report's 64-bit memory cell.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not, Sub};

use super::{Color, Square};

/// A set of squares, a1 in the lowest bit.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub(crate) struct Bitboard(pub u64);

impl Bitboard {
    pub const EMPTY: Self = Self(0);
    pub const FULL: Self = Self(!0);
    pub const DARK: Self = Self(0xAA55_AA55_AA55_AA55);
    pub const CORNERS: Self = Self(0x8100_0000_0000_0081);
    pub const END_RANKS: Self = Self(Self::rank(0).0 | Self::rank(7).0);

    pub const fn of(square: Square) -> Self {
        Self(1 << square.index())
    }

    /// Every square or none, to choose between sets without a branch.
    pub const fn all_if(condition: bool) -> Self {
        if condition { Self::FULL } else { Self::EMPTY }
    }

    pub const fn file(file: u8) -> Self {
        Self(0x0101_0101_0101_0101 << file)
    }

    pub const fn rank(rank: u8) -> Self {
        Self(0xFF << (8 * rank))
    }

    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub const fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub const fn has(self, square: Square) -> bool {
        self.meets(Self::of(square))
    }

    pub const fn has_several(self) -> bool {
        self.0 & self.0.wrapping_sub(1) != 0
    }

    pub const fn len(self) -> u32 {
        self.0.count_ones()
    }

    /// The size as a signed number, for sums of weights.
    pub const fn tally(self) -> i32 {
        self.len() as i32
    }

    /// The lowest square of a set that is known not to be empty.
    pub const fn lowest(self) -> Square {
        Square::new(self.0.trailing_zeros() as usize)
    }

    pub const fn first(self) -> Option<Square> {
        if self.is_empty() { None } else { Some(self.lowest()) }
    }

    /// The set without its squares after the first.
    pub const fn only_first(self) -> Self {
        Self(self.0 & self.0.wrapping_neg())
    }

    /// The set as `color` sees it, with its own men on the first rank.
    pub const fn seen_by(self, color: Color) -> Self {
        match color {
            Color::White => self,
            Color::Black => Self(self.0.swap_bytes()),
        }
    }

    pub const fn forward(self, color: Color) -> Self {
        // A rotation serves both sides, where shifts would need a choice between two.
        let turns = color.forward() as u32;
        Self(self.0.rotate_left(turns) & !Self::rank(0).seen_by(color).0)
    }

    /// One file towards a.
    pub const fn left(self) -> Self {
        Self((self.0 & !Self::file(0).0) >> 1)
    }

    /// One file towards h.
    pub const fn right(self) -> Self {
        Self((self.0 & !Self::file(7).0) << 1)
    }

    pub const fn beside(self) -> Self {
        Self(self.left().0 | self.right().0)
    }

    /// Every square in front of one of the set's, as `color` advances.
    pub const fn ahead(self, color: Color) -> Self {
        let mut span = self.forward(color).0;
        let mut shift = 8;
        while shift < 64 {
            span |= match color {
                Color::White => span << shift,
                Color::Black => span >> shift,
            };
            shift *= 2;
        }
        Self(span)
    }

    /// The whole files on which the set has a square.
    pub const fn files(self) -> Self {
        let folded = (self.0 | self.ahead(Color::Black).0) & 0xFF;
        Self(folded * Self::file(0).0)
    }

    /// Hashes two sets to an index into a table of 2^`bits` entries.
    #[inline]
    pub const fn place_with(self, other: Self, bits: u32) -> usize {
        let product =
            (self.0 ^ 0x243F_6A88_85A3_08D3) as u128 * (other.0 ^ 0x1319_8A2E_0370_7344) as u128;
        let folded = (product >> 64) as u64 ^ product as u64;
        (folded.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - bits)) as usize
    }
}

impl Iterator for Bitboard {
    type Item = Square;

    #[inline]
    fn next(&mut self) -> Option<Square> {
        let first = self.first()?;
        self.0 &= self.0 - 1;
        Some(first)
    }
}

impl FromIterator<Square> for Bitboard {
    fn from_iter<I: IntoIterator<Item = Square>>(squares: I) -> Self {
        squares.into_iter().fold(Self::EMPTY, |set, square| set | Self::of(square))
    }
}

macro_rules! set_operator {
    ($trait:ident $method:ident, $assign_trait:ident $assign:ident) => {
        impl $trait for Bitboard {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl $assign_trait for Bitboard {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                self.0.$assign(other.0);
            }
        }
    };
}
set_operator!(BitAnd bitand, BitAndAssign bitand_assign);
set_operator!(BitOr bitor, BitOrAssign bitor_assign);
set_operator!(BitXor bitxor, BitXorAssign bitxor_assign);

impl Not for Bitboard {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

/// The report's logic subtraction, `a / b`.
impl Sub for Bitboard {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn the_squares_ahead_run_to_the_end_of_the_file() {
        for square in Square::all() {
            for color in Color::BOTH {
                let is_ahead = |other: &Square| {
                    other.file() == square.file() && other.seen_by(color) > square.seen_by(color)
                };
                let expected: Bitboard = Square::all().filter(is_ahead).collect();
                assert_eq!(Bitboard::of(square).ahead(color), expected);
            }
        }
    }

    #[test]
    fn like_sets_are_spread_over_a_table() {
        let sets = || Square::all().map(Bitboard::of);
        let pairs = sets().flat_map(|first| sets().map(move |second| (first, second)));
        let places: HashSet<_> =
            pairs.map(|(first, second)| first.place_with(second, 12)).collect();
        // By chance, 4,096 items would fill 63% of as many places.
        assert!(places.len() > 2_400 && places.iter().all(|&place| place < 4_096));
    }
}
