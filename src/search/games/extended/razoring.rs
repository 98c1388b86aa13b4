//! Razoring: a hopeless node is left to the forced game.

use std::ops::ControlFlow::{self, Continue};

use super::memory::Memory;
use super::pruning::spared;
use super::quiescence::Quiescence;
use crate::eval::Value;
use crate::search::general::ordering::Checks;
use crate::search::general::{Node, Observer, Searcher};
use crate::search::settings::{Dial, Technique};
use crate::search::vocabulary::{End, Purpose};

/// Near the leaves, only the forced game could lift a value far below the bound. It tries no quiet
/// checks, so a node that has one is spared.
#[inline(always)]
pub fn try_razoring(
    search: &mut Searcher<impl Observer, Memory>,
    node: &mut Node,
    depth: u8,
    value: Value,
) -> ControlFlow<End> {
    let (board, alpha) = (node.position.board(), node.window.alpha);
    let margin = search.dial(Dial::RazoringMargin)
        + search.dial(Dial::RazoringMarginPerPly) * i32::from(depth);
    if depth <= 3
        && value.plus(margin) <= alpha
        && search.uses(Technique::Razoring)
        && !spared(search, &Checks::of(board)).are_in_reach(board)
    {
        let forced = search.search_in_place(Quiescence, node, Purpose::RazorTest, node.window);
        if forced <= alpha && !forced.is_decisive() {
            return node.end(forced, End::Razoring);
        }
    }
    Continue(())
}
