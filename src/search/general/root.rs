//! The root as a model game: it keeps the best few moves, each with its value and line.

use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Continue};

use super::alpha_beta::{Child, ModelGame, Node};
use super::observer::Observer;
use super::searcher::Searcher;
use super::valuer::Valuer;
use super::window::Window;
use crate::eval::Value;
use crate::rules::Move;
use crate::search::vocabulary::{End, GameKind, Purpose};

#[derive(Clone, Copy)]
pub struct Root<V>(pub V);

/// A move's value, and the line that starts with it.
#[derive(Clone)]
pub struct Valued {
    pub value: Value,
    pub moves: Vec<Move>,
    /// Whether the root's true value may be higher: this one passed the upper bound, or some moves
    /// were not reached.
    pub at_least: bool,
}

/// The root's moves, carried from one depth to the next.
pub struct RootMoves {
    /// Of equal moves, the earlier in this list is the better.
    tie_order: Vec<Move>,
    ties_count: bool,
    /// The moves that have done best come first.
    search_order: Vec<Move>,
    wanted: usize,
    /// The best moves of the search under way, best first.
    best: Vec<Valued>,
    waiting: VecDeque<Move>,
    /// How many of the waiting moves have already passed their scouting.
    promising: usize,
    scout: bool,
}

impl RootMoves {
    pub fn new(tie_order: Vec<Move>, wanted: usize) -> Self {
        let (search_order, best, waiting) = (tie_order.clone(), Vec::new(), VecDeque::new());
        Self {
            tie_order,
            ties_count: false,
            search_order,
            wanted,
            best,
            waiting,
            promising: 0,
            scout: false,
        }
    }

    /// The best moves of the search that has just ended, best first.
    pub fn take_best(&mut self, cut_short: bool) -> Vec<Valued> {
        self.best.iter_mut().for_each(|line| line.at_least |= cut_short);
        std::mem::take(&mut self.best)
    }

    /// Orders the moves that are not among the best, least key first.
    pub fn sort_the_rest<K: Ord>(&mut self, key: impl Fn(Move) -> K) {
        self.search_order[self.wanted..].sort_by_key(|&mv| key(mv));
    }

    /// What a move must beat to be among the best, once there are enough of those.
    fn bar(&self, mv: Move) -> Option<Value> {
        let last = self.best.get(self.wanted - 1)?;
        Some(last.value.plus(-i32::from(self.wins_tie(mv, last))))
    }

    fn wins_tie(&self, mv: Move, rival: &Valued) -> bool {
        self.ties_count
            && self.tie_order.iter().find(|&&first| first == mv || first == rival.moves[0])
                == Some(&mv)
    }

    fn record(&mut self, mv: Move, value: Value, at_least: bool, rest: &[Move]) {
        let beaten = |rival: &Valued| {
            value > rival.value || (value == rival.value && self.wins_tie(mv, rival))
        };
        let place = self.best.iter().position(beaten).unwrap_or(self.best.len());
        self.best.insert(place, Valued { value, at_least, moves: [&[mv], rest].concat() });
        self.best.truncate(self.wanted);
        self.search_order.retain(|&other| other != mv);
        self.search_order.insert(place, mv);
    }
}

impl<M: Send, V: Valuer<M>> ModelGame<M> for Root<V> {
    type NodeState = RootMoves;

    fn kind(self) -> GameKind {
        self.0.kind()
    }

    fn depth(self) -> u8 {
        self.0.depth()
    }

    fn open(
        self,
        _: &mut Searcher<impl Observer, M>,
        _: &mut Node,
        root: &mut RootMoves,
    ) -> ControlFlow<End> {
        root.waiting = root.search_order.iter().copied().collect();
        (root.promising, root.ties_count) = (0, V::EXACT);
        Continue(())
    }

    fn next_move(
        self,
        search: &mut Searcher<impl Observer, M>,
        node: &mut Node,
        root: &mut RootMoves,
    ) -> Option<Move> {
        let enough = root.best.len() == root.wanted;
        if enough && root.promising == 0 && self.0.can_share(search) {
            let moves = Vec::from(std::mem::take(&mut root.waiting));
            let scouting = self.0.scout_together(search, node, &moves, |mv| root.bar(mv));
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
        search: &mut Searcher<impl Observer, M>,
        node: &Node,
        root: &mut RootMoves,
        child: &Child,
    ) -> Value {
        let alpha = root.bar(child.mv).unwrap_or(node.entry.alpha);
        if root.scout && self.0.depth() > 1 {
            let value = self.0.value_of(search, child, Purpose::Scout, 0, Window::above(alpha));
            if value <= alpha {
                return value;
            }
        }
        let value =
            self.0.value_of(search, child, Purpose::Move, 0, Window { alpha, ..node.entry });
        if value > alpha && !search.stopped {
            root.record(child.mv, value, value >= node.entry.beta, search.lines.from(1));
        }
        value
    }
}
