//! The order of the absolute scheme's moves, which decides how small the tree is and nothing else.

use super::memory::Memory;
use crate::eval::material_balance;
use crate::rules::{Move, MoveList, MoveSet, PlainCaptures};
use crate::search::general::ordering::exchange::wins_at_least;
use crate::search::general::ordering::{Checks, Picker, capture_priority};
use crate::search::general::{Node, Observer, Searcher};

/// Nearer the leaves, a check saves less than the look for it costs.
const LEAST_CHECKING_DEPTH: u8 = 3;
/// A unit of material, in the centipawns of [`wins_at_least`].
const CENTIPAWNS_PER_UNIT: i32 = 50;

#[inline(always)]
pub fn pick(picker: &mut Picker, node: &Node, memory: &Memory) -> Option<Move> {
    let us = node.position.turn();
    let board = node.position.board();
    let killers = memory.killers.at(node.ply);
    picker.next(board, killers, |mv| capture_priority(board, mv), || |mv| memory.history(us, mv))
}

pub fn pick_all(picker: &mut Picker, node: &Node, memory: &Memory) -> Vec<Move> {
    std::iter::from_fn(|| pick(picker, node, memory)).collect()
}

/// A check that a mover with material enough for its bound can afford.
///
/// Many moves would cut such a node off, but a check leaves the fewest replies to refute.
#[inline(always)]
pub fn refuting_check(
    search: &Searcher<impl Observer, Memory>,
    node: &Node,
    depth: u8,
) -> Option<Move> {
    if depth < LEAST_CHECKING_DEPTH || node.window.is_wide() {
        return None;
    }
    let board = node.position.board();
    let weights = &search.shared.settings.parameters.weights;
    let lead = material_balance(board, weights) - node.window.beta.material();
    if lead < 0 {
        return None;
    }
    let checks = Checks::of(board);
    let affordable = CENTIPAWNS_PER_UNIT * (lead - 1).max(0);
    let mut moves = MoveList::new();
    board.for_each_move_among(&checks.moves(), |mv| moves.push(mv));
    let mut best = None;
    for &mv in &moves {
        if checks.by(mv.role()).has(mv.to()) && wins_at_least(board, mv, -affordable) {
            let priority = (capture_priority(board, mv), search.memory.history(board.turn, mv));
            best = best.max(Some((priority, mv.bits())));
        }
    }
    let (_, bits) = best?;
    Move::from_bits(bits)
}

/// On the last ply, the move that the picker would most likely give first, at a fraction of the cost.
#[inline(always)]
pub fn first_guess(node: &Node, memory: &Memory) -> Option<Move> {
    let board = node.position.board();
    let mut captures = PlainCaptures::around(board, &MoveSet::ALL);
    while let Some(mv) = captures.next(board, node.position.in_check()) {
        if wins_at_least(board, mv, 0) {
            return Some(mv);
        }
    }
    let killer = memory.killers.at(node.ply)[0]?;
    board.allows_quiet(killer).then_some(killer)
}
