//! Late move reductions: how many plies less a first look at a late move gets.
//!
//! The sums are in sixteenths of a ply.

use super::memory::Memory;
use super::node_state::NodeState;
use crate::eval::Value;
use crate::search::general::{Child, Node, Observer, Searcher};
use crate::search::settings::{Dial, Technique};

pub const PLY: i32 = 16;
/// A check with no more answers than this is part of a king hunt.
const FEW_ANSWERS: u32 = 2;
/// The least reduction, in plies, of which a ply may be given back.
const HARSH: u8 = 3;
/// A correction of so many centipawns changes no reduction.
const USUAL_CORRECTION: i32 = 16;
/// No correction counts for more centipawns than this.
const MOST_CORRECTION: i32 = 96;

/// The base reduction, which is more for a late move, and more with much depth left.
#[inline]
pub fn base_reduction(search: &Searcher<impl Observer, Memory>, depth: u8, picked: u32) -> i32 {
    /// Four times the binary logarithm, to the nearest quarter or so.
    const fn log(number: u32) -> i32 {
        (number as u64).pow(4).ilog2() as i32
    }
    search.dial(Dial::Reduction)
        + log(depth.into()) * log(picked) * search.dial(Dial::ReductionGrowth) / 256
}

/// A reduction in whole plies, cut so that a ply is always left.
#[inline]
fn plies(search: &Searcher<impl Observer, Memory>, sixteenths: i32, depth: u8) -> u8 {
    let most = if search.uses(Technique::Reductions) { depth.saturating_sub(2) } else { 0 };
    (sixteenths / PLY).clamp(0, most.into()) as u8
}

/// The reduction of a move below the root, in plies.
#[inline(always)]
pub fn in_tree(
    search: &Searcher<impl Observer, Memory>,
    node: &Node,
    state: &NodeState,
    child: &Child,
    expects_cut: bool,
) -> u8 {
    let board = node.position.board();
    let is_pv = node.window.is_wide();
    if state.depth < 3 || state.picked <= 1 + u32::from(is_pv) || is_hunting(search, node, child) {
        return 0;
    }
    let base = base_reduction(search, state.depth, state.picked);
    let history = &search.memory.history;
    let when = |holds: bool, dial| i32::from(holds) * search.dial(dial);
    let by_move = if board.is_quiet(child.mv) {
        let table_move_captures = state.table_move.is_some_and(|mv| !board.is_quiet(mv));
        when(table_move_captures, Dial::ReductionAfterCapture)
            - history.quiet(&state.context, child.mv) / search.dial(Dial::QuietHistoryPerRelief)
    } else if state.extras.was_principal && !state.picker.is_at_losing_captures() {
        return 0;
    } else {
        -search.dial(Dial::ReliefForCapture)
            - history.capture(board, child.mv) / search.dial(Dial::CaptureHistoryPerRelief)
    };
    let stack = &search.memory.stack;
    let shortfall = stack[node.ply]
        .static_value
        .map_or(0, |value| node.window.alpha.bits().saturating_sub(value.bits()).clamp(-100, 200));
    let doubt = state.correction.abs().min(MOST_CORRECTION) - USUAL_CORRECTION;
    let by_node = when(expects_cut, Dial::ReductionAtCutNode)
        + when(!state.improving, Dial::ReductionIfNotImproving)
        + when(stack[node.ply + 1].cut_offs > 2, Dial::ReductionAfterRefutations)
        + when(state.extras.was_principal && state.has_failed, Dial::ReductionIfFallen)
        + shortfall * search.dial(Dial::ReductionPerPawnShort) / 100
        - doubt * search.dial(Dial::ReliefPerPawnCorrected) / 100
        - when(is_pv, Dial::ReliefIfPrincipal)
        - when(state.extras.was_principal, Dial::ReliefIfOncePrincipal);
    let for_check = when(child.position.in_check(), Dial::ReliefForCheck);
    plies(search, base + by_move + by_node - for_check, state.depth)
}

/// Whether a check follows a check, and leaves the king little choice. Such a line is cheap to follow,
/// and if each of its checks were reduced, a long mate would be out of sight at any depth.
#[inline(always)]
fn is_hunting(search: &Searcher<impl Observer, Memory>, node: &Node, child: &Child) -> bool {
    let follows_check = search.memory.stack[node.ply - 1].static_value.is_none();
    child.position.in_check()
        && follows_check
        && search.uses(Technique::KingHunt)
        && child.position.board().count_moves() <= FEW_ANSWERS
}

/// Whether the move that led to `ply` was much reduced, and yet its static value speaks well of it.
#[inline(always)]
pub fn is_too_harsh(search: &Searcher<impl Observer, Memory>, ply: usize, reduction: u8) -> bool {
    reduction >= HARSH
        && search.static_gain(ply).is_some_and(|gain| gain > search.dial(Dial::RedeemingGain))
}

/// The reduction of one of the root's moves, in plies.
pub fn at_root(search: &Searcher<impl Observer, Memory>, depth: u8, child: &Child) -> u8 {
    let base = base_reduction(search, depth, search.memory.root_moves.scouted);
    let for_check = i32::from(child.position.in_check()) * search.dial(Dial::ReliefForCheck);
    plies(search, base - search.dial(Dial::ReliefAtRoot) - for_check, depth)
}

/// The depth for a move that has passed its first look: more if it beat the best by far, and less
/// if it hardly did.
#[inline]
pub fn re_search_depth(
    search: &Searcher<impl Observer, Memory>,
    depth: u8,
    reduction: u8,
    value: Value,
    best: Value,
) -> u8 {
    let lead = value.bits().saturating_sub(best.bits());
    if lead > search.dial(Dial::DeeperLead) + 3 * i32::from(depth) && !best.is_decisive() {
        depth + 1
    } else if lead < search.dial(Dial::ShallowerLead) && reduction > 1 {
        depth - 1
    } else {
        depth
    }
}
