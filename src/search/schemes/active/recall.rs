//! When a stored selection may stand for a node's tests.
//!
//! It is stored, and used, only where the path could add no draw to those tests.

use super::candidate::Trial;
use super::memory::Memory;
use super::table::{Situation, Tested};
use crate::search::general::answers::Question;
use crate::search::general::{Observer, Searcher};

impl<O: Observer> Searcher<'_, O, Memory> {
    /// What the tests came to when the position was last met. The root is always tested: it may
    /// have only some of its moves, and in another order.
    pub fn recall_selection(&self, trial: Trial, threatened: bool) -> Option<Tested> {
        let (Trial { position, ply, .. }, question) = (trial, self.question(trial, threatened));
        let (tested, footprint) = self.memory.table.as_ref()?.selections.get(&question)?;
        (ply > 0 && footprint.is_clear_of(&self.path, position, ply)).then(|| match tested {
            Tested::AllLosing(value) => Tested::AllLosing(self.seen_from_root(*value, ply)),
            selected => selected.clone(),
        })
    }

    /// For use right after the tests.
    pub fn store_selection(&mut self, trial: Trial, threatened: bool, tested: Tested) {
        let (Trial { position, ply, .. }, footprint) = (trial, self.memory.tracker.footprint);
        let question = self.question(trial, threatened);
        let tested = match tested {
            Tested::AllLosing(value) => Tested::AllLosing(self.seen_from(value, ply)),
            selected => selected,
        };
        if ply > 0
            && !self.stopped
            && footprint.is_clear_of(&self.path, position, ply)
            && let Some(table) = &mut self.memory.table
        {
            table.selections.put(question, (tested, footprint));
        }
    }

    fn question(
        &self,
        Trial { position, ply, window }: Trial,
        threatened: bool,
    ) -> Question<Situation> {
        let ply = self.shared.settings.line_limit.map(|_| ply as u8);
        Question::new(position, Situation { window, threatened, ply })
    }
}
