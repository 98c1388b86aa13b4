//! Condition (6), one ply before the forced game.
//!
//! After the last move the opponent may take the empty move. So a move that leaves less material
//! than the bound's is refuted unseen, unless it mates, draws on the spot, or gives a check that
//! must be answered.

use super::captures::{ends_the_game_well, hopeful};
use crate::eval::{Value, material_balance, material_gain};
use crate::rules::{Bitboard, MoveList, MoveSet, Position, Role};
use crate::search::general::ordering::{Picker, capture_priority};
use crate::search::general::{Node, Observer, Searcher};
use crate::search::schemes::forced::ForcedGame;
use crate::search::vocabulary::Skip;

/// Where a king lands when it castles, which may give check.
const CASTLING_SQUARES: Bitboard = Bitboard(0x4400_0000_0000_0044);

/// If the mover has less material than its bound, leaves the picker only the moves with a hope.
/// Returns whether it has done so.
#[inline(always)]
pub fn drop_hopeless_moves<M>(
    search: &mut Searcher<impl Observer, M>,
    node: &mut Node,
    picker: &mut Picker,
) -> bool {
    let (board, weights) = (node.position.board(), &search.shared.settings.parameters.weights);
    let (material, alpha) = (material_balance(board, weights), node.window.alpha);
    let draw_will_do = alpha < Value::DRAW;
    if material >= alpha.material() || (draw_will_do && quiet_move_may_draw(search, node)) {
        return false;
    }
    let mut hopeful = hopeful(board, weights, material, alpha);
    hopeful.targets[Role::King as usize] |= CASTLING_SQUARES;
    let must_answer = ForcedGame::new(search.shared.settings).is_broad();
    let mut moves = MoveList::new();
    board.for_each_move_among(&hopeful, |mv| moves.push(mv));
    picker.restrict();
    let mut offered = 0;
    for &mv in &moves {
        if material + material_gain(board, mv, weights) >= alpha.material()
            || ends_the_game_well(board, mv, alpha)
            || (must_answer && board.after(mv).in_check())
        {
            picker.offer(mv, capture_priority(board, mv));
            offered += 1;
        } else {
            search.skip(mv, Skip::ConditionSix);
        }
    }
    if search.listens() {
        for mv in board.moves().into_iter().filter(|&mv| !hopeful.has(mv)) {
            search.skip(mv, Skip::ConditionSix);
        }
    }
    // The most that a move left out could be worth.
    if has_pawn_step_outside(node.position, &hopeful) || offered < board.count_moves() {
        node.raise(Value::new(alpha.material() - 1, 0).ceiling());
    }
    true
}

/// A quick sign of a legal move that is not in the set. It may miss one.
#[inline(always)]
fn has_pawn_step_outside(position: &Position, set: &MoveSet) -> bool {
    let steps = position.board().free_pawn_steps(position.turn());
    !position.in_check()
        && set.movers.is_empty()
        && !(steps - set.targets[Role::Pawn as usize]).is_empty()
}

/// A quiet move fills one square, so it cannot stalemate a side that has two to step to.
#[inline(always)]
fn quiet_move_may_draw<M>(search: &Searcher<impl Observer, M>, node: &Node) -> bool {
    let board = node.position.board();
    !board.free_steps(!board.turn).has_several()
        || search.path.may_draw_within(node.position, node.ply, 1)
}
