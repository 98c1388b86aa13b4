//! What the extended scheme dares not to search, or to search less deeply. Margins are centipawns.

use std::ops::ControlFlow::{self, Continue};

use super::memory::Memory;
use super::turn::Turn;
use crate::eval::Value;
use crate::rules::{Move, Position, Role};
use crate::search::general::ordering::exchange::wins_at_least;
use crate::search::general::{Child, Node, Observer, Searcher};
use crate::search::settings::Technique;
use crate::search::vocabulary::{End, Skip};

/// With only king and pawns, having to move is often a burden, and any move may be the only one.
#[inline(always)]
pub fn has_pieces(position: &Position) -> bool {
    let board = position.board();
    (board.side(board.turn) - board.role(Role::Pawn)).has_several()
}

/// In sixteenths of a ply: more for a late move, and more with much depth left.
#[inline(always)]
fn lateness(depth: u8, picked: u32) -> i32 {
    /// Four times the binary logarithm, to the nearest quarter or so.
    const fn log(number: u32) -> i32 {
        (number as u64).pow(4).ilog2() as i32
    }
    12 + log(depth.into()) * log(picked) * 7 / 32
}

/// Near the leaves, a value far above the bound will not be brought down to it.
#[inline(always)]
pub fn try_static_margin(
    search: &Searcher<impl Observer, Memory>,
    node: &mut Node,
    depth: u8,
    value: Value,
    improving: bool,
) -> ControlFlow<End> {
    let margin = 75 * (i32::from(depth) - i32::from(improving)) + 15;
    if depth <= 7 && value.plus(-margin) >= node.window.beta && search.uses(Technique::StaticMargin)
    {
        return node.end(value.plus(-margin), End::StaticMargin);
    }
    Continue(())
}

/// How many plies less a first look at a late quiet move gets.
#[inline(always)]
pub fn reduction(
    search: &Searcher<impl Observer, Memory>,
    node: &Node,
    turn: &Turn,
    child: &Child,
    expects_cut: bool,
) -> u8 {
    let (board, wide) = (node.position.board(), node.window.is_wide());
    let late = turn.picked > 1 + u32::from(wide)
        && (board.is_quiet(child.mv) || turn.picker.is_at_losing_captures());
    if turn.depth < 3 || !late || !search.uses(Technique::Reductions) {
        return 0;
    }
    let history = if board.is_quiet(child.mv) {
        search.memory.history.score(node.ply, board.turn, child.mv)
    } else {
        6_000
    };
    let sixteenths = lateness(turn.depth, turn.picked) - i32::from(history) / 400
        + 16 * (i32::from(expects_cut) - i32::from(wide) - i32::from(child.position.in_check()))
        + 8 * i32::from(!turn.improving);
    (sixteenths / 16).max(0) as u8
}

/// Whether a move that is worth at most `hope` may be skipped. If so, the node may be worth that much.
#[inline(always)]
pub fn is_futile(search: &Searcher<impl Observer, Memory>, node: &mut Node, hope: Value) -> bool {
    let is_futile = hope <= node.window.alpha && search.uses(Technique::Futility);
    if is_futile {
        node.raise(hope);
    }
    is_futile
}

/// Why the move just picked is not worth searching. Futility rules out the later quiet moves too.
#[inline(always)]
pub fn reason_to_skip(
    search: &Searcher<impl Observer, Memory>,
    node: &mut Node,
    turn: &mut Turn,
    mv: Move,
) -> Option<Skip> {
    // Until some move has escaped mate, none may be left out.
    if node.best.is_decisive() || turn.depth > 8 || !has_pieces(node.position) {
        return None;
    }
    let (board, depth) = (node.position.board(), i32::from(turn.depth));
    if !board.is_quiet(mv) {
        let loses = turn.picker.is_at_losing_captures() && !wins_at_least(board, mv, -90 * depth);
        return (loses && search.uses(Technique::Exchange)).then_some(Skip::Exchange);
    }
    let likely_depth = (depth - lateness(turn.depth, turn.picked) / 16).max(0);
    let static_value = search.memory.history.line[node.ply].static_value;
    let hope = static_value.map(|value| value.plus(100 + 90 * likely_depth));
    if let Some(hope) =
        hope.filter(|&hope| hope <= node.window.alpha && !node.window.alpha.is_decisive())
        && !board.after(mv).in_check()
        && is_futile(search, node, hope)
    {
        turn.picker.skip_quiet_moves();
        return Some(Skip::Futility);
    }
    (search.uses(Technique::Exchange)
        && !wins_at_least(board, mv, -25 * likely_depth * likely_depth - 20))
    .then_some(Skip::Exchange)
}
