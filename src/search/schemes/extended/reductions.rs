//! How many plies less a first look at a late move gets. The sums are in sixteenths of a ply.

use super::memory::Memory;
use super::node_state::NodeState;
use crate::eval::Value;
use crate::search::general::{Child, Node, Observer, Searcher};
use crate::search::settings::{Dial, Technique};

pub const PLY: i32 = 16;
const FEW_ANSWERS: u32 = 2;
/// In plies. A lesser reduction is never taken back.
const HARSH: u8 = 3;
/// In centipawns: a correction of this size changes no reduction, and none counts for more than the most.
const USUAL_CORRECTION: i32 = 16;
const MOST_CORRECTION: i32 = 96;

/// More for a late move, and more with much depth left.
#[inline]
pub fn lateness(search: &Searcher<impl Observer, Memory>, depth: u8, picked: u32) -> i32 {
    /// Four times the binary logarithm, to the nearest quarter or so.
    const fn log(number: u32) -> i32 {
        (number as u64).pow(4).ilog2() as i32
    }
    search.dial(Dial::Reduction)
        + log(depth.into()) * log(picked) * search.dial(Dial::ReductionGrowth) / 256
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
    if state.depth < 3 || state.picked <= 1 + u32::from(is_wide) || is_hunting(search, node, child)
    {
        return 0;
    }
    let (lateness, history) = (lateness(search, state.depth, state.picked), &search.memory.history);
    let when = |holds: bool, dial| i32::from(holds) * search.dial(dial);
    let by_move = match board.is_quiet(child.mv) {
        true => {
            let follows_capture = state.suggested.is_some_and(|mv| !board.is_quiet(mv));
            when(follows_capture, Dial::ReductionAfterCapture)
                - history.quiet(&state.context, child.mv) / search.dial(Dial::QuietHistoryPerRelief)
        }
        false if state.known.was_principal && !state.picker.is_at_losing_captures() => return 0,
        false => {
            -search.dial(Dial::ReliefForCapture)
                - history.capture(board, child.mv) / search.dial(Dial::CaptureHistoryPerRelief)
        }
    };
    let steps = &search.memory.steps;
    let shortfall = steps[node.ply]
        .static_value
        .map_or(0, |value| node.window.alpha.bits().saturating_sub(value.bits()).clamp(-100, 200));
    let doubt = state.correction.abs().min(MOST_CORRECTION) - USUAL_CORRECTION;
    let by_node = when(expects_cut, Dial::ReductionAtCutNode)
        + when(!state.improving, Dial::ReductionIfNotImproving)
        + when(steps[node.ply + 1].cut_offs > 2, Dial::ReductionAfterRefutations)
        + when(state.known.was_principal && state.has_failed, Dial::ReductionIfFallen)
        + shortfall * search.dial(Dial::ReductionPerPawnShort) / 100
        - doubt * search.dial(Dial::ReliefPerPawnCorrected) / 100
        - when(is_wide, Dial::ReliefIfPrincipal)
        - when(state.known.was_principal, Dial::ReliefIfOncePrincipal);
    let for_check = when(child.position.in_check(), Dial::ReliefForCheck);
    plies(search, lateness + by_move + by_node - for_check, state.depth)
}

/// Whether a check follows a check, and leaves the king little choice. Such a line is cheap to follow,
/// and if each of its checks were reduced, a long mate would be out of sight at any depth.
#[inline(always)]
fn is_hunting(search: &Searcher<impl Observer, Memory>, node: &Node, child: &Child) -> bool {
    let follows_check = search.memory.steps[node.ply - 1].static_value.is_none();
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

pub fn at_root(search: &Searcher<impl Observer, Memory>, depth: u8, child: &Child) -> u8 {
    let lateness = lateness(search, depth, search.memory.effort.scouted);
    let for_check = i32::from(child.position.in_check()) * search.dial(Dial::ReliefForCheck);
    plies(search, lateness - search.dial(Dial::ReliefAtRoot) - for_check, depth)
}

/// The depth for a move that has passed its first look: more if it beat the best by far, and less
/// if it hardly did.
#[inline]
pub fn second_look(
    search: &Searcher<impl Observer, Memory>,
    depth: u8,
    reduction: u8,
    value: Value,
    best: Value,
) -> u8 {
    match value.bits().saturating_sub(best.bits()) {
        lead if lead > search.dial(Dial::DeeperLead) + 3 * i32::from(depth)
            && !best.is_decisive() =>
        {
            depth + 1
        }
        lead if lead < search.dial(Dial::ShallowerLead) && reduction > 1 => depth - 1,
        _ => depth,
    }
}
