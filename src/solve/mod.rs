//! Solving positions with branching-time logic. `docs/solver.md` says what can be solved.
//!
//! [`logic`] and [`model`] are the language and the file format. The solvers ([`tables`], [`prover`],
//! [`graph`]) find strategies; [`check`] judges a model, and imports none of them.

mod budget;
pub(crate) mod check;
mod claim;
pub(crate) mod extract;
mod graph;
mod lines;
pub(crate) mod logic;
pub(crate) mod model;
mod moves;
mod proved;
mod prover;
mod solution;
mod solver;
pub(crate) mod stipulation;
mod strategy;
pub(crate) mod tables;
#[cfg(test)]
mod tests;
mod variations;

pub(crate) use budget::{Budget, Exhausted, Notice};
pub use check::ModelFault;
pub use logic::{Aim, SyntaxError as AimError};
pub use model::Model;
pub(crate) use moves::SolvedMove;
pub(crate) use proved::Extras;
pub(crate) use solution::{FiftyMoveDraw, GameValue, ProofMethod, Shortfall};
pub use solution::{Solution, Unknown};
pub use solver::Solver;
