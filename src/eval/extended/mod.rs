//! The extended scheme's evaluation, in centipawns: every index of §5, and the classical terms.
//!
//! It is a weighted sum of named counts, so `eval` can list them and `tune` can fit them.

mod endgame;
mod king;
mod pawns;
mod pieces;
mod survey;
mod terms;
#[cfg(test)]
mod tests;
mod threats;
mod weights;

pub(crate) use endgame::{Stage, mating_drive};
use survey::Survey;
pub(crate) use terms::{Ledger, Shape, Term};
pub(crate) use weights::{Overrides, Staged, TermWeights};

use crate::rules::{Board, Color};

/// Counts every term for both sides. One copy serves all callers that are in no hurry.
pub(crate) fn count_terms(board: &Board, mut ledger: &mut dyn Ledger) {
    count_into(board, &mut ledger);
}

impl Ledger for &mut dyn Ledger {
    fn add(&mut self, color: Color, term: Term, entry: usize, times: i32) {
        (**self).add(color, term, entry, times);
    }
}

#[inline(always)]
fn count_into(board: &Board, ledger: &mut impl Ledger) {
    let mut survey = Survey::of_pawns_and_kings(board);
    ledger.add(board.turn, Term::Tempo, 0, 1);
    // Each call has a constant colour, so the code is specialised for it.
    pieces::count(board, Color::White, &mut survey, ledger);
    pieces::count(board, Color::Black, &mut survey, ledger);
    count_with_all_masks(board, Color::White, &survey, ledger);
    count_with_all_masks(board, Color::Black, &survey, ledger);
}

#[inline(always)]
fn count_with_all_masks(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    pawns::count(board, us, survey, ledger);
    threats::count(board, us, survey, ledger);
    king::count(board, us, survey, ledger);
}

/// White's terms less Black's.
pub(crate) struct Sum<'a> {
    weights: &'a [Staged; Term::WEIGHTS],
    pub total: Staged,
}

impl<'a> Sum<'a> {
    pub fn new(weights: &'a TermWeights) -> Self {
        Self { weights: &weights.0, total: Staged::default() }
    }
}

impl Ledger for Sum<'_> {
    #[inline(always)]
    fn add(&mut self, color: Color, term: Term, entry: usize, times: i32) {
        debug_assert!(entry < term.shape().len());
        self.total.0 +=
            self.weights[term.weights().start + entry].0 * i64::from(times * color.sign());
    }
}

/// The static value in centipawns, from the mover's side.
#[inline(always)]
pub(crate) fn evaluate(board: &Board, weights: &TermWeights) -> i32 {
    let mut sum = Sum::new(weights);
    count_into(board, &mut sum);
    let stage = Stage::of(board, sum.total);
    (stage.blend(sum.total) + mating_drive(board)) * board.turn.sign()
}
