//! Whole games: matches, their openings, replays of recorded ones, and tuning by self-play.

#[cfg(feature = "cli")]
pub(crate) mod browser;
pub(crate) mod contest;
#[cfg(feature = "cli")]
pub(crate) mod generate;
pub(crate) mod matches;
pub(crate) mod openings;
pub(crate) mod player;
#[cfg(feature = "cli")]
pub(crate) mod replay;
pub(crate) mod score;
mod spec_error;
pub(crate) mod sprt;
#[cfg(feature = "cli")]
pub(crate) mod tune;
pub(crate) mod weights_file;

pub use contest::Adjudication;
pub use matches::{Match, MatchError, MatchFile, Standing};
pub use player::Player;
pub use score::{Score, Strength};
pub use spec_error::SpecError;
pub use sprt::{Hypothesis, Sprt};
