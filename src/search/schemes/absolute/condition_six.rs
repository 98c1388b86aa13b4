//! Condition (6), put to whole sets of moves: in the narrow forced game, and one ply before it.
//!
//! After such a move the opponent may take the empty move. So a move that leaves less material than
//! the bound's is *hopeless*, and is refuted unseen, unless it mates, draws on the spot, or gives a
//! check that must be answered.

use std::ops::ControlFlow::{self, Continue};

use crate::eval::{Value, Weights, material_balance, material_gain};
use crate::rules::{Board, Move, MoveList, MoveSet, PlainCaptures, Position, Role};
use crate::search::general::ordering::{Picker, Queue, capture_priority};
use crate::search::general::skipped::{Roles, SkippedSet, checks_and_gains, with_castling};
use crate::search::general::{Child, ModelGame, Node, Observer, Searcher};
use crate::search::schemes::forced::{ForcedGame, Outside, empty_move_value};
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose, Skip};

/// A faster form of the narrow [`ForcedGame`], with the same values.
///
/// The empty move is allowed even in check, so a capture that wins too little is tried only if it
/// mates or draws.
#[derive(Clone, Copy)]
pub struct Captures;

#[derive(Default)]
pub struct NodeState {
    plain: PlainCaptures,
    /// The captures that are not plain, which are tried first.
    others: Queue,
    /// The mover's material balance, before its move.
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
        let board = node.position.board();
        let settings = search.shared.settings;
        let weights = &settings.parameters.weights;
        state.material = material_balance(board, weights);
        node.allow_empty_move(empty_move_value(settings, node, state.material, Outside::Bound))?;
        let victims = victims_needed(board, weights, state.material, node.window.alpha);
        let hopeful = hopeful_captures(board, victims);
        state.plain = PlainCaptures::around(board, &hopeful);
        if PlainCaptures::may_miss_captures(board) {
            queue_other_captures(board, &mut state.others);
        }
        if let Some(victims) = victims {
            search.skip_set(SkippedSet::HopelessCaptures { victims });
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
        let board = node.position.board();
        let alpha = node.window.alpha;
        let weights = &search.shared.settings.parameters.weights;
        loop {
            let mv = match state.others.pop_best() {
                None => state.plain.next(board, node.position.in_check())?,
                Some(mv) => mv,
            };
            if has_hope(board, weights, state.material, alpha, mv) {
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

/// Whether condition (6) rules out the quiet moves of a node on the last ply: the mover's `material`
/// is less than its bound's, and no quiet move can reach a draw that would do.
#[inline(always)]
pub fn needs_material<M>(search: &Searcher<impl Observer, M>, node: &Node, material: i32) -> bool {
    let alpha = node.window.alpha;
    let draw_will_do = alpha < Value::DRAW;
    material < alpha.material() && !(draw_will_do && quiet_move_may_draw(search, node))
}

/// Leaves the picker only the moves with a hope, at a node that [`needs_material`].
#[inline(always)]
pub fn drop_hopeless_moves<M>(
    search: &mut Searcher<impl Observer, M>,
    node: &mut Node,
    material: i32,
    picker: &mut Picker,
) {
    let board = node.position.board();
    let weights = &search.shared.settings.parameters.weights;
    let alpha = node.window.alpha;
    let victims = victims_needed(board, weights, material, alpha);
    let hopeful = hopeful_moves(board, victims);
    let must_answer = ForcedGame::new(search.shared.settings).is_broad();
    let mut moves = MoveList::new();
    board.for_each_move_among(&hopeful, |mv| moves.push(mv));
    picker.restrict();
    let mut offered = 0;
    for &mv in &moves {
        if has_hope(board, weights, material, alpha, mv)
            || (must_answer && board.after(mv).in_check())
        {
            picker.offer(mv, capture_priority(board, mv));
            offered += 1;
        } else {
            search.skip(mv, Skip::ConditionSix);
        }
    }
    if let Some(victims) = victims {
        search.skip_set(SkippedSet::HopelessMoves { victims });
    }
    if has_pawn_step_outside(node.position, &hopeful) || offered < board.count_moves() {
        // The most that a move left out could be worth.
        node.raise(Value::new(alpha.material() - 1, 0).ceiling());
    }
}

/// Whether some pawn has a legal step that is not in the set. The test is quick, and may miss one.
#[inline(always)]
fn has_pawn_step_outside(position: &Position, set: &MoveSet) -> bool {
    let steps = position.board().free_pawn_steps(position.turn());
    !position.in_check()
        && set.movers.is_empty()
        && !(steps - set.targets[Role::Pawn as usize]).is_empty()
}

/// Whether a quiet move might draw on the spot.
///
/// A quiet move fills one square, so it cannot stalemate a side that has two to step to.
#[inline(always)]
fn quiet_move_may_draw<M>(search: &Searcher<impl Observer, M>, node: &Node) -> bool {
    let board = node.position.board();
    !board.free_steps(!board.turn).has_several()
        || search.path.may_draw_within(node.position, node.ply, 1)
}

/// Whether a move brings the mover's `material` up to that of `alpha`, or ends the game well.
#[inline(always)]
fn has_hope(board: &Board, weights: &Weights, material: i32, alpha: Value, mv: Move) -> bool {
    material + material_gain(board, mv, weights) >= alpha.material()
        || ends_the_game_well(board, mv, alpha)
}

/// Whether a move mates, or draws on the spot where that beats `alpha`.
#[inline(always)]
fn ends_the_game_well(board: &Board, mv: Move, alpha: Value) -> bool {
    let next = board.after(mv);
    let draw_will_do = alpha < Value::DRAW;
    let in_check = next.in_check();
    ((in_check || draw_will_do) && !next.has_move(in_check))
        || (draw_will_do && next.is_insufficient())
}

/// The kinds of men whose capture brings the mover's `material` up to that of `alpha`. None if any
/// move may do: it has the material already, or a capture might draw where a draw would do.
#[inline(always)]
fn victims_needed(board: &Board, weights: &Weights, material: i32, alpha: Value) -> Option<Roles> {
    if material >= alpha.material() || (alpha < Value::DRAW && !is_far_from_a_draw(board)) {
        return None;
    }
    Some(Roles::worth(alpha.material() - material, weights))
}

/// A set that holds every move that wins the material needed, or gives check; and few others.
#[inline(always)]
fn hopeful_moves(board: &Board, victims: Option<Roles>) -> MoveSet {
    with_castling(hopeful_captures(board, victims))
}

/// [`hopeful_moves`] without castling, for a caller that looks only at captures.
#[inline(always)]
fn hopeful_captures(board: &Board, victims: Option<Roles>) -> MoveSet {
    match victims {
        Some(victims) => checks_and_gains(board, victims),
        None => MoveSet::ALL,
    }
}

/// Whether no plain capture can draw on the spot.
///
/// Such a capture takes one man and fills no square. So it neither stalemates nor leaves too little
/// to mate with, if the opponent has steps for two pawns that cannot be pinned.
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
            let weights = Weights::default();
            let alpha = Value::new(wanted, 0);
            for position in game.positions() {
                let board = position.board();
                let material = material_balance(board, &weights);
                let hopeful = hopeful_moves(board, victims_needed(board, &weights, material, alpha));
                for mv in position.legal_moves().filter(|&mv| !hopeful.has(mv)) {
                    let next = position.after(mv);
                    let draws = next.is_stalemate() || next.board().is_insufficient();
                    prop_assert!(-material_balance(next.board(), &weights) < wanted);
                    prop_assert!(!next.in_check(), "{} in {}", mv, position);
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
