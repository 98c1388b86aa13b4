//! The general scheme (§7): one alpha-beta loop for every model game.

use std::ops::ControlFlow::{self, Break, Continue};

use super::observer::{Event, Observer};
use super::searcher::Searcher;
use super::skipped::{Skipped, SkippedSet};
use super::supervisor::RootNews;
use super::values::Window;
use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose, Skip};
use crate::support::slots::Key;

/// A game played on chess positions, which may allow fewer moves and end sooner than chess (§4).
/// `M` is what its scheme remembers from node to node.
///
/// The methods run at every node, so each must be `#[inline(always)]`: see [`crate::support::Cpu`].
pub trait ModelGame<M>: Copy {
    /// What the game keeps while the search is at one node.
    type NodeState;

    /// Whether repetition, the fifty-move rule and a lack of material end a line.
    const KNOWS_DRAWS: bool = true;

    /// Whether the loop enters each position in the path.
    const KEEPS_PATH: bool = true;

    fn kind(self) -> GameKind;

    /// The plies left before the forced game.
    fn depth(self) -> u8;

    /// Whether the mover has a legal move. A game may know a quicker way to tell.
    #[inline(always)]
    fn has_move(position: &Position) -> bool {
        position.has_move()
    }

    /// Prepares a node that the rules have not ended, or ends it.
    fn open(
        self,
        search: &mut Searcher<impl Observer, M>,
        node: &mut Node,
        state: &mut Self::NodeState,
    ) -> ControlFlow<End>;

    /// The next move that the game allows.
    fn next_move(
        self,
        search: &mut Searcher<impl Observer, M>,
        node: &mut Node,
        state: &mut Self::NodeState,
    ) -> Option<Move>;

    /// The value of a move to its mover, found in whichever game goes on after it.
    fn follow(
        self,
        search: &mut Searcher<impl Observer, M>,
        node: &Node,
        state: &mut Self::NodeState,
        child: &Child,
    ) -> Value;

    /// Makes a move and [follows](Self::follow) it.
    #[inline(always)]
    fn make_move(
        self,
        search: &mut Searcher<impl Observer, M>,
        node: &Node,
        state: &mut Self::NodeState,
        mv: Move,
    ) -> Value {
        self.follow(search, node, state, &Child::of(node.position, mv))
    }

    /// Learns from a node whose moves are done.
    #[inline(always)]
    fn close(
        self,
        _search: &mut Searcher<impl Observer, M>,
        _node: &Node,
        _state: &Self::NodeState,
    ) {
    }
}

/// A position in the tree, and what is known of its value so far.
pub struct Node<'p> {
    pub position: &'p Position,
    pub ply: usize,
    /// The bounds on entry.
    pub entry: Window,
    /// The bounds now.
    pub window: Window,
    /// The pseudo-evaluation (12): the best value seen, even if it lies outside the bounds.
    pub best: Value,
    /// The last move to raise the lower bound.
    pub best_move: Option<Move>,
    /// The value of the empty move, if the game allows it here.
    pub empty_move: Option<Value>,
}

/// A move and the position after it.
pub struct Child {
    pub mv: Move,
    pub position: Position,
}

impl Child {
    #[inline(always)]
    pub fn of(position: &Position, mv: Move) -> Self {
        Self { mv, position: position.after(mv) }
    }
}

impl<'p> Node<'p> {
    #[inline]
    pub fn new(position: &'p Position, ply: usize, window: Window) -> Self {
        let best = -Value::INFINITE;
        Self { position, ply, entry: window, window, best, best_move: None, empty_move: None }
    }

    /// Ends the node at this value.
    #[inline]
    pub fn end(&mut self, value: Value, end: End) -> ControlFlow<End> {
        self.best = value;
        Break(end)
    }

    /// Lets the mover stop here, at this value.
    #[inline]
    pub fn allow_empty_move(&mut self, value: Value) -> ControlFlow<End> {
        self.empty_move = Some(value);
        self.raise(value);
        if self.is_cut_off() { Break(End::EmptyMove) } else { Continue(()) }
    }

    /// Takes in the value of a move: formula (19).
    #[inline]
    pub fn raise(&mut self, value: Value) {
        self.best = self.best.max(value);
        self.window.alpha = self.window.alpha.max(value);
    }

    /// Whether the upper bound has been reached, so that formula (20) fails.
    #[inline]
    pub fn is_cut_off(&self) -> bool {
        self.best >= self.window.beta
    }
}

impl<O: Observer, M> Searcher<'_, O, M> {
    /// The value of a position in a game, to the side to move.
    #[inline(always)]
    pub fn search<G>(
        &mut self,
        game: G,
        position: &Position,
        arrival: Arrival,
        ply: usize,
        window: Window,
    ) -> Value
    where
        G: ModelGame<M, NodeState: Default>,
    {
        self.shared.cpu.run(
            #[inline(always)]
            move || {
                let mut state = G::NodeState::default();
                self.visit::<G, false>(game, &mut state, position, arrival, ply, window)
            },
        )
    }

    /// As [`Self::search`], with no call, for a game that tries no move.
    #[inline(always)]
    pub fn search_leaf<G>(
        &mut self,
        game: G,
        position: &Position,
        arrival: Arrival,
        ply: usize,
        window: Window,
    ) -> Value
    where
        G: ModelGame<M, NodeState = ()>,
    {
        self.visit::<G, false>(game, &mut (), position, arrival, ply, window)
    }

    /// Searches a node's own position again, as a child of that node.
    #[inline(always)]
    pub fn search_in_place<G>(
        &mut self,
        game: G,
        node: &Node,
        purpose: Purpose,
        window: Window,
    ) -> Value
    where
        G: ModelGame<M, NodeState: Default>,
    {
        self.path.repeated += 1;
        let arrival = Arrival { mv: None, purpose };
        let value = self.search(game, node.position, arrival, node.ply, window);
        self.path.repeated -= 1;
        value
    }

    /// Searches the root with a state that the caller prepares, and reads afterwards.
    pub fn search_root<G: ModelGame<M>>(
        &mut self,
        game: G,
        state: &mut G::NodeState,
        position: &Position,
        window: Window,
    ) -> Value {
        self.begin_tree();
        self.tell(RootNews::Pass { depth: game.depth() });
        let value = self.visit::<G, true>(game, state, position, Arrival::ROOT, 0, window);
        self.observer.release();
        value
    }

    /// Enters a node, plays it out and leaves it.
    #[inline(always)]
    fn visit<G: ModelGame<M>, const ROOT: bool>(
        &mut self,
        game: G,
        state: &mut G::NodeState,
        position: &Position,
        arrival: Arrival,
        ply: usize,
        window: Window,
    ) -> Value {
        if !self.admit_node() {
            return Value::DRAW;
        }
        self.observer.observe(|| Event::Enter {
            arrival,
            game: game.kind(),
            depth: game.depth(),
            window,
            stir: position.chessbyte().stir(),
        });
        if G::KEEPS_PATH {
            self.path.enter(position, ply);
        }
        self.lines.clear(ply);
        self.longest_line = self.longest_line.max(ply);

        let mut node = Node::new(position, ply, window);
        let (Break(end) | Continue(end)) = self.play::<G, ROOT>(game, &mut node, state);

        let end = if self.stopped { End::Stopped } else { end };
        self.observer.observe(|| Event::Leave {
            value: node.best,
            end,
            empty_move: node.empty_move,
        });
        node.best
    }

    /// The alpha-beta loop. Breaks if the node ends before any move is tried.
    #[inline(always)]
    fn play<G: ModelGame<M>, const ROOT: bool>(
        &mut self,
        game: G,
        node: &mut Node,
        state: &mut G::NodeState,
    ) -> ControlFlow<End, End> {
        self.apply_rules::<G>(node)?;
        game.open(self, node, state)?;
        while !node.is_cut_off()
            && let Some(mv) = game.next_move(self, node, state)
        {
            if ROOT {
                self.tell(RootNews::Searching(mv));
            }
            let value = game.make_move(self, node, state, mv);
            if ROOT {
                self.tell(RootNews::Searched(mv, value));
            }
            if self.stopped {
                break;
            }
            if value > node.window.alpha {
                node.best_move = Some(mv);
                if node.entry.is_wide() {
                    self.lines.adopt(node.ply, mv);
                }
            }
            node.raise(value);
        }
        if !self.stopped {
            game.close(self, node, state);
        }
        if node.is_cut_off() {
            Continue(End::CutOff)
        } else if node.empty_move == Some(node.best) {
            Continue(End::EmptyMove)
        } else {
            Continue(End::Searched)
        }
    }

    /// Mate and stalemate are final in every model game. The root is still searched for a move when
    /// a draw could be claimed.
    #[inline(always)]
    fn apply_rules<G: ModelGame<M>>(&mut self, node: &mut Node) -> ControlFlow<End> {
        let position = node.position;
        let ply = node.ply;
        if !G::has_move(position) {
            if position.in_check() {
                return node.end(self.mated(ply), End::Mate);
            }
            return node.end(Value::DRAW, End::Draw);
        }
        if G::KNOWS_DRAWS
            && ply > 0
            && (position.board().is_insufficient() || self.path.draws(position, ply))
        {
            return node.end(Value::DRAW, End::Draw);
        }
        Continue(())
    }

    /// Ends a node where no mate could be nearer than one already found. This changes no value.
    #[inline]
    pub fn apply_mate_distance(&self, node: &mut Node) -> ControlFlow<End> {
        let worst = self.mated(node.ply + 2);
        let best = -self.mated(node.ply + 1);
        if worst >= node.window.beta {
            node.end(worst, End::MateDistance)
        } else if best <= node.window.alpha {
            node.end(best, End::MateDistance)
        } else {
            Continue(())
        }
    }

    /// Whether anybody would hear of a skipped move.
    pub const fn listens(&self) -> bool {
        O::LISTENS
    }

    /// Tells the observer that a move is not searched.
    #[inline]
    pub fn skip(&mut self, mv: Move, reason: Skip) {
        self.observer.observe(|| Event::Skipped(Skipped::Move(mv, reason)));
    }

    /// Tells the observer that no move of a set is searched.
    #[inline]
    pub fn skip_set(&mut self, set: SkippedSet) {
        self.observer.observe(|| Event::Skipped(Skipped::Set(set)));
    }
}
