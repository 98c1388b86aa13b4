//! The root of the active scheme: rounds of search, each within one amount of material.

use super::candidate::{Candidate, Trial};
use super::forced::{Remembered, Role};
use super::game::Active;
use super::memory::Memory;
use super::selection::Selection;
use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::general::{Observer, Searcher, Valued, Window};
use crate::search::running::{Class, Explanation, Rounds};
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

    /// Puts every move to both tests, under the bounds of the last round.
    pub fn explain(
        &mut self,
        position: &Position,
        moves: &[Move],
        rounds: &Rounds,
    ) -> Vec<Explanation> {
        self.path.enter(position, 0);
        let trial = Trial::new(position, 0, rounds.window);
        let explain = |&mv: &Move| {
            let mut candidate = Candidate::new(mv);
            let class = match (candidate.is_safe(self, trial), candidate.is_active(self, trial)) {
                (false, _) => Class::Losing,
                (true, true) => Class::Active,
                (true, false) => Class::Passive,
            };
            let safety = candidate.safety(self, trial);
            (!self.stopped).then(|| Explanation {
                mv,
                class,
                safety,
                searched: rounds.searched.contains(&mv),
            })
        };
        moves.iter().map_while(explain).collect()
    }
}
