//! What a search found.

use std::time::Duration;

use super::Window;
use crate::eval::Value;
use crate::rules::Move;

/// A move with its value and the play expected after it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// The moves. There are none only when the game is over.
    pub moves: Vec<Move>,
    /// From the side of the root's mover.
    pub value: Value,
    /// The value as UCI shows it. It means nothing when the value is a mate.
    pub centipawns: i32,
}

/// The result of a search.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The move to play, unless there is no legal one.
    pub best: Option<Move>,
    /// The lines, the best move's first. Empty if the search ended before it had valued any move.
    pub lines: Vec<Line>,
    /// The depth constant of the lines.
    pub depth: u8,
    /// How many positions the search entered, at all depths together.
    pub nodes: u64,
    /// How long it took.
    pub elapsed: Duration,
    /// The longest line entered, in plies.
    pub(crate) longest_line: usize,
    /// How full the table is, in thousandths.
    pub(crate) table_fill: u16,
    pub(crate) rounds: Option<Rounds>,
}

impl Report {
    /// The best move's value.
    pub fn value(&self) -> Option<Value> {
        self.lines.first().map(|line| line.value)
    }

    pub(crate) fn nodes_per_second(&self) -> u64 {
        (self.nodes as f64 / self.elapsed.as_secs_f64().max(1e-6)) as u64
    }
}

/// How an active scheme came to its move.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Rounds {
    /// How many rounds were searched, the open window after the fourth included.
    pub count: u8,
    /// The last round's bounds.
    pub window: Window,
    /// The root's moves that the last round searched.
    pub searched: Vec<Move>,
}

impl Rounds {
    /// After so many the original stopped without a move.
    pub const LIMIT: u8 = 4;

    pub const UNSETTLED: &str = "unsettled after four rounds, where the original stopped without a move; finished with an open window";

    pub const fn is_unsettled(&self) -> bool {
        self.count > Self::LIMIT
    }
}
