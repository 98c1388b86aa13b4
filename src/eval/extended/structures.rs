//! The totals of the terms that pawns and kings decide, which most moves leave as they were.

use super::sum::{Sum, Totals};
use super::survey::Survey;
use super::{TermWeights, count_structure, count_the_rest};
use crate::rules::{Bitboard, Board, Color, Role};
use crate::support::Cpu;

const PLACE_BITS: u32 = 13;

/// The whole key, so a hit is never false. No position has an empty one.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Key {
    /// Each side's pawns and king.
    men: [Bitboard; 2],
    kings: Bitboard,
}

impl Key {
    #[inline(always)]
    fn of(board: &Board) -> Self {
        let kings = board.role(Role::King);
        let men = board.role(Role::Pawn) | kings;
        Self { men: [men & board.side(Color::White), men & board.side(Color::Black)], kings }
    }

    #[inline(always)]
    fn place(self) -> usize {
        self.men[0].place_with(self.men[1], PLACE_BITS)
    }
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Slot(Key, Totals);

/// For one set of weights.
pub(crate) struct Structures(Box<[Slot]>);

impl Default for Structures {
    fn default() -> Self {
        Self(vec![Slot::default(); 1 << PLACE_BITS].into())
    }
}

impl Structures {
    #[inline(always)]
    pub fn prefetch(&self, board: &Board) {
        Cpu::prefetch(&self.0[Key::of(board).place()]);
    }

    /// The same as [`super::evaluate`], and sooner.
    #[inline(always)]
    pub fn evaluate(&mut self, board: &Board, weights: &TermWeights) -> i32 {
        let (key, survey) = (Key::of(board), Survey::of_pawns_and_kings(board));
        let (slot, mut sum) = (&mut self.0[key.place()], Sum::new(weights));
        if slot.0 != key {
            count_structure(board, &survey, &mut sum);
            *slot = Slot(key, sum.totals);
        }
        sum.totals = slot.1;
        count_the_rest(board, survey, &mut sum);
        sum.to_mover(board)
    }
}
