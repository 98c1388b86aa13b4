//! The general scheme (§7), and the model games that plug into it.
//!
//! [`general`] is the one alpha-beta loop. [`forced`], [`absolute`], [`active`], [`extended`]
//! and [`root`] are model games: each says which moves a node allows and what a final node is worth. [`engine`] runs
//! them at growing depths.

mod absolute;
mod active;
mod clock;
mod deepening;
mod engine;
mod exchange;
mod extended;
mod forced;
mod general;
mod limits;
mod lines;
pub(crate) mod observer;
mod ordering;
mod parallel;
mod parameters;
mod path;
mod picker;
mod readings;
mod report;
mod root;
mod searcher;
mod settings;
pub(crate) mod table;
#[cfg(test)]
mod tests;
mod window;

pub(crate) use active::Explanation;
pub(crate) use clock::{Clock, Control};
pub use engine::Engine;
pub(crate) use engine::Hooks;
pub use limits::Limits;
pub use parameters::{Parameters, ParametersError};
pub(crate) use report::Rounds;
pub use report::{Line, Report};
pub use settings::{Forced, Scheme, Settings};
pub(crate) use window::Window;

/// The largest depth constant.
pub(crate) const MAX_DEPTH: u8 = 64;

/// No line is longer. One that gets here, which takes endless checks, counts as a draw.
pub(crate) const MAX_PLY: usize = 127;

/// Every man but the kings.
const MOST_CAPTURES: usize = 30;
