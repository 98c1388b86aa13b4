//! Whole games: matches, their openings, and replays of recorded ones.

pub(crate) mod replay;
pub(crate) mod weights_file;
