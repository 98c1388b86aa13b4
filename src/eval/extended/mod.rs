//! The extended scheme's evaluation, in centipawns: every index of §5, and the classical terms.
//!
//! It is made of named counts and their weights, so `eval` can list them and `tune` can fit them.

mod balance;
mod endgame;
mod king;
mod ledger;
mod passed;
mod pawns;
mod pieces;
mod prospects;
mod shape;
mod shares;
mod structures;
mod sum;
mod survey;
mod terms;
#[cfg(test)]
mod tests;
mod threats;
mod weights;

pub(crate) use endgame::{Stage, mating_drive};
pub(crate) use ledger::Ledger;
pub(crate) use shares::shares;
pub(crate) use structures::Structures;
use sum::Sum;
pub(crate) use sum::{DANGER_SCALE, LEAST_LEAD, WHOLE_LEAD};
use survey::Survey;
pub(crate) use terms::{Part, Term};
pub(crate) use weights::{Overrides, Staged, TermWeights};

use crate::rules::{Board, Color};

/// Counts every term for both sides. One copy serves all callers that are in no hurry.
pub(crate) fn count_terms(board: &Board, mut ledger: &mut dyn Ledger) {
    count_into(board, &mut ledger);
}

#[inline(always)]
pub(crate) fn count_into(board: &Board, ledger: &mut impl Ledger) {
    let survey = Survey::of_pawns_and_kings(board);
    count_structure(board, &survey, ledger);
    count_the_rest(board, survey, ledger);
}

/// The terms that depend on the pawns and kings alone.
#[inline(always)]
fn count_structure(board: &Board, survey: &Survey, ledger: &mut impl Ledger) {
    #[inline(always)]
    fn count(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
        pawns::count(board, us, survey, ledger);
        passed::count_places(board, us, survey, ledger);
        king::count_cover(board, us, ledger);
        king::count_pawns_near(board, us, ledger);
        balance::count_chances_of_pawns(board, us, survey, ledger);
    }
    // Each call has a constant colour, so the code is specialised for it.
    count(board, Color::White, survey, ledger);
    count(board, Color::Black, survey, ledger);
}

#[inline(always)]
fn count_the_rest(board: &Board, mut survey: Survey, ledger: &mut impl Ledger) {
    #[inline(always)]
    fn count_with_all_masks(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
        passed::count_ways(board, us, survey, ledger);
        pieces::count_room(board, us, survey, ledger);
        balance::count_company(board, us, ledger);
        balance::count_chances_of_pieces(board, us, survey, ledger);
        threats::count(board, us, survey, ledger);
        king::count(board, us, survey, ledger);
    }
    ledger.add(board.turn, Term::Tempo, 0, 1);
    pieces::count(board, Color::White, &mut survey, ledger);
    pieces::count(board, Color::Black, &mut survey, ledger);
    count_with_all_masks(board, Color::White, &survey, ledger);
    count_with_all_masks(board, Color::Black, &survey, ledger);
}

/// The static value in centipawns, from the mover's side.
pub(crate) fn evaluate(board: &Board, weights: &TermWeights) -> i32 {
    let mut sum = Sum::new(weights);
    count_terms(board, &mut sum);
    sum.to_mover(board)
}
