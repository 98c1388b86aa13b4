//! Two ways to spare a node's tests, neither of which is part of the original: taking its selection
//! from the table, and finding the first move alone.

use super::candidate::{Candidate, Trial, safety_within};
use super::memory::{Memory, SelectionKey, StoredSelection, Variant};
use crate::rules::Move;
use crate::search::general::answers::Question;
use crate::search::general::{Observer, Searcher, Window};

/// A selection is stored, and used, only where the path could add no draw to its tests.
impl<O: Observer> Searcher<'_, O, Memory> {
    /// What the tests came to when the position was last met. The root is always tested: it may
    /// have only some of its moves, and in another order.
    pub fn recall_selection(&self, trial: Trial, threatened: bool) -> Option<StoredSelection> {
        let Trial { position, ply, .. } = trial;
        let question = self.question(trial, threatened);
        let (stored, footprint) = self.memory.table.as_ref()?.selections.get(&question)?;
        if ply == 0 || !footprint.is_clear_of(&self.path, position, ply) {
            return None;
        }
        Some(match stored {
            StoredSelection::AllLosing(value) => {
                StoredSelection::AllLosing(self.seen_from_root(*value, ply))
            }
            selected => selected.clone(),
        })
    }

    /// Stores the selection of the tests just made, whose footprint the tracker still holds.
    pub fn store_selection(&mut self, trial: Trial, threatened: bool, selection: StoredSelection) {
        let Trial { position, ply, .. } = trial;
        let footprint = self.memory.tracker.footprint;
        let question = self.question(trial, threatened);
        let stored = match selection {
            StoredSelection::AllLosing(value) => {
                StoredSelection::AllLosing(self.seen_from(value, ply))
            }
            selected => selected,
        };
        if ply > 0
            && !self.stopped
            && footprint.is_clear_of(&self.path, position, ply)
            && let Some(table) = &mut self.memory.table
        {
            table.selections.put(question, (stored, footprint));
        }
    }

    fn question(&self, trial: Trial, threatened: bool) -> Question<SelectionKey> {
        let has_line_limit = self.shared.settings.line_limit.is_some();
        let ply = has_line_limit.then_some(trial.ply as u8);
        Question::new(trial.position, SelectionKey { window: trial.window, threatened, ply })
    }
}

/// The move that a whole selection would begin with, if it would begin with an active one.
///
/// In the open window that follows an unsettled search, the tests have wide bounds and cost far more,
/// and the first move searched is usually the last. So that move is found alone, with the bounds
/// closing in.
pub fn leading_move(
    search: &mut Searcher<impl Observer, Memory>,
    trial: Trial,
    threatened: bool,
) -> Option<Move> {
    let Window { alpha, beta } = trial.window;
    let readings = &search.shared.settings.parameters.readings;
    if alpha.material() == beta.material()
        || search.memory.table.is_none()
        || trial.ply == 0
        || !readings.cut_spares_checks_and_draws
        || (threatened && search.memory.variant == Variant::Second)
    {
        return None;
    }
    let mut leader = None;
    let mut best = alpha;
    for mv in readings.tie_order.moves(trial.position.board()) {
        // Past the upper edge, pseudo-evaluations rank the moves.
        let window = Window { alpha: best.min(beta.plus(-1)), beta };
        let safety = safety_within(search, trial, mv, window);
        if safety > best && Candidate::new(mv).is_active(search, trial) {
            leader = Some(mv);
            best = safety;
        }
    }
    leader
}
