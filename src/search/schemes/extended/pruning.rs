//! What the extended scheme dares not to search.

use std::ops::ControlFlow::{self, Continue};

use super::memory::Memory;
use super::node_state::NodeState;
use super::reductions::{PLY, base_reduction};
use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::general::ordering::Checks;
use crate::search::general::ordering::exchange::wins_at_least;
use crate::search::general::{Node, Observer, Searcher};
use crate::search::settings::{Dial, Technique};
use crate::search::vocabulary::{End, Skip};

/// With only king and pawns, having to move is often a burden, and any move may be the only one.
#[inline]
pub fn has_pieces(position: &Position) -> bool {
    position.board().has_pieces(position.turn())
}

/// Reverse futility pruning: near the leaves, a value far above the bound will not be brought down to it.
#[inline(always)]
pub fn try_static_margin(
    search: &Searcher<impl Observer, Memory>,
    node: &mut Node,
    state: &NodeState,
    value: Value,
) -> ControlFlow<End> {
    let is_calm = state.improving && !state.threats.are_pressing(node.position.board());
    let plies = i32::from(state.depth) - i32::from(is_calm);
    let margin =
        (search.dial(Dial::StaticMargin) + search.dial(Dial::StaticMarginPerPly) * plies).max(0);
    let surplus = value.bits() - node.window.beta.bits();
    // If the stored move is quiet and has seldom done well, the position is not as easy as it looks.
    let is_doubtful = |mv| {
        node.position.board().is_quiet(mv)
            && search.memory.history.quiet(&state.context, mv) < search.dial(Dial::TrustedHistory)
    };
    if state.depth <= 6
        && surplus >= margin
        && !state.extras.was_principal
        && !state.table_move.is_some_and(is_doubtful)
        && search.uses(Technique::StaticMargin)
    {
        return node.end(value.plus(-surplus * 3 / 4), End::StaticMargin);
    }
    Continue(())
}

/// Whether a move that is worth at most `hope` may be skipped. A caller that skips it must raise the
/// node's value to `hope`, since the node may be worth that much.
#[inline]
pub fn is_futile(search: &Searcher<impl Observer, Memory>, node: &Node, hope: Value) -> bool {
    hope <= node.window.alpha && search.uses(Technique::Futility)
}

/// Why the move just picked is not worth searching.
#[inline(always)]
pub fn reason_to_skip(
    search: &Searcher<impl Observer, Memory>,
    node: &mut Node,
    state: &mut NodeState,
    mv: Move,
) -> Option<Skip> {
    // Until some move has escaped mate, none may be left out.
    if node.best.is_decisive() || state.depth > 10 || !has_pieces(node.position) {
        return None;
    }
    let board = node.position.board();
    let depth = i32::from(state.depth);
    if spared(search, &state.checks).include(mv) && board.after(mv).in_check() {
        // The exchange on its square says nothing of a man that uncovers a check.
        let affordable = search.dial(Dial::CheckLossPerPly) * depth;
        let loses =
            !state.checks.screens().has(mv.from()) && !wins_at_least(board, mv, -affordable);
        return (loses && search.uses(Technique::Exchange)).then_some(Skip::Exchange);
    }
    if board.is_quiet(mv) {
        return reason_to_skip_quiet(search, node, state, mv);
    }
    let affordable = search.dial(Dial::CaptureLossPerPly) * depth;
    let loses = state.picker.is_at_losing_captures()
        && !wins_at_least(board, mv, -affordable - search.memory.history.capture(board, mv) / 64);
    (loses && search.uses(Technique::Exchange)).then_some(Skip::Exchange)
}

#[inline(always)]
fn reason_to_skip_quiet(
    search: &Searcher<impl Observer, Memory>,
    node: &mut Node,
    state: &mut NodeState,
    mv: Move,
) -> Option<Skip> {
    let board = node.position.board();
    let depth = i32::from(state.depth);

    let sixteenths =
        search.dial(Dial::LateMoves) + search.dial(Dial::LateMovesPerSquaredPly) * depth * depth;
    let most_moves = sixteenths / 16 / (2 - i32::from(state.improving)) + 1;
    if state.picked as i32 > most_moves
        && !node.position.in_check()
        && search.uses(Technique::LateMoves)
    {
        drop_later_quiet_moves(search, state);
        return Some(Skip::Late);
    }

    let history = search.memory.history.quiet(&state.context, mv);
    if depth <= 4
        && history < -search.dial(Dial::BadHistoryPerPly) * depth
        && search.uses(Technique::HistoryPruning)
    {
        return Some(Skip::History);
    }

    let reduction = base_reduction(search, state.depth, state.picked)
        - history / search.dial(Dial::QuietHistoryPerRelief);
    let likely_depth = (depth - reduction / PLY).max(0);
    let static_value = search.memory.stack[node.ply].static_value;
    let gain =
        search.dial(Dial::FutilityMargin) + search.dial(Dial::FutilityMarginPerPly) * likely_depth;
    if !node.window.alpha.is_decisive()
        && let Some(hope) = static_value.map(|value| value.plus(gain))
        && is_futile(search, node, hope)
    {
        node.raise(hope);
        drop_later_quiet_moves(search, state);
        return Some(Skip::Futility);
    }

    let affordable = search.dial(Dial::QuietLoss)
        + search.dial(Dial::QuietLossPerSquaredPly) * likely_depth * likely_depth;
    let is_pruned = search.uses(Technique::Exchange) && !wins_at_least(board, mv, -affordable);
    is_pruned.then_some(Skip::Exchange)
}

/// What is too late or futile for one quiet move is so for the rest, unless they check.
#[inline(always)]
fn drop_later_quiet_moves(search: &Searcher<impl Observer, Memory>, state: &mut NodeState) {
    let spared = spared(search, &state.checks);
    state.picker.drop_quiet_moves(|mv| spared.include(mv));
}

/// The checks that pruning leaves alone.
#[inline]
fn spared<'a>(search: &Searcher<impl Observer, Memory>, checks: &'a Checks) -> &'a Checks {
    if search.uses(Technique::SparedChecks) { checks } else { &Checks::NONE }
}
