//! One depth of the extended scheme at the root, and what its other threads do meanwhile.

use super::{Extended, Technique};
use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::Window;
use crate::search::observer::Observer;
use crate::search::root::{Root, RootMoves, Valued};
use crate::search::searcher::Searcher;

/// The first window lies this many centipawns either side of the last depth's value.
const FIRST_MARGIN: i32 = 18;
/// Past this the window is opened altogether.
const LAST_MARGIN: i32 = 1_000;

impl<O: Observer> Searcher<'_, O> {
    /// Searches within a window around the expected value, widening it until the value falls inside.
    pub(in crate::search) fn extended_lines(
        &mut self,
        position: &Position,
        root: &mut RootMoves,
        depth: u8,
        expected: Option<Value>,
    ) -> Vec<Valued> {
        self.memory.history.prepare();
        let aspires = depth >= 5 && self.job.limits.lines <= 1 && self.uses(Technique::Aspiration);
        let (mut margin, mut lines) = (FIRST_MARGIN, Vec::new());
        let mut window = match expected.filter(|value| aspires && !value.is_decisive()) {
            Some(value) => Window { alpha: value.plus(-margin), beta: value.plus(margin) },
            None => Window::OPEN,
        };
        loop {
            let value = self.search_root(
                Root(Extended { depth, expects_cut: false }),
                root,
                position,
                window,
            );
            // If the search is stopped before the value is known, a move that broke the bound stands.
            if !root.best.is_empty() {
                lines = std::mem::take(&mut root.best);
            }
            if self.stopped || window.contains(value) {
                return lines;
            }
            margin += margin / 2;
            window = match value <= window.alpha {
                _ if margin > LAST_MARGIN || value.is_decisive() => Window::OPEN,
                true => Window { alpha: value.plus(-margin), ..window },
                false => Window { beta: value.plus(margin), ..window },
            };
        }
    }

    /// A helper searches the same root on its own. It helps by what it leaves in the table.
    pub(in crate::search) fn help_extended(
        &mut self,
        position: &Position,
        moves: &[Move],
        last_depth: u8,
    ) {
        let (mut root, mut expected) = (RootMoves::new(moves.to_vec(), 1), None);
        for depth in 1..=last_depth {
            expected = self
                .extended_lines(position, &mut root, depth, expected)
                .first()
                .map(|line| line.value);
            if self.stopped {
                return;
            }
        }
    }
}
