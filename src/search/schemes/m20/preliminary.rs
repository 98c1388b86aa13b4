//! Before the search: the forced game after each move, which sorts the moves and seeds the killers.

use std::cmp::Reverse;
use std::ops::ControlFlow::{self, Continue};

use super::bounds::{LOST, OPEN, around};
use super::game::M20;
use super::generate::Wanted;
use super::killers::KillerList;
use super::list::PricedList;
use super::listed::ListedMove;
use super::machine::Machine;
use super::memory::Memory;
use crate::eval::Value;
use crate::eval::m20::material;
use crate::rules::{Board, Move, Position};
use crate::search::general::{
    Child, ModelGame, Node, Observer, RootLine, Searcher, TreeNumber, Window,
};
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose};

/// A move, and what the forced game after it came to.
#[derive(Clone)]
pub struct SortedMove {
    pub listed: ListedMove,
    /// None if the move is illegal, or the search was stopped.
    pub value: Option<Value>,
    /// The forced game's best line.
    pub line: Vec<Move>,
}

/// The root's moves, best first, and the machine as it stands when they have been sorted.
pub struct Preliminary {
    pub moves: Vec<SortedMove>,
    pub machine: Machine,
    tree: Option<TreeNumber>,
}

impl Preliminary {
    /// Only the `allowed` moves are considered. If the search is stopped, some are missing.
    pub fn of(
        search: &mut Searcher<impl Observer, Memory>,
        position: &Position,
        allowed: &[Move],
    ) -> Self {
        search.memory.machine = Machine::default();
        let mut state = NodeState { allowed: allowed.to_vec(), ..NodeState::default() };
        let game = Sorting { game: M20::at_root(position.board(), 0), window: OPEN };
        search.search_root(game, &mut state, position, Window::OPEN);
        Self { moves: state.sorted, machine: search.memory.machine.clone(), tree: search.tree }
    }

    /// The first move to have the best value. Of several mates that is the nearest.
    pub fn leading_line(&self) -> Option<RootLine> {
        let valued = self.moves.iter().filter_map(|sorted| Some((sorted, sorted.value?)));
        let (sorted, value) = valued.min_by_key(|&(_, value)| Reverse(value))?;
        Some(RootLine { value, moves: sorted.line.clone(), at_least: false, tree: self.tree })
    }

    /// The best of the moves that were valued before a stop, if it loses no material.
    pub fn stopgap(&self, position: &Position) -> Option<RootLine> {
        let line = self.leading_line()?;
        if line.value.material() < material(position.board()) {
            return None;
        }
        Some(RootLine { at_least: true, ..line })
    }

    /// Readies the machine for a search. The mover passes, so that its opponent's killers are seeded
    /// as its own were. `expected` is the best move's value.
    pub fn prepare(
        &self,
        search: &mut Searcher<impl Observer, Memory>,
        position: &Position,
        expected: Value,
        horizon: u8,
    ) {
        search.memory.machine = self.machine.clone();
        search.memory.machine.refresh_both(position.board());
        if !position.in_check() {
            // The program looks for the mover's previous move at the end of the sorted list.
            let last = self.moves.last().map(|sorted| sorted.listed);
            let game = M20 { horizon, last, ..M20::at_root(&position.board().after_pass(), 0) };
            let window = Window { alpha: LOST, beta: around(expected).beta }.flipped();
            search.search_root(
                PassingRoot(Sorting { game, window }),
                &mut (),
                position,
                Window::OPEN,
            );
        }
    }
}

/// A root whose only move is to pass.
#[derive(Clone, Copy)]
struct PassingRoot(Sorting);

impl ModelGame<Memory> for PassingRoot {
    type NodeState = ();

    fn kind(self) -> GameKind {
        GameKind::Forced
    }

    fn depth(self) -> u8 {
        0
    }

    fn open(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        (): &mut (),
    ) -> ControlFlow<End> {
        let arrival = Arrival { mv: None, purpose: Purpose::NullMove };
        let value = search.search(self.0, &node.position.after_pass(), arrival, 1, Window::OPEN);
        node.end(-value, End::Searched)
    }

    fn next_move(
        self,
        _: &mut Searcher<impl Observer, Memory>,
        _: &mut Node,
        (): &mut (),
    ) -> Option<Move> {
        None
    }

    fn follow(
        self,
        _: &mut Searcher<impl Observer, Memory>,
        _: &Node,
        (): &mut (),
        _: &Child,
    ) -> Value {
        Value::DRAW
    }
}

/// Values every move of a position under the same bounds, whatever the others came to.
#[derive(Clone, Copy)]
struct Sorting {
    game: M20,
    window: Window,
}

#[derive(Default)]
struct NodeState {
    /// At the root, the legal moves that may be played.
    allowed: Vec<Move>,
    waiting: std::vec::IntoIter<ListedMove>,
    sorted: Vec<SortedMove>,
}

impl Sorting {
    /// Sorts the valued moves. Of equal ones the later comes first, and so does the later of two mates.
    fn sort(node: &Node, sorted: &mut [SortedMove]) {
        let mated_at_once = Value::mated(node.ply + 2);
        sorted.reverse();
        sorted.sort_by_key(|sorted| {
            let value = sorted.value.filter(|&value| value > mated_at_once);
            Reverse(value.map(|value| value.clamp(LOST, -LOST)))
        });
    }
}

/// Keeps the illegal moves, which leave their marks, and those that are allowed.
fn restrict(moves: &mut Vec<ListedMove>, board: &Board, allowed: &[Move]) {
    let legal = board.moves();
    moves.retain(|listed| allowed.contains(&listed.mv()) || !legal.contains(&listed.mv()));
    // Lesser promotions are never listed, but they may be all that is allowed.
    if !moves.iter().any(|listed| allowed.contains(&listed.mv())) {
        for &mv in allowed {
            moves.push(ListedMove::new(mv, board.role_at(mv.to())));
        }
    }
}

impl ModelGame<Memory> for Sorting {
    type NodeState = NodeState;

    const KNOWS_DRAWS: bool = false;

    fn kind(self) -> GameKind {
        GameKind::Forced
    }

    fn depth(self) -> u8 {
        0
    }

    fn open(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut NodeState,
    ) -> ControlFlow<End> {
        let board = node.position.board();
        let machine = &mut search.memory.machine;
        machine.refresh_both(board);
        let mut list = PricedList::default();
        list.fill(machine, board, self.game.slots, Wanted::All);
        let mut moves: Vec<ListedMove> = std::iter::from_fn(|| list.pop()).collect();
        if node.ply == 0 {
            restrict(&mut moves, board, &state.allowed);
            // A seed has shuffled the allowed moves, and their order then replaces the program's.
            if search.shared.settings.seed != 0 {
                moves.sort_by_key(|listed| state.allowed.iter().position(|&mv| mv == listed.mv()));
            }
        }
        state.waiting = moves.into_iter();
        Continue(())
    }

    fn next_move(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut NodeState,
    ) -> Option<Move> {
        let board = node.position.board();
        let sorted = &mut state.sorted;
        for listed in &mut state.waiting {
            sorted.push(SortedMove { listed, value: None, line: vec![listed.mv()] });
            if search.memory.machine.try_move(board, listed) {
                return Some(listed.mv());
            }
        }
        Self::sort(node, sorted);
        search.memory.machine.killers[board.turn as usize] =
            KillerList::seeded(sorted.iter().map(|sorted| sorted.listed));
        None
    }

    fn follow(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        state: &mut NodeState,
        child: &Child,
    ) -> Value {
        let sorted = state.sorted.last_mut().expect("a move is followed only once it is listed");
        let value = self.game.value_of(
            search,
            node,
            sorted.listed,
            child,
            Purpose::Preliminary,
            self.window,
        );
        sorted.value = if search.stopped { None } else { Some(value) };
        sorted.line.extend(search.lines.starting_at(node.ply + 1));
        value
    }
}
