//! The order of the absolute scheme's moves, which decides how small the tree is and nothing else.

use super::memory::Memory;
use crate::eval::material_balance;
use crate::rules::{Move, MoveList, MoveSet, PlainCaptures};
use crate::search::general::ordering::exchange::wins_at_least;
use crate::search::general::ordering::{Checks, Picker, capture_priority};
use crate::search::general::{Node, Observer, Searcher};

/// Nearer the leaves, a check saves less than the look for it costs.
const LEAST_CHECKING_DEPTH: u8 = 3;
/// What a unit of material is in the exchange's centipawns.
const UNIT: i32 = 50;

#[inline(always)]
pub fn pick(picker: &mut Picker, node: &Node, memory: &Memory) -> Option<Move> {
    let us = node.position.turn();
    let (board, killers) = (node.position.board(), memory.killers.at(node.ply));
    picker.next(board, killers, |mv| capture_priority(board, mv), || |mv| memory.history(us, mv))
}

pub fn all_the_rest(picker: &mut Picker, node: &Node, memory: &Memory) -> Vec<Move> {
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
    let (board, weights) = (node.position.board(), &search.shared.settings.parameters.weights);
    let lead = material_balance(board, weights) - node.window.beta.material();
    if lead < 0 {
        return None;
    }
    let (checks, spare, mut best) = (Checks::of(board), UNIT * (lead - 1).max(0), None);
    let mut moves = MoveList::new();
    board.for_each_move_among(&checks.into(), |mv| moves.push(mv));
    for &mv in &moves {
        if checks.by(mv.role()).has(mv.to()) && wins_at_least(board, mv, -spare) {
            let priority = (capture_priority(board, mv), search.memory.history(board.turn, mv));
            best = best.max(Some((priority, mv.bits())));
        }
    }
    Move::from_bits(best?.1)
}

/// On the last ply, the move that the picker would most likely give first, at a part of the cost.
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
