//! The totals of the terms that most moves leave as they were: those that the pawns and kings decide,
//! and those of the material.

use super::balance::census;
use super::sum::{Sum, Totals};
use super::views::Views;
use super::weights::TermWeights;
use crate::rules::{Bitboard, Board, Color, Role};
use crate::support::Cpu;

/// All that some totals depend on, so a hit is never false.
type Key = [Bitboard; 3];

/// No position has an empty key.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Slot(Key, Totals);

struct Slots<const PLACE_BITS: u32>(Box<[Slot]>);

impl<const PLACE_BITS: u32> Default for Slots<PLACE_BITS> {
    fn default() -> Self {
        Self(vec![Slot::default(); 1 << PLACE_BITS].into())
    }
}

impl<const PLACE_BITS: u32> Slots<PLACE_BITS> {
    #[inline(always)]
    fn place(key: Key) -> usize {
        key[0].place_with(key[1], PLACE_BITS)
    }

    /// Calls `count` only if the totals are not kept.
    #[inline(always)]
    fn totals(&mut self, key: Key, weights: &TermWeights, count: impl FnOnce(&mut Sum)) -> Totals {
        let slot = &mut self.0[Self::place(key)];
        if slot.0 != key {
            let mut sum = Sum::new(weights);
            count(&mut sum);
            *slot = Slot(key, sum.totals);
        }
        slot.1
    }
}

type ByPawns = Slots<13>;

#[inline(always)]
fn pawns_and_kings(board: &Board) -> Key {
    let kings = board.role(Role::King);
    let men = board.role(Role::Pawn) | kings;
    [men & board.side(Color::White), men & board.side(Color::Black), kings]
}

#[inline(always)]
fn material(board: &Board) -> Key {
    [Bitboard(census(board, Color::White)), Bitboard(census(board, Color::Black)), Bitboard::FULL]
}

/// For one set of weights.
#[derive(Default)]
pub(crate) struct Structures {
    by_pawns: ByPawns,
    by_material: Slots<9>,
}

impl Structures {
    #[inline(always)]
    pub fn prefetch(&self, board: &Board) {
        Cpu::prefetch(&self.by_pawns.0[ByPawns::place(pawns_and_kings(board))]);
    }

    /// The same as [`super::evaluate`], and sooner.
    #[inline(always)]
    pub fn evaluate(&mut self, board: &Board, weights: &TermWeights) -> i32 {
        let (mut views, mut sum) = (Views::of(board), Sum::new(weights));
        sum.totals += self.by_material.totals(
            material(board),
            weights,
            #[inline(always)]
            |sum| views.count_material(sum),
        );
        sum.totals += self.by_pawns.totals(
            pawns_and_kings(board),
            weights,
            #[inline(always)]
            |sum| views.count_structure(sum),
        );
        views.count_the_rest(&mut sum);
        sum.to_mover(board)
    }
}
