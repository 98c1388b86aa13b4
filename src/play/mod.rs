//! Whole games: matches, their openings, and replays of recorded ones.

#[cfg(feature = "cli")]
pub(crate) mod annotate;
pub(crate) mod contest;
pub(crate) mod crosstable;
#[cfg(feature = "cli")]
pub(crate) mod generate;
pub(crate) mod matches;
pub(crate) mod openings;
pub(crate) mod player;
#[cfg(feature = "cli")]
pub(crate) mod ratings;
#[cfg(feature = "cli")]
pub(crate) mod replay;
#[cfg(feature = "cli")]
pub(crate) mod replay_plan;
pub(crate) mod schedule;
pub(crate) mod score;
mod spec_error;
pub(crate) mod sprt;
#[cfg(feature = "cli")]
pub(crate) mod suite;
pub(crate) mod weights_file;

pub use contest::Adjudication;
pub use matches::{Match, MatchError, MatchFile, Standing};
pub use player::Player;
pub use score::{Score, Strength};
pub use spec_error::SpecError;
pub use sprt::{Hypothesis, Sprt};
