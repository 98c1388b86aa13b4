//! When a search ends, and what it is asked for.

use std::time::Duration;

use super::clock::Clock;
use crate::rules::Move;

/// The limits of one search. It ends at the first that is reached.
///
/// With none set it runs to depth 64, which is to say for ever.
///
/// ```
/// use chessbyte::{Engine, Game, Limits, Settings};
///
/// let mut limits = Limits::depth(20);
/// limits.nodes = Some(5_000);
/// assert_eq!(Engine::new(Settings::default())?.search(&Game::default(), &limits).nodes, 5_000);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The depth constant, in plies, from 1 to 64.
    pub depth: Option<u8>,
    /// The most positions to enter. Exact on one thread.
    pub nodes: Option<u64>,
    /// The time to take.
    pub time: Option<Duration>,
    /// How many of the best moves get a value and a line; 0 counts as 1.
    pub lines: usize,
    /// If not empty, the only moves to consider.
    pub moves: Vec<Move>,
    /// The game clock, from which the search sets its own time.
    pub clock: Option<Clock>,
    /// Looks for a mate in so many moves, and for nothing else.
    pub(crate) mate: Option<u8>,
}

impl Limits {
    /// A search to a fixed depth.
    pub fn depth(plies: u8) -> Self {
        Self { depth: Some(plies), ..Self::default() }
    }
}
