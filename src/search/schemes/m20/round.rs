//! One pass over the root's sorted moves, under one window.

use std::ops::ControlFlow::{self, Continue};

use super::game::{M20, start_from_lower_bound};
use super::listed::Listed;
use super::memory::Memory;
use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::general::{Child, ModelGame, Node, Observer, Searcher, Window};
use crate::search::vocabulary::{End, GameKind, Purpose};

#[derive(Clone, Copy)]
pub struct Round(pub M20);

/// What a round came to.
pub struct RoundResult {
    pub value: Value,
    /// The place of the last move to raise the lower bound.
    pub best: Option<usize>,
    /// That move's line.
    pub line: Vec<Move>,
}

pub struct NodeState {
    moves: Vec<Listed>,
    /// The place of the next move.
    next: usize,
    best: Option<usize>,
    /// Whether the round ends if its first move does not raise the lower bound.
    first_must_hold: bool,
}

impl Round {
    pub fn play(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        position: &Position,
        moves: &[Listed],
        window: Window,
        first_must_hold: bool,
    ) -> RoundResult {
        let mut state = NodeState { moves: moves.to_vec(), next: 0, best: None, first_must_hold };
        let value = search.search_root(self, &mut state, position, window);
        RoundResult { value, best: state.best, line: search.lines.from(0).to_vec() }
    }
}

impl ModelGame<Memory> for Round {
    type NodeState = NodeState;

    const KNOWS_DRAWS: bool = false;

    fn kind(self) -> GameKind {
        GameKind::Absolute
    }

    fn depth(self) -> u8 {
        self.0.depth
    }

    fn open(
        self,
        _: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        _: &mut NodeState,
    ) -> ControlFlow<End> {
        start_from_lower_bound(node);
        Continue(())
    }

    fn next_move(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut NodeState,
    ) -> Option<Move> {
        if state.first_must_hold && state.next == 1 && state.best.is_none() {
            return None;
        }
        loop {
            let listed = *state.moves.get(state.next)?;
            state.next += 1;
            if search.memory.machine.try_move(node.position.board(), listed) {
                return Some(listed.mv);
            }
        }
    }

    fn follow(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        state: &mut NodeState,
        child: &Child,
    ) -> Value {
        let place = state.next - 1;
        let value =
            self.0.value_of(search, node, (state.moves[place], child), Purpose::Move, node.window);
        // Where every move is mated, the one that holds out longest is the best.
        if value > node.best || (value == node.best && value.is_decisive() && state.best.is_none())
        {
            state.best = Some(place);
        }
        value
    }
}
