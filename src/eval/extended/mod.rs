//! The extended scheme's evaluation, in centipawns: every index of §5, and the classical terms.
//!
//! It is made of named counts and their weights, so `eval` can list them and `tune` can fit them.
//! `terms` declares the terms, `counting` calls the modules that count them, and `sum` makes a value
//! of the counts.

mod attacked_man;
mod attacks;
mod cache;
mod contributions;
mod counting;
mod endgame;
mod king;
mod material;
mod mobility;
mod passed;
mod pawns;
mod pieces;
mod shape;
mod sum;
mod terms;
#[cfg(test)]
mod tests;
mod threats;
mod weights;
mod winning;

pub(crate) use cache::EvalCache;
pub(crate) use contributions::contributions;
pub(crate) use counting::count_into;
pub(crate) use endgame::{Taper, mating_drive};
pub(crate) use sum::{DANGER_SCALE, LEAST_LEAD, WHOLE_LEAD, evaluate};
pub(crate) use terms::{Group, Part, Term, TermSink};
pub(crate) use weights::{Tapered, TermOverrides, TermWeights};
