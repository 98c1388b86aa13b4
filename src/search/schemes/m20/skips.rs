//! Tells a trace which legal moves a node's list left out, and why.

use super::generate::Wanted;
use super::list::List;
use crate::eval::{Weights, material_gain};
use crate::rules::Board;
use crate::search::general::{Observer, Searcher};
use crate::search::vocabulary::{GameKind, Skip};

/// In the forced game only captures, promotions and answers to check are owed a reason.
#[inline(always)]
pub fn report_skips<O: Observer, M>(
    search: &mut Searcher<O, M>,
    board: &Board,
    game: GameKind,
    wanted: Wanted,
    list: &List,
) {
    if !O::LISTENS {
        return;
    }
    let (least, owes_all) = match wanted {
        Wanted::All => (0, true),
        Wanted::Answers { least, .. } => (least, true),
        Wanted::Forcing { least } => (least, game != GameKind::Forced),
    };
    for mv in board.moves() {
        if (owes_all || !board.is_quiet(mv)) && list.moves().all(|listed| listed.mv != mv) {
            let falls_short = material_gain(board, mv, &Weights::default()) < least;
            search.skip(mv, if falls_short { Skip::ConditionSix } else { Skip::NotListed });
        }
    }
}
