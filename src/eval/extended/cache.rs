//! Kept totals: the pawn hash and the material hash, for the terms that most moves leave as they were,
//! and a table of attacked men.

use super::attacked_man::AttackedMan;
use super::counting::TermCounter;
use super::material::material_key;
use super::sum::{Totals, WeightedSum};
use super::weights::{Tapered, TermWeights};
use crate::rules::{Bitboard, Board, Color, Role};
use crate::support::Cpu;

/// All that some totals depend on, so a hit is never false. No position has an empty key.
type Key = [Bitboard; 3];

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct CachedTotals {
    key: Key,
    totals: Totals,
}

struct TotalsCache<const INDEX_BITS: u32> {
    entries: Box<[CachedTotals]>,
}

impl<const INDEX_BITS: u32> Default for TotalsCache<INDEX_BITS> {
    fn default() -> Self {
        Self { entries: vec![CachedTotals::default(); 1 << INDEX_BITS].into() }
    }
}

impl<const INDEX_BITS: u32> TotalsCache<INDEX_BITS> {
    #[inline(always)]
    fn index(key: Key) -> usize {
        key[0].place_with(key[1], INDEX_BITS)
    }

    #[inline(always)]
    fn prefetch(&self, key: Key) {
        Cpu::prefetch(&self.entries[Self::index(key)]);
    }

    /// Calls `count` only if the totals are not kept.
    #[inline(always)]
    fn totals(
        &mut self,
        key: Key,
        weights: &TermWeights,
        count: impl FnOnce(&mut WeightedSum),
    ) -> Totals {
        let entry = &mut self.entries[Self::index(key)];
        if entry.key != key {
            let mut sum = WeightedSum::new(weights);
            count(&mut sum);
            *entry = CachedTotals { key, totals: sum.totals };
        }
        entry.totals
    }
}

#[inline(always)]
fn pawn_hash_key(board: &Board) -> Key {
    let kings = board.role(Role::King);
    let men = board.role(Role::Pawn) | kings;
    [men & board.side(Color::White), men & board.side(Color::Black), kings]
}

#[inline(always)]
fn material_hash_key(board: &Board) -> Key {
    let white = material_key(board, Color::White);
    let black = material_key(board, Color::Black);
    [Bitboard(white), Bitboard(black), Bitboard::FULL]
}

/// The total of each [`AttackedMan`] that has been met. All his terms are plain ones.
struct AttackedMen(Box<[Tapered]>);

impl Default for AttackedMen {
    fn default() -> Self {
        Self(vec![Self::UNKNOWN; AttackedMan::NUMBERS].into())
    }
}

impl AttackedMen {
    /// A total that is truly this is only worked out again.
    const UNKNOWN: Tapered = Tapered::new(0, 0);

    #[inline(always)]
    fn total(&mut self, man: AttackedMan, weights: &TermWeights) -> Tapered {
        let total = &mut self.0[man.number()];
        if *total == Self::UNKNOWN {
            *total = Self::count(man, weights);
        }
        *total
    }

    #[cold]
    fn count(man: AttackedMan, weights: &TermWeights) -> Tapered {
        let mut sum = WeightedSum::new(weights);
        man.count(&mut sum);
        sum.totals.plain
    }
}

/// One thread's kept totals. They hold for one set of weights.
#[derive(Default)]
pub(crate) struct EvalCache {
    pawn_hash: TotalsCache<13>,
    material_hash: TotalsCache<11>,
    attacked_men: AttackedMen,
}

impl EvalCache {
    #[inline(always)]
    pub fn prefetch(&self, board: &Board) {
        self.pawn_hash.prefetch(pawn_hash_key(board));
    }

    /// The value that [`super::evaluate`] gives, found sooner.
    #[inline(always)]
    pub fn evaluate(&mut self, board: &Board, weights: &TermWeights) -> i32 {
        let mut counter = TermCounter::new(board);
        let mut sum = WeightedSum::new(weights);
        sum.totals += self.material_hash.totals(
            material_hash_key(board),
            weights,
            #[inline(always)]
            |sum| counter.count_material(sum),
        );
        sum.totals += self.pawn_hash.totals(
            pawn_hash_key(board),
            weights,
            #[inline(always)]
            |sum| counter.count_pawns_and_kings(sum),
        );
        counter.count_pieces(
            &mut sum,
            #[inline(always)]
            |man, sum| sum.totals.plain.0 += self.attacked_men.total(man, weights).0,
        );
        sum.to_mover(board)
    }
}
