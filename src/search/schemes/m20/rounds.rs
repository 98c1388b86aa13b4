//! How the program comes to its move: rounds of search, each within one amount of material.

use std::ops::ControlFlow::{self, Continue};

use super::bounds::{OPEN, around};
use super::game::{M20, start_from_lower_bound};
use super::listed::ListedMove;
use super::memory::Memory;
use super::preliminary::{Preliminary, SortedMove};
use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::general::{
    Child, ModelGame, Node, Observer, RootLine, Searcher, TreeNumber, Window,
};
use crate::search::vocabulary::{End, GameKind, Purpose};

/// By how much material the window moves up, each time that two moves pass it.
const RISES: [i32; 5] = [2, 4, 4, 8, 16];

/// The move that the program plays at a depth, unless the search is stopped first.
pub fn choose(
    search: &mut Searcher<impl Observer, Memory>,
    position: &Position,
    preliminary: &Preliminary,
    depth: u8,
) -> Option<RootLine> {
    search.memory.machine = preliminary.machine.clone();
    if search.stopped {
        return None;
    }
    let leading = preliminary.leading_line()?;
    let expected = leading.value;
    // No window fits round a mate.
    if expected.is_decisive() && expected > Value::DRAW {
        return Some(leading);
    }
    if !expected.is_decisive() {
        preliminary.prepare(search, position, expected, depth);
    }
    let prepared = search.memory.machine.clone();
    let listed: Vec<ListedMove> = preliminary.moves.iter().map(|sorted| sorted.listed).collect();
    let round = Round(M20::at_root(position.board(), depth));
    let mut rounds = RoundSeries { search, position, round, moves: listed.clone() };
    let mut chosen = None;
    if !expected.is_decisive() {
        chosen = rounds.settle(expected, preliminary.moves.get(1));
    }
    if chosen.is_none() && !rounds.search.stopped {
        // The program has no move, and is started again with an open window.
        let machine = &mut rounds.search.memory.machine;
        let work = machine.work + prepared.work;
        *machine = prepared;
        machine.work = work;
        rounds.moves = listed;
        let result = rounds.play(0, OPEN, IfFirstFails::GoOn);
        chosen = rounds.best_line(result);
    }
    if rounds.search.stopped { None } else { chosen }
}

/// The value that the program did not need: a move that has passed its window is searched again, with
/// no upper bound. None if the search is stopped first.
pub fn exact_line(
    search: &mut Searcher<impl Observer, Memory>,
    position: &Position,
    preliminary: &Preliminary,
    depth: u8,
    passed: &RootLine,
) -> Option<RootLine> {
    let sorted = preliminary.moves.iter().find(|sorted| sorted.listed.mv() == passed.moves[0])?;
    let round = Round(M20::at_root(position.board(), depth));
    let mut rounds = RoundSeries { search, position, round, moves: vec![sorted.listed] };
    let above = Window { alpha: passed.value.plus(-1), ..OPEN };
    let mut result = rounds.play(0, above, IfFirstFails::GoOn);
    // Values depend on the bounds, so the move may not reach the same one again.
    if result.value <= above.alpha {
        result = rounds.play(0, OPEN, IfFirstFails::GoOn);
    }
    if rounds.search.stopped { None } else { rounds.best_line(result) }
}

/// The rounds of one depth.
struct RoundSeries<'a, 's, O> {
    search: &'a mut Searcher<'s, O, Memory>,
    position: &'a Position,
    round: Round,
    /// The moves still in question, in the order of search.
    moves: Vec<ListedMove>,
}

/// What a window showed.
enum WindowFit {
    Chosen(Option<RootLine>),
    /// Two moves passed the window, and this is the second.
    TooLow(Option<RootLine>),
    /// No move reached the window.
    TooHigh,
}

impl<O: Observer> RoundSeries<'_, '_, O> {
    /// Searches the moves from a place on.
    fn play(&mut self, from: usize, window: Window, if_first_fails: IfFirstFails) -> RoundResult {
        let moves = &self.moves[from..];
        let result = self.round.play(self.search, self.position, moves, window, if_first_fails);
        RoundResult { best: result.best.map(|place| from + place), ..result }
    }

    /// The line of a round's best move, with its value taken as exact.
    fn best_line(&self, result: RoundResult) -> Option<RootLine> {
        let mv = self.moves[result.best?].mv();
        let moves = if result.line.first() == Some(&mv) { result.line } else { vec![mv] };
        Some(RootLine { value: result.value, moves, at_least: false, tree: result.tree })
    }

    /// The line of a round's best move, with its value taken as a lower bound.
    fn passing_line(&self, result: RoundResult) -> Option<RootLine> {
        Some(RootLine { at_least: true, ..self.best_line(result)? })
    }

    /// Gives the killers the move at this place.
    fn learn(&mut self, best: Option<usize>) {
        let best = best.map(|place| self.moves[place]);
        self.round.0.learn(self.search.memory, self.position.board(), best);
    }

    /// Starts from the value that the best move is expected to have. None if no move keeps its material.
    fn settle(&mut self, expected: Value, second: Option<&SortedMove>) -> Option<RootLine> {
        let fallback = second.and_then(|second| fallback(expected.material(), second));
        let mut window = around(expected);
        let if_first_fails =
            if fallback.is_some() { IfFirstFails::Stop } else { IfFirstFails::GoOn };
        let mut result = self.play(0, window, if_first_fails);
        if let Some(lower) = fallback
            && result.best.is_none()
            && !self.search.stopped
        {
            window = lower;
            result = self.play(1, window, IfFirstFails::GoOn);
        }
        match self.judge(result, window) {
            WindowFit::Chosen(chosen) => chosen,
            WindowFit::TooLow(passed) => self.climb(window, passed),
            WindowFit::TooHigh => None,
        }
    }

    /// Moves the window up until it is too high, and from then on by half as much each time.
    fn climb(&mut self, mut window: Window, mut passed: Option<RootLine>) -> Option<RootLine> {
        let mut rises = RISES.into_iter();
        let mut shift = rises.next()?;
        let mut has_turned = false;
        while shift != 0 && !self.search.stopped {
            let moved = |bound: Value| bound.plus(Value::new(shift, 0).bits());
            window = Window { alpha: moved(window.alpha), beta: moved(window.beta) };
            let result = self.play(0, window, IfFirstFails::GoOn);
            shift = match self.judge(result, window) {
                WindowFit::Chosen(chosen) => return chosen,
                WindowFit::TooLow(second) => {
                    passed = second;
                    if has_turned { shift.abs() / 2 } else { rises.next().unwrap_or(0) }
                }
                WindowFit::TooHigh => {
                    let passed_move = passed.as_ref().map(|line| line.moves[0]);
                    let place =
                        self.moves.iter().position(|listed| Some(listed.mv()) == passed_move);
                    self.learn(place);
                    has_turned = true;
                    -shift.abs() / 2
                }
            };
        }
        passed
    }

    /// A move that passes the window is played with no exact value, unless another passes it too.
    fn judge(&mut self, result: RoundResult, window: Window) -> WindowFit {
        if self.search.stopped {
            return WindowFit::TooHigh;
        }
        let Some(first) = result.best else {
            return WindowFit::TooHigh;
        };
        if result.value < window.beta {
            return WindowFit::Chosen(self.best_line(result));
        }
        // Only a draw goes beyond the bound, and it ends the search at once.
        if result.value > window.beta {
            return WindowFit::Chosen(self.passing_line(result));
        }
        self.learn(Some(first));
        let value = window.beta.plus(-1);
        let rival = self.play(first + 1, Window::above(value), IfFirstFails::GoOn);
        let Some(second) = rival.best else {
            return WindowFit::Chosen(self.passing_line(RoundResult { value, ..result }));
        };
        if rival.value != window.beta {
            return WindowFit::Chosen(self.passing_line(rival));
        }
        self.learn(Some(second));
        let passed = self.passing_line(rival);
        // Only the two that passed, and the moves not yet searched, stay in question.
        self.moves[second - 1] = self.moves[first];
        self.moves.drain(..second - 1);
        WindowFit::TooLow(passed)
    }
}

/// The window for the other moves if the first fails, where the second is a pawn worse or more.
fn fallback(material: i32, second: &SortedMove) -> Option<Window> {
    let value = second.value?;
    if value.is_decisive() || value.material() > material - 2 {
        return None;
    }
    let listed = second.listed;
    // The bounds are cut from the second move's word, and its marks lift both by part of a unit.
    if listed.checks() || listed.captures() || listed.is_castling() {
        let above = Value::new(value.material() + 1, 0);
        Some(Window { alpha: value.floor().plus(-2), beta: above.ceiling() })
    } else {
        Some(around(Value::new(value.material(), 0)))
    }
}

/// One pass over the root's sorted moves, under one window.
#[derive(Clone, Copy)]
struct Round(M20);

/// What a round does if its first move does not raise the lower bound.
#[derive(Clone, Copy, PartialEq, Eq)]
enum IfFirstFails {
    GoOn,
    Stop,
}

/// What a round came to.
struct RoundResult {
    value: Value,
    /// The place of the last move to raise the lower bound.
    best: Option<usize>,
    /// That move's line.
    line: Vec<Move>,
    tree: Option<TreeNumber>,
}

struct NodeState {
    moves: Vec<ListedMove>,
    /// The place of the next move.
    next: usize,
    best: Option<usize>,
    if_first_fails: IfFirstFails,
}

impl Round {
    fn play(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        position: &Position,
        moves: &[ListedMove],
        window: Window,
        if_first_fails: IfFirstFails,
    ) -> RoundResult {
        let mut state = NodeState { moves: moves.to_vec(), next: 0, best: None, if_first_fails };
        let value = search.search_root(self, &mut state, position, window);
        RoundResult {
            value,
            best: state.best,
            line: search.lines.starting_at(0).to_vec(),
            tree: search.tree,
        }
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
        if state.if_first_fails == IfFirstFails::Stop && state.next == 1 && state.best.is_none() {
            return None;
        }
        loop {
            let listed = *state.moves.get(state.next)?;
            state.next += 1;
            if search.memory.machine.try_move(node.position.board(), listed) {
                return Some(listed.mv());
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
            self.0.value_of(search, node, state.moves[place], child, Purpose::Move, node.window);
        // Where every move is mated, the one that holds out longest is the best.
        let is_first_mate = value == node.best && value.is_decisive() && state.best.is_none();
        if value > node.best || is_first_mate {
            state.best = Some(place);
        }
        value
    }
}
