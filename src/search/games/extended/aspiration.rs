//! One depth of the extended scheme at the root.

use super::game::Extended;
use super::memory::Memory;
use crate::eval::Value;
use crate::rules::Position;
use crate::search::general::{Observer, Root, RootMoves, Searcher, Valued, Window};
use crate::search::settings::Technique;

/// The first window lies this many centipawns either side of the last depth's value.
const FIRST_MARGIN: i32 = 18;
/// Past this the window is opened altogether.
const LAST_MARGIN: i32 = 1_000;

impl<O: Observer> Searcher<'_, O, Memory> {
    /// Searches within a window around the expected value, widening it until the value falls inside.
    pub fn aspire(
        &mut self,
        position: &Position,
        root: &mut RootMoves,
        depth: u8,
        expected: Option<Value>,
    ) -> Vec<Valued> {
        let aspires = depth >= 5 && self.uses(Technique::Aspiration);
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
            let best = root.take_best(self.stopped);
            if !best.is_empty() {
                lines = best;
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
}
