//! Condition (6), one ply before the forced game.
//!
//! After the last move the opponent may take the empty move. So a move that leaves less material
//! than the bound's is refuted unseen, unless it checks or draws on the spot.

use crate::eval::{Value, material_balance, material_gain};
use crate::rules::{Bitboard, Board, Move, MoveKind, Scope};
use crate::search::general::ordering::{Checks, Picker, capture_priority};
use crate::search::general::{Node, Observer, Searcher};
use crate::search::vocabulary::Skip;

/// If the mover has less material than its bound, leaves the picker only the moves with a hope.
#[inline(always)]
pub fn drop_hopeless_moves<M>(
    search: &mut Searcher<impl Observer, M>,
    node: &mut Node,
    picker: &mut Picker,
) {
    let (board, weights) = (node.position.board(), &search.shared.settings.parameters.weights);
    let (material, alpha) = (material_balance(board, weights), node.window.alpha);
    let draw_will_do = alpha < Value::DRAW;
    if material >= alpha.material() || (draw_will_do && quiet_move_may_draw(search, node)) {
        return;
    }
    let (is_suspect, mut most) = (suspicion(board), None);
    picker.restrict();
    board.for_each_move(
        Scope::All,
        #[inline(always)]
        |mv| {
            let mut left = material;
            if is_suspect(mv) {
                left += material_gain(board, mv, weights);
                if left >= alpha.material() || checks_or_draws(board, mv, draw_will_do) {
                    return picker.offer(mv, capture_priority(board, mv));
                }
            }
            most = most.max(Some(left));
            search.skip(mv, Skip::ConditionSix);
        },
    );
    if let Some(most) = most {
        node.raise(Value::new(most, 0).ceiling());
    }
}

/// A quiet move fills one square, so it cannot stalemate a side that has two to step to.
#[inline(always)]
fn quiet_move_may_draw<M>(search: &Searcher<impl Observer, M>, node: &Node) -> bool {
    let board = node.position.board();
    !board.free_steps(!board.turn).has_several()
        || search.path.may_draw_within(node.position, node.ply, 1)
}

#[inline(always)]
fn checks_or_draws(board: &Board, mv: Move, draw_will_do: bool) -> bool {
    let next = board.after(mv);
    next.in_check() || (draw_will_do && (next.is_insufficient() || !next.has_move(false)))
}

/// A test that every move passes which takes, promotes or checks, and few others.
#[inline(always)]
fn suspicion(board: &Board) -> impl Fn(Move) -> bool {
    let pawn_squares = Bitboard::END_RANKS | board.en_passant;
    let suspects = Checks::of(board).widened(board.side(!board.turn), pawn_squares);
    #[inline(always)]
    move |mv| suspects.include(mv) || mv.kind() == MoveKind::Castling
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{games, seeded};

    proptest! {
        #![proptest_config(seeded(150))]

        #[test]
        fn a_move_beyond_suspicion_is_quiet_and_leaves_a_reply(game in games(150)) {
            for board in game.positions().iter().map(|position| position.board()) {
                let is_suspect = suspicion(board);
                for mv in board.moves().into_iter().filter(|&mv| !is_suspect(mv)) {
                    let next = board.after(mv);
                    prop_assert!(board.is_quiet(mv) && !next.in_check(), "{} in {:?}", mv, board);
                    prop_assert!(!board.free_steps(next.turn).has_several() || next.count_moves() > 0);
                }
            }
        }
    }
}
