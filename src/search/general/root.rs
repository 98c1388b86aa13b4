//! The root as a model game: it keeps the best few moves, each with its value and line.

use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Continue};

use super::alpha_beta::{Child, ModelGame, Node};
use super::observer::{Observer, TreeNumber};
use super::searcher::Searcher;
use super::values::Window;
use crate::eval::Value;
use crate::rules::Move;
use crate::search::vocabulary::{End, GameKind, Purpose};

/// What the root asks of the game below it: the value of any one move, so that the root may choose
/// the moves and windows.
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

/// The moves that scouting has not ruled out, in the order in which they were given.
#[derive(Default)]
pub struct Scouting {
    /// The moves that beat their bound, and need a search with the whole window.
    pub passed: Vec<Move>,
    /// The moves that were not reached before one passed.
    pub unscouted: Vec<Move>,
}

/// The root of a search in the game `V`.
#[derive(Clone, Copy)]
pub struct Root<V>(pub V);

/// A move's value, and the line that starts with it.
#[derive(Clone)]
pub struct RootLine {
    pub value: Value,
    pub moves: Vec<Move>,
    /// Whether the root's true value may be higher: this one passed the upper bound, or some moves
    /// were not reached.
    pub at_least: bool,
    /// The tree that found the line.
    pub tree: Option<TreeNumber>,
}

/// The root's moves, carried from one depth to the next.
pub struct RootMoves {
    /// Of equal moves, the earlier in this list is the better.
    tie_order: Vec<Move>,
    /// Whether a later move may displace one of equal value: see [`Valuer::EXACT`].
    breaks_ties: bool,
    /// The moves that have done best come first.
    search_order: Vec<Move>,
    /// How many of the best moves get an exact value and a line.
    wanted: usize,
    /// The best moves of the search under way, best first.
    best: Vec<RootLine>,
    /// The moves that the search under way has yet to try.
    waiting: VecDeque<Move>,
    /// How many of the waiting moves have already passed their scouting.
    promising: usize,
    /// Whether the move just picked should be scouted before it gets the whole window.
    scout: bool,
}

impl RootMoves {
    pub fn new(tie_order: Vec<Move>, wanted: usize) -> Self {
        Self {
            search_order: tie_order.clone(),
            tie_order,
            breaks_ties: false,
            wanted,
            best: Vec::new(),
            waiting: VecDeque::new(),
            promising: 0,
            scout: false,
        }
    }

    /// The best moves of the search that has just ended, best first.
    pub fn take_best(&mut self, cut_short: bool) -> Vec<RootLine> {
        for line in &mut self.best {
            line.at_least |= cut_short;
        }
        std::mem::take(&mut self.best)
    }

    /// Orders the moves that are not among the best, least key first.
    pub fn sort_the_rest<K: Ord>(&mut self, key: impl Fn(Move) -> K) {
        self.search_order[self.wanted..].sort_by_key(|&mv| key(mv));
    }

    /// The value that a move must beat to be among the best. None while there is room for any move.
    fn bar(&self, mv: Move) -> Option<Value> {
        let last = self.best.get(self.wanted - 1)?;
        Some(if self.wins_tie(mv, last) { last.value.plus(-1) } else { last.value })
    }

    fn wins_tie(&self, mv: Move, rival: &RootLine) -> bool {
        if !self.breaks_ties {
            return false;
        }
        let earlier = self.tie_order.iter().find(|&&other| other == mv || other == rival.moves[0]);
        earlier == Some(&mv)
    }

    /// Ranks a line among the best, and gives its move that rank in the next search's order.
    fn record(&mut self, line: RootLine) {
        let mv = line.moves[0];
        let is_beaten = |rival: &RootLine| {
            line.value > rival.value || (line.value == rival.value && self.wins_tie(mv, rival))
        };
        let rank = self.best.iter().position(is_beaten).unwrap_or(self.best.len());
        self.best.insert(rank, line);
        self.best.truncate(self.wanted);
        self.search_order.retain(|&other| other != mv);
        self.search_order.insert(rank, mv);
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
        root.promising = 0;
        root.breaks_ties = V::EXACT;
        Continue(())
    }

    fn next_move(
        self,
        search: &mut Searcher<impl Observer, M>,
        node: &mut Node,
        root: &mut RootMoves,
    ) -> Option<Move> {
        let has_enough = root.best.len() == root.wanted;
        if has_enough && root.promising == 0 && self.0.can_share(search) {
            let moves = Vec::from(std::mem::take(&mut root.waiting));
            let scouting = self.0.scout_together(search, node, &moves, |mv| root.bar(mv));
            root.promising = scouting.passed.len();
            root.waiting.extend(scouting.passed);
            root.waiting.extend(scouting.unscouted);
        }
        let is_first_move = node.best == -Value::INFINITE;
        root.scout = root.promising == 0 && !is_first_move && (has_enough || root.wanted == 1);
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
        let window = Window { alpha, ..node.entry };
        let value = self.0.value_of(search, child, Purpose::Move, 0, window);
        if value > alpha && !search.stopped {
            let moves = [&[child.mv], search.lines.starting_at(1)].concat();
            root.record(RootLine {
                value,
                moves,
                at_least: value >= window.beta,
                tree: search.tree,
            });
        }
        value
    }
}
