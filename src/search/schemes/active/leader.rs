//! A short cut for the open window that follows an unsettled search, which is no part of the
//! original. There the tests have wide bounds and cost far more, and the first move searched is
//! usually the last. So that move is found alone, with the bounds closing in.

use super::candidate::{Candidate, Trial, safety_within};
use super::memory::{Memory, Variant};
use crate::rules::Move;
use crate::search::general::{Observer, Searcher, Window};

/// The move that a whole selection would begin with, if it would begin with an active one.
pub fn leading_move(
    search: &mut Searcher<impl Observer, Memory>,
    trial: Trial,
    threatened: bool,
) -> Option<Move> {
    let (settings, Window { alpha, beta }) = (search.shared.settings, trial.window);
    let readings = &settings.parameters.readings;
    if alpha.material() == beta.material()
        || search.memory.table.is_none()
        || trial.ply == 0
        || !readings.cut_spares_checks_and_draws
        || (threatened && search.memory.variant == Variant::Second)
    {
        return None;
    }
    let (mut leader, mut best) = (None, alpha);
    for mv in readings.tie_order.moves(trial.position.board()) {
        // Past the upper edge, pseudo-evaluations rank the moves.
        let safety =
            safety_within(search, trial, mv, Window { alpha: best.min(beta.plus(-1)), beta });
        if safety > best && Candidate::new(mv).is_active(search, trial) {
            (leader, best) = (Some(mv), safety);
        }
    }
    leader
}
