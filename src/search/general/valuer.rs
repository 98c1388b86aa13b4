//! What the root asks of the game that is played below it.

use super::alpha_beta::{Child, ModelGame, Node};
use super::observer::Observer;
use super::searcher::Searcher;
use super::window::Window;
use crate::eval::Value;
use crate::rules::Move;
use crate::search::vocabulary::Purpose;

/// A model game that can value any one move, so that the root may choose the moves and windows.
pub trait Valuer<M>: ModelGame<M> + Sync {
    /// Whether a move has one value at a depth, however it is searched. Ties then mean something.
    const EXACT: bool;

    /// The value to its mover of a move made at `ply`.
    fn value_of(
        self,
        search: &mut Searcher<impl Observer, M>,
        child: &Child,
        purpose: Purpose,
        ply: usize,
        window: Window,
    ) -> Value;

    /// Whether other threads are free to help with this game's node.
    fn can_share(self, _search: &Searcher<impl Observer, M>) -> bool {
        false
    }

    /// Scouts moves on all threads until one beats its `bar`, by default the node's lower bound.
    fn scout_together(
        self,
        _search: &mut Searcher<impl Observer, M>,
        _node: &mut Node,
        moves: &[Move],
        _bar: impl Fn(Move) -> Option<Value> + Sync,
    ) -> Scouting {
        Scouting { passed: Vec::new(), unscouted: moves.to_vec() }
    }
}

/// The moves that scouting has not ruled out, in their first order.
#[derive(Default)]
pub struct Scouting {
    /// These beat their bound, and need a search with the whole window.
    pub passed: Vec<Move>,
    /// These were not reached before one passed.
    pub unscouted: Vec<Move>,
}
