//! The extended scheme: deeper and narrower trees, by techniques that came after the report.
//!
//! Unlike the historical schemes it may change a value to save time.
//!
//! Read [`root`], [`game`] and [`quiescence`] first. They call on [`ordering`], [`pruning`] and
//! [`reductions`], and what is learnt on the way is kept in [`memory`].

mod correction;
mod game;
mod history;
mod memory;
mod node_state;
mod ordering;
mod pruning;
mod quiescence;
mod reductions;
mod root;
mod rules;
mod stack;
mod static_value;
mod table_entry;
#[cfg(test)]
mod tests;
mod threats;

use std::ops::{ControlFlow, RangeInclusive};

use memory::{Memory, RootMoveStats};
pub use rules::Rules;

use crate::rules::{Move, Position};
use crate::search::deepening::{Deepening, Iteration};
use crate::search::general::{Observer, RootMoves, Searcher};
use crate::search::runner::SchemeSearch;

/// Reductions may hide a mate for several depths more than its length.
const SPARE_DEPTH: u8 = 16;
/// Up to this depth the lead searches alone, so that it has a move before it shares the cores.
const SOLO_DEPTH: u8 = 4;
/// How late another depth may begin, in percent of a move's share of the clock. Indexed by how many
/// depths the best move has stood, since the longer it has, the less likely it is to change.
const LATEST_START: [u32; 6] = [130, 100, 85, 75, 67, 60];

impl SchemeSearch for Memory {
    fn helper(&self) -> Option<Self> {
        Some(Self::with_table(self.table.clone()))
    }

    fn forget(&mut self) {
        *self = Self::with_table(self.table.cleared());
    }

    fn begin_search(&mut self) {
        self.table.begin_search();
        self.history.fade();
        self.root_moves = RootMoveStats::default();
    }

    fn table_fill(&self) -> u16 {
        self.table.fill()
    }

    /// Every thread searches the root on its own. The helpers help by what they leave in the table.
    fn deepen(search: &mut Searcher<impl Observer, Self>, deepening: &mut Deepening) {
        search.load_dials();
        let position = deepening.position;
        let moves = deepening.moves.clone();
        let last = last_depth(deepening);
        let mut root = RootMoves::new(moves.clone(), deepening.wanted());
        let solo = lead(search, deepening, &mut root, 1..=last.min(SOLO_DEPTH));
        if solo.is_break() || last <= SOLO_DEPTH {
            return;
        }

        let supervisor = deepening.supervisor;
        let helpers = std::mem::take(&mut search.helpers);
        search.with_helpers(
            helpers,
            |search| {
                // The search is over, whether the depths or the time ran out.
                let _ = lead(search, deepening, &mut root, SOLO_DEPTH + 1..=last);
                supervisor.end();
            },
            |helper| help(helper, position, &moves, 1..=last),
        );
        supervisor.resume();
    }
}

/// The depth at which the search ends, if no other limit ends it sooner.
fn last_depth(deepening: &Deepening) -> u8 {
    let deepest = *deepening.depths().end();
    match deepening.limits.mate {
        Some(moves) => deepest.min(moves.saturating_mul(2).saturating_add(SPARE_DEPTH)),
        None => deepest,
    }
}

/// The main thread's iterative deepening. Breaks if the search should end.
fn lead(
    search: &mut Searcher<impl Observer, Memory>,
    deepening: &mut Deepening,
    root: &mut RootMoves,
    depths: RangeInclusive<u8>,
) -> ControlFlow<()> {
    for depth in depths {
        let expected = if deepening.limits.lines <= 1 { deepening.value() } else { None };
        let lines = search.aspiration_search(deepening.position, root, depth, expected);
        deepening.record(search, Iteration { depth, lines, rounds: None });
        let stability = deepening.settled_for.min(LATEST_START.len() - 1);
        if deepening.is_enough(LATEST_START[stability]) {
            return ControlFlow::Break(());
        }
    }
    ControlFlow::Continue(())
}

/// A helper thread's iterative deepening, which reports nothing.
fn help(
    search: &mut Searcher<impl Observer, Memory>,
    position: &Position,
    moves: &[Move],
    depths: RangeInclusive<u8>,
) {
    search.load_dials();
    let mut root = RootMoves::new(moves.to_vec(), 1);
    let mut expected = None;
    for depth in depths {
        let lines = search.aspiration_search(position, &mut root, depth, expected);
        expected = lines.first().map(|line| line.value);
        if search.stopped {
            break;
        }
    }
}
