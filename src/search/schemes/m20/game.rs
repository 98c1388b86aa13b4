//! The model game below the root: all moves to the depth constant, and then the forced game.

use std::ops::ControlFlow::{self, Continue};

use super::bounds::{LOST, shortfall};
use super::generate::Wanted;
use super::list::List;
use super::listed::{Listed, NO_SQUARE, Slots};
use super::memory::{Asked, Memory};
use super::skips::report_skips;
use crate::eval::Value;
use crate::eval::m20::material;
use crate::rules::{Board, Move, Square};
use crate::search::general::{Child, ModelGame, Node, Observer, Searcher, Window};
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose};

/// Nodes from this ply on leave the killers alone.
const FIRST_PLY_WITHOUT_KILLERS: usize = 5;

/// The game, with all that it needs to know of the line so far.
#[derive(Clone, Copy)]
pub struct M20 {
    /// The plies left before the forced game.
    pub depth: u8,
    /// The depth constant. Killers are heeded at the plies before it, even in a preliminary forced game.
    pub horizon: u8,
    pub slots: Slots,
    /// The move that led here.
    pub last: Option<Listed>,
    /// Whether the move before that, the mover's own, was a check that took nothing.
    pub gave_idle_check: bool,
    /// How many positions the forced game has evaluated on the way here.
    pub evaluations: u8,
}

#[derive(Default)]
pub struct NodeState {
    pub list: List,
    current: Option<Listed>,
    /// The last move to raise the lower bound.
    best: Option<Listed>,
    /// How many positions the forced game has evaluated, this one included.
    pub evaluations: u8,
    pub asked: Option<Asked>,
}

pub fn is_idle_check(listed: Option<Listed>) -> bool {
    listed.is_some_and(|listed| listed.checks && !listed.captures)
}

impl M20 {
    pub fn at_root(board: &Board, depth: u8) -> Self {
        Self {
            depth,
            horizon: depth,
            slots: Slots::of(board),
            last: None,
            gave_idle_check: false,
            evaluations: 0,
        }
    }

    /// The value to its mover of a legal move from `node`.
    #[inline(always)]
    pub fn value_of(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        (listed, child): (Listed, &Child),
        purpose: Purpose,
        window: Window,
    ) -> Value {
        let next = Self {
            depth: self.depth.saturating_sub(1),
            slots: self.slots.after(node.position.board(), listed.mv),
            last: Some(listed),
            gave_idle_check: is_idle_check(self.last),
            ..self
        };
        let arrival = Arrival::by(listed.mv, purpose);
        -search.search(next, &child.position, arrival, node.ply + 1, window.flipped())
    }

    /// The square of the man that gives check, if the last move was seen to give it.
    #[inline]
    pub fn checker(self) -> Option<Square> {
        self.last.filter(|last| last.checks).map(|last| last.mv.to())
    }

    #[inline]
    pub fn answers(self, least: i32) -> Option<Wanted> {
        self.checker().map(|checker| Wanted::Answers { checker, least })
    }

    #[inline(always)]
    fn open_above_horizon(self, memory: &mut Memory, node: &Node) -> Wanted {
        let board = node.position.board();
        if self.depth > 2 {
            memory.machine.refresh(board, !board.turn);
        }
        match shortfall(material(board), node.window.alpha) {
            least @ 1.. if self.depth == 1 => Wanted::Forcing { least },
            _ => self.answers(0).unwrap_or(Wanted::All),
        }
    }

    /// Gives the killers the best move of this game's node.
    pub fn learn(self, memory: &mut Memory, board: &Board, best: Option<Listed>) {
        let answered = self.last.map_or((NO_SQUARE, false), |it| (it.square(), it.is_castling()));
        memory.machine.killers[board.turn as usize].learn(best, answered);
    }
}

/// A node never gives less than its lower bound, but one that is mated keeps the distance.
#[inline]
pub fn start_from_lower_bound(node: &mut Node) {
    let alpha = node.window.alpha;
    node.best = if alpha == LOST { Value::mated(node.ply + 2) } else { alpha };
}

impl ModelGame<Memory> for M20 {
    type NodeState = NodeState;

    const KNOWS_DRAWS: bool = false;

    #[inline]
    fn kind(self) -> GameKind {
        if self.depth == 0 { GameKind::Forced } else { GameKind::Absolute }
    }

    #[inline]
    fn depth(self) -> u8 {
        self.depth
    }

    #[inline(always)]
    fn open(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut NodeState,
    ) -> ControlFlow<End> {
        start_from_lower_bound(node);
        state.evaluations = self.evaluations;
        let (board, memory) = (node.position.board(), &mut *search.memory);
        let wanted = match self.depth {
            0 => self.open_forced(memory, node, state)?,
            _ => self.open_above_horizon(memory, node),
        };
        let killers =
            (node.ply < self.horizon.into()).then(|| memory.machine.killers[board.turn as usize]);
        state.list.fill(&mut memory.machine, board, self.slots, wanted, killers.as_ref());
        if killers.is_none() {
            self.recall(memory, node, state)?;
        }
        report_skips(search, board, self.kind(), wanted, &state.list);
        Continue(())
    }

    #[inline(always)]
    fn next_move(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut NodeState,
    ) -> Option<Move> {
        loop {
            let listed = *state.current.insert(state.list.pop()?);
            if search.memory.machine.try_move(node.position.board(), listed) {
                return Some(listed.mv);
            }
        }
    }

    #[inline(always)]
    fn follow(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        state: &mut NodeState,
        child: &Child,
    ) -> Value {
        let listed = state.current.expect("a move is followed only once it has been listed");
        let game = Self { evaluations: state.evaluations, ..self };
        let value = game.value_of(search, node, (listed, child), Purpose::Move, node.window);
        if value > node.window.alpha {
            state.best = Some(listed);
        }
        value
    }

    #[inline(always)]
    fn close(self, search: &mut Searcher<impl Observer, Memory>, node: &Node, state: &NodeState) {
        if let Some(asked) = &state.asked {
            search.memory.store(asked, node.best);
        } else if self.depth > 0 && node.ply < FIRST_PLY_WITHOUT_KILLERS {
            self.learn(search.memory, node.position.board(), state.best);
        }
    }
}
