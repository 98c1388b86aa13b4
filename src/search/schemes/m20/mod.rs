//! The `m-20` scheme: the program that survives in machine code, as `docs/m-20.md` describes it.
//!
//! Read [`game`] first, and then [`preliminary`] and [`rounds`] for the root. The scheme's values
//! depend on the order of the moves, so [`generate`], [`list`], [`killers`] and [`machine`] keep that
//! order exactly.

mod bounds;
mod game;
mod generate;
mod killers;
mod list;
mod listed;
mod machine;
mod memory;
mod preliminary;
mod rounds;
mod rules;
#[cfg(test)]
mod tests;
mod work;

use memory::{GameRules, Memory};
use preliminary::Preliminary;
use rounds::{choose, exact_line};
pub use rules::Rules;

use crate::search::deepening::{Deepening, Iteration};
use crate::search::general::{Observer, RootLine, Searcher};
use crate::search::runner::SchemeSearch;

/// How late another depth may begin, in percent of a move's share of the clock. A depth that is not
/// finished gives nothing.
const LATEST_START_PERCENT: u32 = 25;

/// Each node depends on the one before it, so there is one thread.
impl SchemeSearch for Memory {
    fn forget(&mut self) {
        self.clear();
    }

    fn table_fill(&self) -> u16 {
        self.fill()
    }

    fn deepen(search: &mut Searcher<impl Observer, Self>, deepening: &mut Deepening) {
        let position = deepening.position;
        search.memory.rules = GameRules::of(position, &search.shared.settings.parameters);
        let preliminary = Preliminary::of(search, position, &deepening.moves);
        if search.stopped {
            let lines = preliminary.stopgap(position).into_iter().collect();
            deepening.record(search, Iteration { depth: 0, lines, rounds: None });
            return;
        }
        let last_depth = *deepening.depths().end();
        // No depth helps the next, so the lower ones serve only a search that may be cut short.
        let is_deepening = deepening.wants_every_depth && !deepening.limits.wants_exact_value;
        let first_depth = if is_deepening { 1 } else { last_depth };
        for mut depth in first_depth..=last_depth {
            let mut lines = Vec::new();
            lines.extend(choose(search, position, &preliminary, depth));
            let work = search.memory.machine.work;
            if deepening.limits.wants_exact_value
                && let Some(passed) = lines.pop_if(|line| line.at_least)
            {
                lines.extend(exact_line(search, position, &preliminary, depth, &passed));
            }
            add_further_lines(search, deepening, depth, &mut lines);
            if !search.stopped || (depth == 1 && !lines.is_empty()) {
                deepening.estimate(work.moves, work.time());
            } else if depth == 1 {
                // Not even the first depth has given a move, so the forced games do.
                depth = 0;
                lines.extend(preliminary.leading_line());
            } else {
                lines.clear();
            }
            // A round shows of the moves that fail only that they do not reach its window.
            deepening.supervisor.take_root_values();
            deepening.record(search, Iteration { depth, lines, rounds: None });
            if deepening.is_enough(LATEST_START_PERCENT) {
                break;
            }
        }
    }
}

/// Each further line is the move that would be played if those before it were barred.
fn add_further_lines(
    search: &mut Searcher<impl Observer, Memory>,
    deepening: &Deepening,
    depth: u8,
    lines: &mut Vec<RootLine>,
) {
    let mut moves = deepening.moves.clone();
    while lines.len() < deepening.wanted()
        && !search.stopped
        && let Some(last) = lines.last()
    {
        moves.retain(|&mv| mv != last.moves[0]);
        let preliminary = Preliminary::of(search, deepening.position, &moves);
        lines.extend(choose(search, deepening.position, &preliminary, depth));
    }
}
