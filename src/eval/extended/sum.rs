//! How the weighted counts make a value.

use std::ops::AddAssign;

use super::count_terms;
use super::endgame::{Stage, mating_drive};
use super::ledger::Ledger;
use super::terms::{Part, Term};
use super::weights::{Staged, TermWeights};
use crate::rules::{Board, Color};

/// A side's danger to the enemy king is worth its square over this, in centipawns.
pub(crate) const DANGER_SCALE: i32 = 512;
/// The winning terms count in so many parts of a lead.
pub(crate) const WHOLE_LEAD: i32 = 128;
/// They leave at least so many.
pub(crate) const LEAST_LEAD: i32 = 8;

#[derive(Clone)]
pub struct Sum<'a> {
    weights: &'a [Staged; Term::WEIGHTS],
    pub totals: Totals,
}

#[derive(Clone, Copy, Default)]
pub struct Totals {
    /// White's less Black's.
    pub plain: Staged,
    /// By colour.
    pub danger: [Staged; 2],
    pub winning: [Staged; 2],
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

impl<'a> Sum<'a> {
    #[inline]
    pub fn new(weights: &'a TermWeights) -> Self {
        Self { weights: &weights.0, totals: Totals::default() }
    }

    /// Of all the terms.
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
        let (plain, white, black) = (
            self.totals.plain.parts(),
            self.totals.danger[0].parts(),
            self.totals.danger[1].parts(),
        );
        let worth = |danger: i32| i64::from(danger.max(0)).pow(2) / i64::from(DANGER_SCALE);
        let lead =
            |stage: usize| i64::from(plain[stage]) + worth(white[stage]) - worth(black[stage]);
        [lead(0), lead(1)]
    }

    #[inline(always)]
    pub fn stage(&self, board: &Board) -> Stage {
        Stage::of(board, self.leads()[1])
    }

    /// In centipawns.
    #[inline(always)]
    pub fn to_mover(&self, board: &Board) -> i32 {
        let leads = self.leads();
        let counted = |stage: usize| {
            let change = self.totals.winning[usize::from(leads[stage] < 0)].parts()[stage];
            leads[stage] * i64::from((WHOLE_LEAD + change).max(LEAST_LEAD)) / i64::from(WHOLE_LEAD)
        };
        (self.stage(board).blend([counted(0), counted(1)]) + mating_drive(board))
            * board.turn.sign()
    }
}

impl Ledger for Sum<'_> {
    #[inline(always)]
    fn add(&mut self, term: Term, entry: usize, times: i32) {
        debug_assert!(entry < term.shape().len());
        let weighted = self.weights[term.weights().start + entry].0 * i64::from(times);
        match term.part() {
            Part::Plain => self.totals.plain.0 += weighted,
            Part::Danger => self.totals.danger[0].0 += weighted,
            Part::Winning => self.totals.winning[0].0 += weighted,
        }
    }

    #[inline(always)]
    fn change_sides(&mut self) {
        self.totals.plain.0 = -self.totals.plain.0;
        self.totals.danger.swap(0, 1);
        self.totals.winning.swap(0, 1);
    }
}
