//! The extended scheme: deeper and narrower trees, by techniques that came after the report.
//!
//! Unlike the historical schemes it may change a value to save time.

mod correction;
mod effort;
mod extension;
mod game;
mod history;
mod memory;
mod node_state;
mod null_move;
mod ordering;
mod pruning;
mod quiescence;
mod reductions;
mod root;
mod rules;
mod steps;
mod stored;
#[cfg(test)]
mod tests;
mod threats;
mod values;

use std::ops::{ControlFlow, RangeInclusive};

use correction::Corrections;
use effort::Effort;
use memory::Memory;
pub use rules::Rules;

use crate::eval::extended::mating_drive;
use crate::rules::{Move, Position};
use crate::search::deepening::{Deepening, Iteration};
use crate::search::general::table::OldEntries;
use crate::search::general::{Observer, RootMoves, Searcher};
use crate::search::runner::SchemeSearch;

/// Reductions may hide a mate for several depths more than its length.
const SPARE_DEPTH: u8 = 16;
/// Up to this depth the lead searches alone, so that it has a move before it shares the cores.
const SOLO_DEPTH: u8 = 4;
/// In percent of a move's share of the clock: how late another depth may begin. It goes by how many
/// depths the best move has stood, since the longer it has, the less likely it is to change.
const LATEST_START: [u32; 6] = [130, 100, 85, 75, 67, 60];

impl SchemeSearch for Memory {
    fn helper(&self) -> Option<Self> {
        Some(Self::with(self.table.clone()))
    }

    fn forget(&mut self) {
        *self = Self::with(self.table.cleared());
    }

    fn begin_search(&mut self, root: &Position) {
        // When all that is left is to drive a king to its end, the same few positions come up move
        // after move. The values that earlier searches gave them would lure this one round in circles.
        if mating_drive(root.board()) != 0 {
            self.table.begin_search(OldEntries::Hidden);
            self.corrections = Corrections::default();
        } else {
            self.table.begin_search(OldEntries::Heeded);
        }
        self.history.fade();
        self.effort = Effort::default();
    }

    fn table_fill(&self) -> u16 {
        self.table.fill()
    }

    /// Every thread searches the root on its own. The helpers help by what they leave in the table.
    fn deepen(search: &mut Searcher<impl Observer, Self>, deepening: &mut Deepening) {
        let (position, moves) = (deepening.position, deepening.moves.clone());
        let for_mate =
            deepening.limits.mate.map(|moves| moves.saturating_mul(2).saturating_add(SPARE_DEPTH));
        let last = for_mate.unwrap_or(u8::MAX).min(*deepening.depths().end());
        let mut root = RootMoves::new(moves.clone(), deepening.wanted());
        if lead(search, deepening, &mut root, 1..=last.min(SOLO_DEPTH)).is_break()
            || last <= SOLO_DEPTH
        {
            return;
        }
        let (supervisor, helpers) = (deepening.supervisor, std::mem::take(&mut search.helpers));
        search.with_helpers(
            helpers,
            |search| {
                let _ = lead(search, deepening, &mut root, SOLO_DEPTH + 1..=last);
                supervisor.end();
            },
            |helper| help(helper, position, &moves, 1..=last),
        );
        supervisor.resume();
    }
}

/// Breaks if the search should end.
fn lead(
    search: &mut Searcher<impl Observer, Memory>,
    deepening: &mut Deepening,
    root: &mut RootMoves,
    mut depths: RangeInclusive<u8>,
) -> ControlFlow<()> {
    depths.try_for_each(|depth| {
        let expected = deepening.value().filter(|_| deepening.limits.lines <= 1);
        let lines = search.aspire(deepening.position, root, depth, expected);
        deepening.record(search, Iteration { depth, lines, rounds: None });
        match deepening.is_enough(LATEST_START[deepening.settled_for.min(LATEST_START.len() - 1)]) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    })
}

fn help(
    search: &mut Searcher<impl Observer, Memory>,
    position: &Position,
    moves: &[Move],
    depths: RangeInclusive<u8>,
) {
    let (mut root, mut expected) = (RootMoves::new(moves.to_vec(), 1), None);
    for depth in depths {
        expected =
            search.aspire(position, &mut root, depth, expected).first().map(|line| line.value);
        if search.stopped {
            break;
        }
    }
}
