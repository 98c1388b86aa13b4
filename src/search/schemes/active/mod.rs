//! The active scheme (§6): only threats and the best quiet moves are searched.
//!
//! The original is [`candidate`], [`selection`] and [`game`]. The [`examiner`] says what the tests
//! show. The rest spares work, and as §3 asks, changes no move, value or round.

mod candidate;
mod examiner;
mod footprint;
mod forced;
mod forced_result;
mod game;
#[cfg(test)]
mod growth;
mod memory;
mod rules;
mod selection;
mod shortcuts;
#[cfg(test)]
mod tests;

pub use memory::Variant;
use memory::{ActiveTable, Memory};

use crate::search::deepening::{Deepening, Iteration};
use crate::search::general::{Observer, Searcher};
use crate::search::runner::SchemeSearch;

/// How late another depth may begin, in percent of a move's share of the clock. A depth that is not
/// finished gives nothing.
const LATEST_START_PERCENT: u32 = 33;

/// What is selected depends on the order of search, so there is one thread.
impl SchemeSearch for Memory {
    fn forget(&mut self) {
        if let Some(table) = &mut self.table {
            table.clear();
        }
    }

    fn table_fill(&self) -> u16 {
        self.table.as_ref().map_or(0, ActiveTable::fill)
    }

    fn deepen(search: &mut Searcher<impl Observer, Self>, deepening: &mut Deepening) {
        let position = deepening.position;
        let expected = search.preliminary_value(position);
        for depth in deepening.depths() {
            let mut moves = deepening.moves.clone();
            let mut lines = Vec::new();
            let mut rounds = None;
            // Each further line is the move that would be played if those before it were barred.
            while lines.len() < deepening.wanted()
                && let Some((line, played)) = search.play_rounds(position, &moves, depth, expected)
            {
                moves.retain(|mv| line.moves.first() != Some(mv));
                lines.push(line);
                rounds.get_or_insert(played);
            }
            deepening.record(search, Iteration { depth, lines, rounds });
            if deepening.is_enough(LATEST_START_PERCENT) {
                break;
            }
        }
    }
}
