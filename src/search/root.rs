//! The root as a model game: it keeps the best few moves, each with its value and line.

use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Continue};

use super::Window;
use super::general::{Child, ModelGame, Node};
use super::observer::{End, GameKind, Observer, Purpose};
use super::searcher::Searcher;
use crate::eval::Value;
use crate::rules::Move;

/// A model game that can value any one move, so that the root may choose the moves and windows.
pub(super) trait Scheme: ModelGame + Sync {
    /// Whether a move has one value at a depth, however it is searched. Ties then mean something.
    const EXACT: bool;

    /// The value to its mover of a move made at `ply`.
    fn value_of(
        self,
        search: &mut Searcher<impl Observer>,
        child: &Child,
        purpose: Purpose,
        ply: usize,
        window: Window,
    ) -> Value;
}

#[derive(Clone, Copy)]
pub(super) struct Root<S>(pub S);

/// A move's value, and the line that starts with it.
#[derive(Clone)]
pub(super) struct Valued {
    pub value: Value,
    pub moves: Vec<Move>,
}

/// The root's moves, carried from one depth to the next.
pub(super) struct RootMoves {
    /// Of equal moves, the earlier in this list is the better.
    tie_order: Vec<Move>,
    /// The moves that have done best come first.
    search_order: Vec<Move>,
    wanted: usize,
    /// The best moves of the search under way, best first.
    pub best: Vec<Valued>,
    waiting: VecDeque<Move>,
    /// How many of the waiting moves have already passed their scouting.
    promising: usize,
    scout: bool,
}

impl RootMoves {
    pub fn new(tie_order: Vec<Move>, wanted: usize) -> Self {
        let (search_order, best, waiting) = (tie_order.clone(), Vec::new(), VecDeque::new());
        Self { tie_order, search_order, wanted, best, waiting, promising: 0, scout: false }
    }

    /// What a move must beat to be among the best, once there are enough of those.
    fn bar<S: Scheme>(&self, mv: Move) -> Option<Value> {
        let last = self.best.get(self.wanted - 1)?;
        Some(last.value.plus(-i32::from(self.wins_tie::<S>(mv, last))))
    }

    fn wins_tie<S: Scheme>(&self, mv: Move, rival: &Valued) -> bool {
        S::EXACT
            && self.tie_order.iter().find(|&&first| first == mv || first == rival.moves[0])
                == Some(&mv)
    }

    fn record<S: Scheme>(&mut self, mv: Move, value: Value, rest: &[Move]) {
        let beaten = |rival: &Valued| {
            value > rival.value || (value == rival.value && self.wins_tie::<S>(mv, rival))
        };
        let place = self.best.iter().position(beaten).unwrap_or(self.best.len());
        self.best.insert(place, Valued { value, moves: [&[mv], rest].concat() });
        self.best.truncate(self.wanted);
        self.search_order.retain(|&other| other != mv);
        self.search_order.insert(place, mv);
    }
}

impl<S: Scheme> ModelGame for Root<S> {
    type Turn = RootMoves;

    fn kind(self) -> GameKind {
        self.0.kind()
    }

    fn depth(self) -> u8 {
        self.0.depth()
    }

    fn open(
        self,
        _: &mut Searcher<impl Observer>,
        _: &mut Node,
        root: &mut RootMoves,
    ) -> ControlFlow<End> {
        root.waiting = root.search_order.iter().copied().collect();
        root.promising = 0;
        Continue(())
    }

    fn next_move(
        self,
        search: &mut Searcher<impl Observer>,
        node: &mut Node,
        root: &mut RootMoves,
    ) -> Option<Move> {
        let enough = root.best.len() == root.wanted;
        if enough && root.promising == 0 && search.can_share(self.depth()) {
            let moves = Vec::from(std::mem::take(&mut root.waiting));
            let scouting = search.scout_together(self.0, node, &moves, |mv| root.bar::<S>(mv));
            root.promising = scouting.passed.len();
            root.waiting.extend(scouting.passed.into_iter().chain(scouting.unscouted));
        }
        root.scout =
            root.promising == 0 && node.best != -Value::INFINITE && (enough || root.wanted == 1);
        root.promising = root.promising.saturating_sub(1);
        root.waiting.pop_front()
    }

    fn follow(
        self,
        search: &mut Searcher<impl Observer>,
        node: &Node,
        root: &mut RootMoves,
        child: &Child,
    ) -> Value {
        let alpha = root.bar::<S>(child.mv).unwrap_or(node.entry.alpha);
        if root.scout && self.depth() > 1 {
            let value = self.0.value_of(search, child, Purpose::Scout, 0, Window::above(alpha));
            if value <= alpha {
                return value;
            }
        }
        let value =
            self.0.value_of(search, child, Purpose::Move, 0, Window { alpha, ..node.entry });
        if value > alpha && !search.stopped {
            root.record::<S>(child.mv, value, search.memory.lines.from(1));
        }
        value
    }
}
