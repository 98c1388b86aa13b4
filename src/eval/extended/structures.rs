//! The totals of the terms that pawns and kings decide, which most moves leave as they were.

use super::sum::{Sum, Totals};
use super::survey::Survey;
use super::{TermWeights, count_structure, count_the_rest};
use crate::rules::{Bitboard, Board, Color, Role};

const PLACE_BITS: u32 = 13;

/// The whole key, so a hit is never false. No position has an empty one.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Key {
    /// Each side's pawns and king.
    men: [Bitboard; 2],
    kings: Bitboard,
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
    /// The same as [`super::evaluate`], and sooner.
    #[inline(always)]
    pub fn evaluate(&mut self, board: &Board, weights: &TermWeights) -> i32 {
        let kings = board.role(Role::King);
        let men = Color::BOTH.map(|color| (board.role(Role::Pawn) | kings) & board.side(color));
        let (key, survey) = (Key { men, kings }, Survey::of_pawns_and_kings(board));
        let (slot, mut sum) =
            (&mut self.0[men[0].place_with(men[1], PLACE_BITS)], Sum::new(weights));
        if slot.0 != key {
            count_structure(board, &survey, &mut sum);
            *slot = Slot(key, sum.totals);
        }
        sum.totals = slot.1;
        count_the_rest(board, survey, &mut sum);
        sum.to_mover(board)
    }
}
