//! The extended scheme: the deeper and narrower trees that §3 looks forward to.
//!
//! Unlike the historical schemes it may change a value to save time.

mod aspiration;
mod game;
mod history;
mod memory;
mod pruning;
mod quiescence;
mod turn;
mod values;

pub use memory::Memory;

use crate::eval::Breakdown;
use crate::rules::{Move, Position};
use crate::search::general::{Observer, RootMoves, Searcher};
use crate::search::running::{Deepening, Iteration, Method};
use crate::search::settings::Parameters;

/// Reductions may hide a mate for several depths more than its length.
const SPARE_DEPTH: u8 = 16;
/// Of a move's share of the clock, by how long the best move has stood: the longer, the less likely
/// another depth is to change it.
const LATEST_START_PERCENT: [u32; 6] = [130, 100, 85, 75, 65, 58];

impl Method for Memory {
    fn helper(&self) -> Option<Self> {
        Some(Self::with(self.table.clone()))
    }

    fn forget(&mut self) {
        *self = Self::with(self.table.cleared());
    }

    fn begin_search(&mut self) {
        self.table.begin_search();
    }

    /// Every thread searches the root on its own. The helpers help by what they leave in the table.
    fn deepen(search: &mut Searcher<impl Observer, Self>, deepening: &mut Deepening) {
        let (position, moves) = (deepening.position, deepening.moves.clone());
        let depths = deepening.depths(SPARE_DEPTH);
        search.with_helpers(
            |search| {
                lead(search, deepening);
                deepening.watch.end();
            },
            |helper| help(helper, position, &moves, depths.clone()),
        );
    }

    fn breakdown(position: &Position, parameters: &Parameters) -> Breakdown {
        Breakdown::extended(position, parameters.term_weights())
    }
}

fn lead(search: &mut Searcher<impl Observer, Memory>, deepening: &mut Deepening) {
    let mut root = RootMoves::new(deepening.moves.clone(), deepening.wanted());
    for depth in deepening.depths(SPARE_DEPTH) {
        let expected = deepening.value().filter(|_| deepening.limits.lines <= 1);
        let iteration = Iteration {
            depth,
            lines: search.aspire(deepening.position, &mut root, depth, expected),
            rounds: None,
            table_fill: search.memory.table.fill(),
            centipawns: values::centipawns,
        };
        deepening.record(search, iteration);
        if deepening.is_enough(LATEST_START_PERCENT[deepening.settled_for.min(5)]) {
            break;
        }
    }
}

fn help(
    search: &mut Searcher<impl Observer, Memory>,
    position: &Position,
    moves: &[Move],
    depths: std::ops::RangeInclusive<u8>,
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
