//! What the solver answers.

use std::fmt;

use super::budget::{Exhausted, megabytes_for};
use super::claim::Rank;
use super::extract::Exhibit;
use super::model::Model;
use super::tables::Need;
use crate::rules::{Color, Game, Move, Position};
use crate::support::named::named;

named! {
    pub enum Means: "method" {
        Tables = "tables",
        ProofSearch = "proof-search",
        Graph = "graph",
    }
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
    /// Otherwise there may be a quicker way.
    pub(crate) quickest: bool,
    /// Moves that keep the result, the best first.
    pub keeping: Vec<Move>,
    /// Whether those are all such moves.
    pub all_keeping: bool,
    /// All the first moves that win as quickly as any, if they were asked for and found.
    pub(crate) keys: Option<Vec<Move>>,
    /// The quickest win against the longest defence, or some play that keeps a draw.
    pub line: Vec<Move>,
    /// Where the tables find one that differs from the main line.
    pub(crate) sharpest_line: Option<Vec<Move>>,
    pub(crate) method: Means,
    pub(crate) positions: u64,
    pub(crate) model: Option<Result<Model, Exhausted>>,
    pub(crate) exhibit: Option<Result<Exhibit, Exhausted>>,
}

impl Solution {
    /// The winner's moves to mate, or to the end of an aim, where they are known to be the fewest.
    pub fn mate(&self) -> Option<u32> {
        self.plies.filter(|_| self.quickest).map(|plies| plies.div_ceil(2).into())
    }

    /// The strategy, if [`Solver::with_models`](crate::Solver::with_models) asked for it and it
    /// fitted the time and the memory.
    pub fn model(&self) -> Option<&Model> {
        self.model.as_ref()?.as_ref().ok()
    }

    /// Whether tables could add nothing.
    pub(crate) fn is_whole(&self) -> bool {
        self.quickest
            && self.all_keeping
            && self.model.as_ref().is_none_or(Result::is_ok)
            && self.exhibit.as_ref().is_none_or(Result::is_ok)
    }

    /// After how many plies of a win's main line the loser could claim a draw by the fifty-move rule.
    pub(crate) fn fifty_move_ply(&self, root: &Position) -> Option<usize> {
        let mut game = Game::new(*root);
        self.line.iter().try_for_each(|&mv| game.play(mv)).ok().and(self.winner)?;
        let (_, before_the_end) = game.positions().split_last()?;
        before_the_end.iter().position(|position| position.halfmove_clock() >= 100)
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
    /// Before any work.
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
    /// If there is no folder for them, and one would help.
    megabytes_with_tables: Option<usize>,
}

impl Shortfall {
    pub fn of(need: Need, has_folder: bool) -> Self {
        let [all, kept] = [need.in_memory, need.with_folder].map(megabytes_for);
        Self {
            megabytes: if has_folder { kept } else { all },
            megabytes_with_tables: Some(kept).filter(|_| !has_folder && kept < all),
        }
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "its tables need --memory {}", self.megabytes)?;
        self.megabytes_with_tables
            .iter()
            .try_for_each(|kept| write!(f, ", or --memory {kept} with --tables FOLDER"))
    }
}
