//! How the weighted counts make a value.

use std::ops::AddAssign;

use super::counting::count_terms;
use super::endgame::{Taper, mating_drive};
use super::terms::{Part, Term, TermSink};
use super::weights::{Tapered, TermWeights};
use crate::rules::{Board, Color};

/// The static value in centipawns, from the mover's side.
pub(crate) fn evaluate(board: &Board, weights: &TermWeights) -> i32 {
    WeightedSum::of(board, weights).to_mover(board)
}

/// A side's danger to the enemy king is worth its square over this, in centipawns.
pub(crate) const DANGER_SCALE: i32 = 512;
/// The winning terms count in so many parts of a lead.
pub(crate) const WHOLE_LEAD: i32 = 128;
/// The fewest parts of a lead that the winning terms leave.
pub(crate) const LEAST_LEAD: i32 = 8;

/// Adds up counts, each times its weight.
#[derive(Clone)]
pub struct WeightedSum<'a> {
    weights: &'a [Tapered; Term::WEIGHTS],
    pub totals: Totals,
}

/// The sum of each [`Part`].
#[derive(Clone, Copy, Default)]
pub struct Totals {
    /// White's less Black's.
    pub plain: Tapered,
    /// By colour.
    pub danger: [Tapered; 2],
    /// By colour.
    pub winning: [Tapered; 2],
}

impl AddAssign for Totals {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.plain.0 += other.plain.0;
        for side in 0..2 {
            self.danger[side].0 += other.danger[side].0;
            self.winning[side].0 += other.winning[side].0;
        }
    }
}

impl<'a> WeightedSum<'a> {
    #[inline]
    pub fn new(weights: &'a TermWeights) -> Self {
        Self { weights: &weights.0, totals: Totals::default() }
    }

    /// The sum of all the terms.
    pub fn of(board: &Board, weights: &'a TermWeights) -> Self {
        let mut sum = Self::new(weights);
        count_terms(board, &mut |color, term, entry, times| match color {
            Color::White => sum.add(term, entry, times),
            Color::Black => sum.add_for_enemy(term, entry, times),
        });
        sum
    }

    /// White's lead in the middlegame and in the endgame, before the winning terms.
    #[inline]
    pub fn leads(&self) -> [i64; 2] {
        let plain = self.totals.plain.phases();
        let white = self.totals.danger[0].phases();
        let black = self.totals.danger[1].phases();
        let worth = |danger: i32| i64::from(danger.max(0)).pow(2) / i64::from(DANGER_SCALE);
        let lead =
            |phase: usize| i64::from(plain[phase]) + worth(white[phase]) - worth(black[phase]);
        [lead(0), lead(1)]
    }

    #[inline(always)]
    pub fn taper(&self, board: &Board) -> Taper {
        Taper::of(board, self.leads()[1])
    }

    /// The value in centipawns, from the mover's side.
    #[inline(always)]
    pub fn to_mover(&self, board: &Board) -> i32 {
        let leads = self.leads();
        let scaled_lead = |phase: usize| {
            let leader = usize::from(leads[phase] < 0);
            let parts = WHOLE_LEAD + self.totals.winning[leader].phases()[phase];
            leads[phase] * i64::from(parts.max(LEAST_LEAD)) / i64::from(WHOLE_LEAD)
        };
        let blended = self.taper(board).blend([scaled_lead(0), scaled_lead(1)]);
        (blended + mating_drive(board)) * board.turn.sign()
    }
}

impl WeightedSum<'_> {
    #[inline(always)]
    fn weight(&self, term: Term, entry: usize) -> i64 {
        debug_assert!(entry < term.shape().len());
        self.weights[term.weights().start + entry].0
    }

    /// The total that a term adds to, for the side being counted.
    #[inline(always)]
    const fn total(&mut self, term: Term) -> &mut i64 {
        match term.part() {
            Part::Plain => &mut self.totals.plain.0,
            Part::Danger => &mut self.totals.danger[0].0,
            Part::Winning => &mut self.totals.winning[0].0,
        }
    }
}

impl TermSink for WeightedSum<'_> {
    #[inline(always)]
    fn add(&mut self, term: Term, entry: usize, times: i32) {
        *self.total(term) += self.weight(term, entry) * i64::from(times);
    }

    /// With a product, the compiler would branch on a condition that no processor can guess.
    #[inline(always)]
    fn add_if(&mut self, term: Term, entry: usize, holds: bool) {
        *self.total(term) += self.weight(term, entry) * std::hint::black_box(i64::from(holds));
    }

    #[inline(always)]
    fn change_sides(&mut self) {
        self.totals.plain.0 = -self.totals.plain.0;
        self.totals.danger.swap(0, 1);
        self.totals.winning.swap(0, 1);
    }
}
