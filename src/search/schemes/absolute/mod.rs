//! The absolute scheme (§6): all moves to the depth constant, then the forced game.
//!
//! Deepening, ordering, scouting, the table and threads are speed-ups in the sense of §3: none
//! changes a value.

mod condition_six;
mod game;
mod mate;
mod memory;
mod ordering;
mod rules;
mod sharing;
#[cfg(test)]
mod tests;

use game::{is_order_free, search_depth};
pub use mate::find_mate;
use memory::Memory;
pub use rules::Rules;

use crate::search::deepening::Deepening;
use crate::search::general::{Observer, RootMoves, Searcher, Window};
use crate::search::runner::SchemeSearch;

/// How much of a move's share of the clock may have gone when a depth begins. A depth costs several
/// times all those before it, so one begun later would not finish.
const LATEST_START_PERCENT: u32 = 33;

impl SchemeSearch for Memory {
    fn forget(&mut self) {
        *self = Self::with_table(self.table.cleared());
    }

    fn begin_search(&mut self) {
        self.table.begin_search();
    }

    fn table_fill(&self) -> u16 {
        self.table.fill()
    }

    fn deepen(search: &mut Searcher<impl Observer, Self>, deepening: &mut Deepening) {
        if !is_order_free(search) {
            search.memory.forget_the_order();
        }
        let mut root = RootMoves::new(deepening.moves.clone(), deepening.wanted());
        for depth in deepening.depths() {
            search_depth(search, deepening, &mut root, depth, Window::OPEN);
            if deepening.is_enough(LATEST_START_PERCENT) {
                break;
            }
        }
    }
}
