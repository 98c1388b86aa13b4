//! The extended scheme's evaluation, in centipawns: every index of §5, and the classical terms.
//!
//! It is made of named counts and their weights, so `eval` can list them and `tune` can fit them.

mod balance;
mod chances;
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
mod views;
mod weights;

pub(crate) use endgame::{Stage, mating_drive};
use ledger::Forwarded;
pub(crate) use ledger::Ledger;
pub(crate) use shares::shares;
pub(crate) use structures::Structures;
use sum::Sum;
pub(crate) use sum::{DANGER_SCALE, LEAST_LEAD, WHOLE_LEAD};
pub(crate) use terms::{Part, Term};
use views::Views;
pub(crate) use weights::{Overrides, Staged, TermWeights};

use crate::rules::{Board, Color};

/// Gives `take` each side's count of each entry. One copy serves all callers that are in no hurry.
pub(crate) fn count_terms(board: &Board, take: &mut dyn FnMut(Color, Term, usize, i32)) {
    count_into(board, &mut Forwarded(Color::White, take));
}

#[inline(always)]
pub(crate) fn count_into(board: &Board, ledger: &mut impl Ledger) {
    let mut views = Views::of(board);
    views.count_material(ledger);
    views.count_structure(ledger);
    views.count_the_rest(ledger);
}

/// The static value in centipawns, from the mover's side.
pub(crate) fn evaluate(board: &Board, weights: &TermWeights) -> i32 {
    Sum::of(board, weights).to_mover(board)
}
