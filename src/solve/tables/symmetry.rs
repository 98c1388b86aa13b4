//! The eight symmetries of a board with no pawns, which leave 462 placements of the kings.

use std::sync::LazyLock;

use crate::rules::{Bitboard, Square};

/// Bit 0 mirrors the files and bit 1 the ranks; then bit 2 swaps files for ranks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Symmetry(u8);

impl Symmetry {
    pub const NONE: Self = Self(0);

    /// This symmetry, followed by a reflection in the diagonal a1–h8.
    #[inline]
    pub const fn reflected(self) -> Self {
        Self(self.0 ^ 4)
    }

    #[inline]
    pub const fn square(self, square: Square) -> Square {
        let index = square.index() ^ [0, 7, 56, 63][self.0 as usize & 3];
        Square::new(if self.0 & 4 == 0 { index } else { index >> 3 | index << 3 })
    }

    #[inline]
    pub const fn undo(self, set: Bitboard) -> Bitboard {
        Bitboard(self.mirror(self.transpose(set.0)))
    }

    pub const fn is_none(self) -> bool {
        self.0 == 0
    }

    /// Undoes the symmetry on a set of pairs of squares, held as a word for each first square.
    #[inline(always)]
    pub fn undo_all(self, sets: &[Bitboard; 64]) -> [Bitboard; 64] {
        let mut turned = [Bitboard::EMPTY; 64];
        for (square, set) in Square::all().zip(&mut turned) {
            *set = sets[self.square(square).index()];
        }
        // One reflection at a time, so that each loop is straight code.
        for reflection in [Self(4), Self(2), Self(1)] {
            if self.0 & reflection.0 != 0 {
                for set in &mut turned {
                    *set = reflection.undo(*set);
                }
            }
        }
        turned
    }

    #[inline]
    const fn mirror(self, bits: u64) -> u64 {
        match self.0 & 3 {
            0 => bits,
            1 => bits.reverse_bits().swap_bytes(),
            2 => bits.swap_bytes(),
            _ => bits.reverse_bits(),
        }
    }

    /// Exchanges the squares across the diagonal in blocks of four, of two and of one.
    #[inline]
    const fn transpose(self, bits: u64) -> u64 {
        const fn exchange(bits: u64, lower: u64, apart: u32) -> u64 {
            let differing = (bits ^ bits >> apart) & lower;
            bits ^ differing ^ differing << apart
        }
        if self.0 & 4 == 0 {
            return bits;
        }
        let bits = exchange(bits, 0x0000_0000_F0F0_F0F0, 28);
        exchange(exchange(bits, 0x0000_CCCC_0000_CCCC, 14), 0x00AA_00AA_00AA_00AA, 7)
    }
}

/// A placement of the kings: the number of its canonical form, and the symmetry that leads there.
#[derive(Clone, Copy)]
pub struct KingPair {
    pub number: u16,
    pub symmetry: Symmetry,
    /// Both kings are on the diagonal, so a position and its reflection each have an index.
    pub has_twin: bool,
}

pub struct KingPairs {
    /// White's king in the triangle a1–d1–d4. If on the diagonal, Black's is not above it.
    pub canonical: Vec<[Square; 2]>,
    /// None where the kings touch.
    by_squares: [[Option<KingPair>; 64]; 64],
}

impl KingPairs {
    pub fn all() -> &'static Self {
        static ALL: LazyLock<KingPairs> = LazyLock::new(KingPairs::new);
        &ALL
    }

    fn new() -> Self {
        let mut canonical = Vec::new();
        for white in Square::all() {
            for black in Square::all() {
                let heights = [height_over_diagonal(white), height_over_diagonal(black)];
                if white.file() < 4 && heights <= [0, 0] && white.distance(black) > 1 {
                    canonical.push([white, black]);
                }
            }
        }
        let mut by_squares = [[None; 64]; 64];
        for (kings, number) in canonical.iter().zip(0..) {
            let has_twin = kings.map(height_over_diagonal) == [0, 0];
            for symmetry in (0..8).rev().map(Symmetry) {
                let [white, black] =
                    kings.map(|king| symmetry.undo(Bitboard::of(king)).lowest().index());
                by_squares[white][black] = Some(KingPair { number, symmetry, has_twin });
            }
        }
        Self { canonical, by_squares }
    }

    #[inline]
    pub const fn find(&self, [white, black]: [Square; 2]) -> Option<KingPair> {
        self.by_squares[white.index()][black.index()]
    }
}

fn height_over_diagonal(square: Square) -> i16 {
    i16::from(square.rank()) - i16::from(square.file())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_and_squares_turn_alike_and_leave_462_pairs_of_kings() {
        for symmetry in (0..8).map(Symmetry) {
            for square in Square::all() {
                let turned = Bitboard::of(symmetry.square(square));
                assert_eq!(symmetry.undo(turned), Bitboard::of(square));
            }
        }
        assert_eq!(KingPairs::all().canonical.len(), 462);
        assert_eq!(KingPairs::all().by_squares.as_flattened().iter().flatten().count(), 3_612);
    }
}
