//! What a search found.

use std::time::Duration;

use super::general::{TreeNumber, Units, Window};
use crate::eval::Value;
use crate::rules::Move;
use crate::support::named::named;

/// A move with its value and the play expected after it.
///
/// ```
/// use chessbyte::{Engine, Game, Limits, Settings};
///
/// let mut limits = Limits::depth(2);
/// limits.lines = 3;
/// let lines = Engine::new(Settings::default())?.search(&Game::default(), &limits).lines;
/// assert!(lines.len() == 3 && lines[0].value >= lines[2].value);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// The moves. There are none only when the game is over.
    pub moves: Vec<Move>,
    /// From the side of the root's mover.
    pub value: Value,
    /// The value as UCI shows it. It means nothing when the value is a mate.
    pub centipawns: i32,
    /// Whether the value is exact. It may not be where a limit cut its depth short.
    pub bound: Bound,
    /// The tree that gave the line, if any did.
    pub(crate) tree: Option<TreeNumber>,
    /// Whether the value is a mate that a search of all moves has not borne out.
    pub(crate) is_doubtful: bool,
}

impl Line {
    /// A line with an exact value, that no tree gave.
    pub(crate) fn exact(moves: Vec<Move>, value: Value, units: Units) -> Self {
        let centipawns = units.centipawns(value);
        Self { moves, value, centipawns, bound: Bound::Exact, tree: None, is_doubtful: false }
    }

    /// The moves to mate, as [`Value::mate`] gives them, unless the mate is in doubt.
    pub(crate) fn sure_mate(&self) -> Option<i32> {
        if self.is_doubtful { None } else { self.value.mate() }
    }
}

/// What a [`Line`]'s value says of the true one at that depth.
///
/// ```
/// use chessbyte::{Bound, Engine, Game, Limits, Settings};
///
/// let report = Engine::new(Settings::default())?.search(&Game::default(), &Limits::depth(3));
/// assert_eq!(report.lines[0].bound, Bound::Exact);
/// # Ok::<(), chessbyte::OutOfMemory>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Bound {
    /// The value is the true one.
    Exact,
    /// The true one is at least this.
    Lower,
    /// The true one is at most this.
    Upper,
}

named! {
    /// What the best move of a report rests on.
    #[derive(Default)]
    pub enum Basis: "basis" {
        /// The scheme's search found it best.
        #[default]
        Search = "search",
        /// The search was stopped before it had valued any move.
        FirstGuess = "first-guess",
        /// A depth that was cut short had seen the best move so far lose.
        Substitute = "substitute",
        /// Every quiet move draws by the fifty-move rule, and this is the best if nobody claims that.
        FiftiethMove = "fiftieth-move",
        /// The search was cut short, and this move mates at once.
        MateInOne = "mate-in-one",
        /// Tables of the ending have taken over from the scheme.
        Finish = "finish",
    }
}

/// How a search in rounds (§6) came to its move.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rounds {
    /// How many rounds were searched, the open window after the fourth included.
    pub count: u8,
    /// The last round's bounds.
    pub window: Window,
    /// The root's moves that the last round searched.
    pub searched: Vec<Move>,
}

impl Rounds {
    /// After so many rounds the original stopped without a move.
    pub const LIMIT: u8 = 4;

    pub const UNSETTLED: &str = "unsettled after four rounds, where the original stopped without a move; finished with an open window";

    pub const fn is_unsettled(&self) -> bool {
        self.count > Self::LIMIT
    }
}

pub fn per_second(nodes: u64, elapsed: Duration) -> u64 {
    (nodes as f64 / elapsed.as_secs_f64().max(1e-6)) as u64
}

/// The result of a search.
///
/// ```
/// use chessbyte::{Engine, Game, Limits, Settings, Value};
///
/// let game = Game::new("7k/8/6K1/8/8/8/8/R7 w - -".parse()?);
/// let report = Engine::new(Settings::default())?.search(&game, &Limits::depth(2));
/// assert_eq!((report.depth, report.value().and_then(Value::mate)), (2, Some(1)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The move to play, unless there is no legal one.
    pub best: Option<Move>,
    /// The lines, the best move's first. If the search ended before it had valued any move, there is
    /// one of depth 0, with a static value.
    pub lines: Vec<Line>,
    /// The depth constant of the lines.
    pub depth: u8,
    /// How many positions the search entered, at all depths together.
    pub nodes: u64,
    /// How long the search took.
    pub elapsed: Duration,
    /// Under `m-20`, about how long the M-20 would have taken over the best move's search.
    pub m20_time: Option<Duration>,
    /// The moves that the M-20 would have made, illegal ones included.
    pub(crate) m20_moves: u64,
    /// The move that the scheme plays when one line is asked for, if another line came out better.
    pub(crate) own_choice: Option<Move>,
    /// In a search for a mate: there is none in so many moves.
    pub(crate) ruled_out_mates: u8,
    /// The longest line entered, in plies.
    pub(crate) longest_line: usize,
    /// How full the table is, in thousandths.
    pub(crate) table_fill: u16,
    pub(crate) rounds: Option<Rounds>,
    pub(crate) basis: Basis,
    /// Whether the lines come from a depth that was cut short.
    pub(crate) is_partial: bool,
    /// If they do: the tree that gave the best line of the last finished depth.
    pub(crate) last_finished: Option<TreeNumber>,
}

impl Report {
    /// The best move's value.
    pub fn value(&self) -> Option<Value> {
        self.lines.first().map(|line| line.value)
    }

    /// The move with which the first line starts.
    pub(super) fn first_move(&self) -> Option<Move> {
        self.lines.first()?.moves.first().copied()
    }

    /// Whether the best move mates in so many moves or fewer.
    pub(crate) fn mates_within(&self, moves: u8) -> bool {
        self.value().and_then(Value::mate).is_some_and(|mate| (1..=moves.into()).contains(&mate))
    }

    pub(crate) fn nodes_per_second(&self) -> u64 {
        per_second(self.nodes, self.elapsed)
    }
}
