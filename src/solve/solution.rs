//! What the solver answers.

use std::fmt;

use super::budget::{Exhausted, megabytes_for};
use super::claim::Rank;
use super::extract::Printout;
use super::model::Model;
use super::tables::MemoryNeed;
use crate::rules::{Color, Move, Position};
use crate::support::named::named;

named! {
    pub enum ProofMethod: "method" {
        Tables = "tables",
        ProofSearch = "proof-search",
        Graph = "graph",
    }
}

/// Who wins with best play, and how soon.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct GameValue {
    /// None for a draw.
    pub winner: Option<Color>,
    /// The plies to mate, or to the end of the aim, where there is such an end.
    pub plies: Option<Rank>,
    /// Whether the plies are known to be the fewest.
    pub quickest: bool,
}

impl GameValue {
    /// The winner's moves, where they are known to be the fewest.
    pub fn mate(self) -> Option<Rank> {
        if self.quickest { self.mate_at_most() } else { None }
    }

    /// The winner's moves by the way that was found.
    pub fn mate_at_most(self) -> Option<Rank> {
        Some(self.plies?.div_ceil(2))
    }
}

/// The point in a win's main line at which the loser could claim a draw by the fifty-move rule.
#[derive(Clone, Copy)]
pub struct FiftyMoveDraw {
    pub ply: usize,
    /// The move that completes the fifty, and the position before it. None at the root.
    pub last_move: Option<(Position, Move)>,
}

/// A proved result.
///
/// ```
/// # use std::time::Duration;
/// # use chessbyte::Solver;
/// let mut solver = Solver::new(Duration::from_secs(60), 100);
/// let solution = solver.solve(&"7k/8/6K1/8/8/8/8/R7 w - -".parse()?)?;
/// assert_eq!((solution.mate(), solution.line[0].to_string()), (Some(1), "a1a8".to_owned()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Solution {
    /// None for a draw.
    pub winner: Option<Color>,
    /// The plies to mate, or to the end of the aim, where there is such an end.
    pub(crate) plies: Option<Rank>,
    /// Whether the plies are known to be the fewest.
    pub(crate) quickest: bool,
    /// Moves that keep the result, the best first.
    pub keeping: Vec<Move>,
    /// Whether `keeping` has all such moves.
    pub all_keeping: bool,
    /// All the first moves that win as quickly as any, if they were asked for and found.
    pub(crate) keys: Option<Vec<Move>>,
    /// The quickest win against the longest defence, or some play that keeps a draw.
    pub line: Vec<Move>,
    /// The line of the sharpest defence, where the tables find one that is not the main line.
    pub(crate) sharpest_line: Option<Vec<Move>>,
    pub(crate) method: ProofMethod,
    pub(crate) positions: u64,
    pub(crate) model: Option<Result<Model, Exhausted>>,
    pub(crate) printout: Option<Result<Printout, Exhausted>>,
}

impl Solution {
    /// The winner's moves to mate, or to the end of an aim, where they are known to be the fewest.
    pub fn mate(&self) -> Option<u32> {
        self.value().mate().map(u32::from)
    }

    pub(crate) const fn value(&self) -> GameValue {
        GameValue { winner: self.winner, plies: self.plies, quickest: self.quickest }
    }

    /// The strategy, if [`Solver::with_models`](crate::Solver::with_models) asked for it and it
    /// fitted the time and the memory.
    pub fn model(&self) -> Option<&Model> {
        self.model.as_ref()?.as_ref().ok()
    }

    /// Whether tables could add nothing.
    pub(crate) fn is_complete(&self) -> bool {
        self.quickest
            && self.all_keeping
            && self.model.as_ref().is_none_or(Result::is_ok)
            && self.printout.as_ref().is_none_or(Result::is_ok)
    }

    pub(crate) fn fifty_move_draw(&self, root: &Position) -> Option<FiftyMoveDraw> {
        // Only a win can be spoiled by the rule.
        self.winner?;
        let mut position = *root;
        let mut last_move = None;
        for (ply, &mv) in self.line.iter().enumerate() {
            if position.halfmove_clock() >= 100 {
                return Some(FiftyMoveDraw { ply, last_move });
            }
            last_move = Some((position, mv));
            position = position.after(mv);
        }
        None
    }
}

/// A position that was not solved within the time and the memory.
///
/// ```
/// use chessbyte::{Position, Solver};
///
/// let unknown = Solver::new(std::time::Duration::ZERO, 100).solve(&Position::start()).unwrap_err();
/// assert_eq!(unknown.to_string(), "the result is unknown: the time ran out");
/// ```
#[derive(Debug, thiserror::Error)]
#[error("the result is unknown: {cause}")]
pub struct Unknown {
    pub(crate) cause: Exhausted,
    /// Nothing can be forced within so many plies.
    pub(crate) plies_searched: Rank,
    pub(crate) graph_positions: usize,
    pub(crate) tables: usize,
    pub(crate) shortfall: Option<Shortfall>,
}

impl Unknown {
    /// What is known before any work.
    pub(crate) const fn new() -> Self {
        Self {
            cause: Exhausted::Time,
            plies_searched: 0,
            graph_positions: 0,
            tables: 0,
            shortfall: None,
        }
    }
}

/// The megabytes that a position's tables need, which the budget has not got.
#[derive(Debug, Clone, Copy, serde::Serialize)]
pub(crate) struct Shortfall {
    megabytes: usize,
    /// The need with a folder for the tables, if there is none and one would help.
    megabytes_with_tables: Option<usize>,
}

impl Shortfall {
    pub fn of(need: MemoryNeed, has_folder: bool) -> Self {
        let in_memory = megabytes_for(need.in_memory);
        let with_folder = megabytes_for(need.with_folder);
        if has_folder {
            return Self { megabytes: with_folder, megabytes_with_tables: None };
        }
        let would_help = with_folder < in_memory;
        Self { megabytes: in_memory, megabytes_with_tables: would_help.then_some(with_folder) }
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "its tables need --memory {}", self.megabytes)?;
        if let Some(megabytes) = self.megabytes_with_tables {
            write!(f, ", or --memory {megabytes} with --tables FOLDER")?;
        }
        Ok(())
    }
}
