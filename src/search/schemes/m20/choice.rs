//! How the program comes to its move: rounds of search, each within one amount of material.

use super::bounds::{OPEN, around};
use super::game::M20;
use super::listed::Listed;
use super::memory::Memory;
use super::preliminary::{Preliminary, Sorted};
use super::round::{Round, RoundResult};
use crate::eval::Value;
use crate::rules::Position;
use crate::search::general::{Observer, Searcher, Valued, Window};

/// By how much material the window moves up, each time that two moves pass it.
const RISES: [i32; 5] = [2, 4, 4, 8, 16];

/// The move that the program plays at a depth, unless the search is stopped first.
pub fn choose(
    search: &mut Searcher<impl Observer, Memory>,
    position: &Position,
    preliminary: &Preliminary,
    depth: u8,
) -> Option<Valued> {
    search.memory.machine = preliminary.machine.clone();
    let leading = preliminary.leading_line().filter(|_| !search.stopped)?;
    let expected = leading.value;
    // No window fits round a mate.
    if expected.is_decisive() && expected > Value::DRAW {
        return Some(leading);
    }
    let listed = Vec::from_iter(preliminary.moves.iter().map(|sorted| sorted.listed));
    let round = Round(M20::at_root(position.board(), depth));
    let mut rounds = Contest { search, position, round, moves: listed.clone() };
    let mut chosen = None;
    if !expected.is_decisive() {
        preliminary.prepare(rounds.search, position, expected, depth);
    }
    let prepared = rounds.search.memory.machine.clone();
    if !expected.is_decisive() {
        chosen = rounds.settle(expected, preliminary.moves.get(1));
    }
    if chosen.is_none() && !rounds.search.stopped {
        // The program has no move, and is started again with an open window.
        let machine = &mut rounds.search.memory.machine;
        let work = machine.work + prepared.work;
        *machine = prepared;
        (machine.work, rounds.moves) = (work, listed);
        let outcome = rounds.play(0, OPEN, false);
        chosen = rounds.valued(outcome, false);
    }
    chosen.filter(|_| !rounds.search.stopped)
}

struct Contest<'a, 's, O> {
    search: &'a mut Searcher<'s, O, Memory>,
    position: &'a Position,
    round: Round,
    /// The moves still in question, in the order of search.
    moves: Vec<Listed>,
}

/// What a window showed.
enum Verdict {
    Chosen(Option<Valued>),
    /// Two moves passed it, and this is the second.
    TooLow(Option<Valued>),
    /// No move reached it.
    TooHigh,
}

impl<O: Observer> Contest<'_, '_, O> {
    /// Searches the moves from a place on.
    fn play(&mut self, from: usize, window: Window, first_must_hold: bool) -> RoundResult {
        let moves = &self.moves[from..];
        let outcome = self.round.play(self.search, self.position, moves, window, first_must_hold);
        RoundResult { best: outcome.best.map(|place| from + place), ..outcome }
    }

    fn valued(
        &self,
        RoundResult { value, best, line }: RoundResult,
        at_least: bool,
    ) -> Option<Valued> {
        let mv = self.moves[best?].mv;
        let moves = if line.first() == Some(&mv) { line } else { vec![mv] };
        Some(Valued { value, moves, at_least })
    }

    fn learn(&mut self, best: Option<usize>) {
        let best = best.map(|place| self.moves[place]);
        self.round.0.learn(self.search.memory, self.position.board(), best);
    }

    /// Starts from the value that the best move is expected to have. None if no move keeps its material.
    fn settle(&mut self, expected: Value, second: Option<&Sorted>) -> Option<Valued> {
        let fallback = second.and_then(|second| fallback(expected.material(), second));
        let mut window = around(expected);
        let mut outcome = self.play(0, window, fallback.is_some());
        if let Some(lower) = fallback.filter(|_| outcome.best.is_none() && !self.search.stopped) {
            window = lower;
            outcome = self.play(1, window, false);
        }
        match self.judge(outcome, window) {
            Verdict::Chosen(chosen) => chosen,
            Verdict::TooLow(passed) => self.climb(window, passed),
            Verdict::TooHigh => None,
        }
    }

    /// Moves the window up until it is too high, and from then on by half as much each time.
    fn climb(&mut self, mut window: Window, mut passed: Option<Valued>) -> Option<Valued> {
        let mut rises = RISES.into_iter();
        let (mut shift, mut has_turned) = (rises.next()?, false);
        while shift != 0 && !self.search.stopped {
            let moved = |bound: Value| bound.plus(Value::new(shift, 0).bits());
            window = Window { alpha: moved(window.alpha), beta: moved(window.beta) };
            let outcome = self.play(0, window, false);
            shift = match self.judge(outcome, window) {
                Verdict::Chosen(chosen) => return chosen,
                Verdict::TooLow(second) => {
                    passed = second;
                    if has_turned { shift.abs() / 2 } else { rises.next().unwrap_or(0) }
                }
                Verdict::TooHigh => {
                    self.learn(self.moves.iter().position(|it| {
                        passed.as_ref().is_some_and(|passed| passed.moves[0] == it.mv)
                    }));
                    has_turned = true;
                    -shift.abs() / 2
                }
            };
        }
        passed
    }

    /// A move that passes the window is played with no exact value, unless another passes it too.
    fn judge(&mut self, outcome: RoundResult, window: Window) -> Verdict {
        let Some(first) = outcome.best.filter(|_| !self.search.stopped) else {
            return Verdict::TooHigh;
        };
        // Only a stalemate goes beyond the bound, and it ends the search at once.
        if outcome.value != window.beta {
            let at_least = outcome.value > window.beta;
            return Verdict::Chosen(self.valued(outcome, at_least));
        }
        self.learn(Some(first));
        let value = window.beta.plus(-1);
        let rival = self.play(first + 1, Window::above(value), false);
        let Some(second) = rival.best else {
            return Verdict::Chosen(self.valued(RoundResult { value, ..outcome }, true));
        };
        if rival.value != window.beta {
            return Verdict::Chosen(self.valued(rival, true));
        }
        self.learn(Some(second));
        let passed = self.valued(rival, true);
        self.moves[second - 1] = self.moves[first];
        self.moves.drain(..second - 1);
        Verdict::TooLow(passed)
    }
}

/// The window for the other moves if the first fails, where the second is a pawn worse or more.
fn fallback(material: i32, second: &Sorted) -> Option<Window> {
    let value = second.value.filter(|it| !it.is_decisive() && it.material() <= material - 2)?;
    let Listed { checks, captures, .. } = second.listed;
    // The bounds are cut from the second move's word, and its marks lift both by part of a unit.
    Some(match checks || captures || second.listed.is_castling() {
        true => {
            let above = Value::new(value.material() + 1, 0);
            Window { alpha: value.floor().plus(-2), beta: above.ceiling() }
        }
        false => around(Value::new(value.material(), 0)),
    })
}
