//! "Why not this move?", for the viewer, the commands and the library alike.
//!
//! A [`Place`] is a node with its surroundings. [`fate`] finds what became of a move there,
//! [`verdict`] adds what further work shows, and [`words`] puts it in sentences.

mod answer;
#[cfg(feature = "cli")]
pub(crate) mod diff;
mod differences;
mod fate;
mod phrases;
mod place;
mod setting;
mod spoils;
mod summary;
pub(crate) mod terms;
#[cfg(test)]
mod tests;
mod tree;
mod verdict;
mod words;

pub use answer::{Answer, QuestionError, Reason};
pub(crate) use phrases::Phrases;
pub(crate) use place::Place;
pub(crate) use setting::Setting;
pub(crate) use tree::Tree;
pub(crate) use verdict::{Effort, Verdict};
