//! Tunes the extended scheme by its own games: the evaluation's weights, and the search's dials.

mod fit;
mod games;
mod journal;
mod model;
mod recipe;
mod sample;
mod set;
mod spsa;

pub use journal::{Journal, RunIdentity};
pub use recipe::Recipe;
pub use set::{Fit, PositionSet};
pub use spsa::DialTuning;
