//! When a stored selection may stand for a node's tests.
//!
//! It is stored, and used, only where the path could add no draw to those tests.

use super::candidate::Trial;
use super::memory::{Question, Situation, Tested};
use super::selection::Selection;
use crate::search::observer::Observer;
use crate::search::searcher::Searcher;

impl<O: Observer> Searcher<'_, O> {
    /// What the tests came to when the position was last met. The root is always tested: it may
    /// have only some of its moves, and in another order.
    pub(super) fn recall_selection(&self, trial: Trial, threatened: bool) -> Option<Tested> {
        let Trial { position, ply, window } = trial;
        let question = Question::new(position, Situation { window, threatened });
        let (tested, footprint) = self.memory.active.as_ref()?.selections.get(&question)?;
        (ply > 0 && self.path.is_clear_of(*footprint, position, ply)).then(|| match tested {
            Tested::AllLosing(value) => Tested::AllLosing(self.seen_from_root(*value, ply)),
            selected => selected.clone(),
        })
    }

    /// For use right after the tests.
    pub(super) fn store_selection(&mut self, trial: Trial, threatened: bool, made: &Selection) {
        let (Trial { position, ply, window }, footprint) = (trial, self.path.footprint());
        let tested = match made.tested() {
            Some(Tested::AllLosing(value)) => Tested::AllLosing(self.seen_from(value, ply)),
            Some(selected) => selected,
            None => return,
        };
        if ply > 0
            && !self.stopped
            && self.path.is_clear_of(footprint, position, ply)
            && let Some(memory) = &mut self.memory.active
        {
            memory.selections.put(
                Question::new(position, Situation { window, threatened }),
                (tested, footprint),
            );
        }
    }
}
