//! How many plies less a first look at a late move gets. The sums are in sixteenths of a ply.

use super::memory::Memory;
use super::node_state::NodeState;
use crate::eval::Value;
use crate::search::general::{Child, Node, Observer, Searcher};
use crate::search::settings::Technique;

pub const PLY: i32 = 16;

/// More for a late move, and more with much depth left.
#[inline]
pub fn lateness(depth: u8, picked: u32) -> i32 {
    /// Four times the binary logarithm, to the nearest quarter or so.
    const fn log(number: u32) -> i32 {
        (number as u64).pow(4).ilog2() as i32
    }
    12 + log(depth.into()) * log(picked) * 7 / 32
}

/// A ply is always left.
#[inline]
fn plies(search: &Searcher<impl Observer, Memory>, sixteenths: i32, depth: u8) -> u8 {
    let most = if search.uses(Technique::Reductions) { depth.saturating_sub(2) } else { 0 };
    (sixteenths / PLY).clamp(0, most.into()) as u8
}

#[inline(always)]
pub fn in_tree(
    search: &Searcher<impl Observer, Memory>,
    node: &Node,
    state: &NodeState,
    child: &Child,
    expects_cut: bool,
) -> u8 {
    let (board, is_wide) = (node.position.board(), node.window.is_wide());
    if state.depth < 3 || state.picked <= 1 + u32::from(is_wide) {
        return 0;
    }
    let lateness = lateness(state.depth, state.picked);
    let by_move = match board.is_quiet(child.mv) {
        true => {
            let follows_capture = state.suggested.is_some_and(|mv| !board.is_quiet(mv));
            lateness + 12 * i32::from(follows_capture)
                - search.memory.history.quiet(&state.context, child.mv) / 480
        }
        false if state.known.was_principal && !state.picker.is_at_losing_captures() => return 0,
        false => lateness - PLY - search.memory.history.capture(board, child.mv) / 320,
    };
    let by_node = 22 * i32::from(expects_cut) + 10 * i32::from(!state.improving)
        - 10 * i32::from(is_wide)
        - 12 * i32::from(state.known.was_principal);
    plies(search, by_move + by_node - PLY * i32::from(child.position.in_check()), state.depth)
}

pub fn at_root(search: &Searcher<impl Observer, Memory>, depth: u8, child: &Child) -> u8 {
    let lateness = lateness(depth, search.memory.effort.scouted);
    plies(search, lateness - PLY - PLY * i32::from(child.position.in_check()), depth)
}

/// The depth for a move that has passed its first look: more if it beat the best by far, and less
/// if it hardly did.
#[inline]
pub fn second_look(depth: u8, reduction: u8, value: Value, best: Value) -> u8 {
    match value.bits().saturating_sub(best.bits()) {
        lead if lead > 45 + 3 * i32::from(depth) && !best.is_decisive() => depth + 1,
        lead if lead < 8 && reduction > 1 => depth - 1,
        _ => depth,
    }
}
