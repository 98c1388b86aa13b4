//! The narrow forced game, with condition (6) put to whole sets of captures.
//!
//! It has the values of [`ForcedGame`](crate::search::schemes::forced::ForcedGame). The empty move is
//! allowed even in check, so a capture that wins too little is tried only if it mates or draws.

use std::ops::ControlFlow::{self, Continue};

use crate::eval::{Value, Weights, material_balance, material_gain};
use crate::rules::{Bitboard, Board, Move, MoveSet, PlainCaptures, Role, Scope};
use crate::search::general::ordering::{Checks, Queue, capture_priority};
use crate::search::general::{Child, ModelGame, Node, Observer, Searcher};
use crate::search::schemes::forced::{Outside, empty_move_value};
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose, Skip};

#[derive(Clone, Copy)]
pub struct Captures;

#[derive(Default)]
pub struct NodeState {
    plain: PlainCaptures,
    others: Queue,
    /// The mover's, before its move.
    material: i32,
}

impl<M> ModelGame<M> for Captures {
    type NodeState = NodeState;

    fn kind(self) -> GameKind {
        GameKind::Forced
    }

    fn depth(self) -> u8 {
        0
    }

    #[inline(always)]
    fn open(
        self,
        search: &mut Searcher<impl Observer, M>,
        node: &mut Node,
        state: &mut NodeState,
    ) -> ControlFlow<End> {
        let (board, settings) = (node.position.board(), search.shared.settings);
        let weights = &settings.parameters.weights;
        state.material = material_balance(board, weights);
        node.allow_empty_move(empty_move_value(settings, node, state.material, Outside::Bound))?;
        let hopeful = hopeful(board, weights, state.material, node.window.alpha);
        state.plain = PlainCaptures::around(board, &hopeful);
        if PlainCaptures::may_lack_any(board) {
            queue_other_captures(board, &mut state.others);
        }
        if search.listens() {
            board.for_each_move(Scope::Captures, |mv| {
                if PlainCaptures::is_plain(mv) && !state.plain.victims().has(mv.to()) {
                    search.skip(mv, Skip::ConditionSix);
                }
            });
        }
        Continue(())
    }

    #[inline(always)]
    fn next_move(
        self,
        search: &mut Searcher<impl Observer, M>,
        node: &mut Node,
        state: &mut NodeState,
    ) -> Option<Move> {
        let (board, alpha) = (node.position.board(), node.window.alpha);
        let weights = &search.shared.settings.parameters.weights;
        loop {
            let mv = match state.others.pop_best() {
                None => state.plain.next(board, node.position.in_check())?,
                Some(mv) => mv,
            };
            if state.material + material_gain(board, mv, weights) >= alpha.material()
                || ends_the_game_well(board, mv, alpha)
            {
                return Some(mv);
            }
            search.skip(mv, Skip::ConditionSix);
        }
    }

    #[inline(always)]
    fn follow(
        self,
        search: &mut Searcher<impl Observer, M>,
        node: &Node,
        _: &mut NodeState,
        child: &Child,
    ) -> Value {
        let arrival = Arrival::by(child.mv, Purpose::Move);
        -search.search(self, &child.position, arrival, node.ply + 1, node.window.flipped())
    }
}

#[cold]
fn queue_other_captures(board: &Board, queue: &mut Queue) {
    for mv in board.moves() {
        if board.is_capture(mv) && !PlainCaptures::is_plain(mv) {
            queue.push(mv, capture_priority(board, mv));
        }
    }
}

/// Whether a move mates, or draws on the spot where that beats `alpha`.
#[inline(always)]
pub fn ends_the_game_well(board: &Board, mv: Move, alpha: Value) -> bool {
    let (next, draw_will_do) = (board.after(mv), alpha < Value::DRAW);
    let in_check = next.in_check();
    ((in_check || draw_will_do) && !next.has_move(in_check))
        || (draw_will_do && next.is_insufficient())
}

/// Every move that reaches the material of `alpha`, checks but by castling, or takes and draws where
/// that would do; and few others.
#[inline(always)]
pub fn hopeful(board: &Board, weights: &Weights, material: i32, alpha: Value) -> MoveSet {
    if material >= alpha.material() || (alpha < Value::DRAW && !is_far_from_a_draw(board)) {
        return MoveSet::ALL;
    }
    let mut victims = Bitboard::EMPTY;
    for role in [Role::Pawn, Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        let is_enough = material + weights.material.of(role) >= alpha.material();
        victims |= board.role(role) & Bitboard::all_if(is_enough);
    }
    Checks::of(board).widened(victims, Bitboard::END_RANKS | board.en_passant).into()
}

/// A plain capture takes one man and fills no square. So it neither stalemates nor leaves too little
/// if two pawns that cannot be pinned have a step.
#[inline(always)]
fn is_far_from_a_draw(board: &Board) -> bool {
    board.free_pawn_steps(!board.turn).has_several()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{games, games_from, seeded};

    /// Captures that stalemate, leave too little, or check through the pawn taken en passant.
    const DELICATE: [&str; 4] = [
        "k7/p1K5/1p6/1P6/8/8/6p1/6R1 w - - 0 1",
        "7k/5K2/8/6p1/8/8/1p6/2B5 w - - 0 1",
        "8/8/8/R2pP2k/8/8/8/K7 w - d6 0 1",
        "1n2k2r/P5P1/8/8/8/8/1p5p/R3K1N1 w Qk - 0 1",
    ];

    proptest! {
        #![proptest_config(seeded(150))]

        #[test]
        fn a_move_without_hope_wins_too_little_and_ends_nothing(
            game in prop_oneof![games(150), games_from(&DELICATE, 6)],
            wanted in -12..25,
        ) {
            let (weights, alpha) = (Weights::default(), Value::new(wanted, 0));
            for position in game.positions() {
                let (board, material) = (position.board(), material_balance(position.board(), &weights));
                let hopeful = hopeful(board, &weights, material, alpha);
                for mv in position.legal_moves().filter(|&mv| !hopeful.has(mv)) {
                    let next = position.after(mv);
                    let draws = next.is_stalemate() || next.board().is_insufficient();
                    prop_assert!(-material_balance(next.board(), &weights) < wanted);
                    prop_assert!(!next.in_check() || mv.castling().is_some(), "{} in {}", mv, position);
                    prop_assert!(!(draws && wanted < 0 && board.is_capture(mv)), "{} in {}", mv, position);
                }
            }
        }

        #[test]
        fn a_quiet_move_cannot_stalemate_a_side_with_two_free_steps(game in games(150)) {
            for position in game.positions() {
                let board = position.board();
                if board.free_steps(!board.turn).has_several() {
                    let mut quiet = position.legal_moves().filter(|&mv| board.is_quiet(mv));
                    prop_assert!(!quiet.any(|mv| position.after(mv).is_stalemate()), "{}", position);
                }
            }
        }
    }
}
