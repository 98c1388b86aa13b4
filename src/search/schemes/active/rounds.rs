//! The root of the active scheme: rounds of search, each within one amount of material.

use super::forced::{Remembered, Role};
use super::game::Active;
use super::memory::Memory;
use super::selection::Selection;
use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::Rounds;
use crate::search::general::{Observer, Searcher, Valued, Window};
use crate::search::vocabulary::Arrival;

impl<O: Observer> Searcher<'_, O, Memory> {
    /// The forced game from the root with open bounds, whose value sets the first round's.
    pub fn preliminary_value(&mut self, position: &Position) -> Value {
        let value = self.search(
            Remembered::new(self.shared.settings, Role::Ending),
            position,
            Arrival::ROOT,
            0,
            Window::OPEN,
        );
        self.observer.release();
        value
    }

    /// The move that the scheme plays out of `moves`, unless the search is stopped first.
    pub fn play_rounds(
        &mut self,
        position: &Position,
        moves: &[Move],
        depth: u8,
        mut value: Value,
    ) -> Option<(Valued, Rounds)> {
        let mut count = 0;
        while !self.stopped {
            count += 1;
            let window =
                if count <= Rounds::LIMIT { Window::of_material(value) } else { Window::OPEN };
            let mut selection = Selection::among(moves);
            value = self.search_root(
                Active { depth, threatened: false },
                &mut selection,
                position,
                window,
            );
            if window.contains(value) && !self.stopped {
                let line = Valued { value, at_least: false, moves: self.lines.from(0).to_vec() };
                return Some((line, Rounds { count, window, searched: selection.searched() }));
            }
        }
        None
    }
}
