//! The forced game (§4): the mover takes the empty move, or plays a forced one.

use std::ops::ControlFlow::{self, Break, Continue};

use crate::eval::{Value, material_balance, material_gain, positional_balance};
use crate::rules::{Board, Move, Position, Scope};
use crate::search::general::ordering::{Queue, capture_priority};
use crate::search::general::{
    Child, MAX_DEPTH, MAX_PLY, MOST_CAPTURES, ModelGame, Node, Observer, Searcher, Window,
};
use crate::search::inquiry::{Inquiry, Omission};
use crate::search::settings::{Forced, Settings};
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose, Skip};

/// The forced game in all three senses, which differ only in their quotas of checks: the narrow game
/// has none, and the broad game more than a line can use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ForcedGame {
    /// The checks that the mover may still give, and those that its opponent may.
    quotas: [u8; 2],
}

impl ForcedGame {
    #[inline]
    pub fn new(settings: &Settings) -> Self {
        let quota = match settings.forced {
            Forced::Narrow => 0,
            Forced::Broad => u8::MAX,
            Forced::Limited => settings.checks,
        };
        Self { quotas: [quota; 2] }
    }

    /// Whether the mover's forced moves are those of the broad sense.
    pub const fn is_broad(self) -> bool {
        self.quotas[0] > 0
    }

    /// Whether no line can reach [`MAX_PLY`], from whatever depth the game starts.
    #[inline]
    pub const fn is_short(self) -> bool {
        let checks = self.quotas[0] as usize + self.quotas[1] as usize;
        MAX_DEPTH as usize + MOST_CAPTURES + 2 * checks + 1 < MAX_PLY
    }

    /// Whether a legal move is a forced one.
    #[inline]
    pub fn allows(self, board: &Board, mv: Move) -> bool {
        board.is_capture(mv)
            || (self.is_broad() && (board.in_check() || board.after(mv).in_check()))
    }

    /// Offers the empty move, and lists the forced ones.
    #[inline(always)]
    pub fn begin(
        self,
        settings: &Settings,
        node: &mut Node,
        state: &mut NodeState,
        outside: Outside,
    ) -> ControlFlow<End> {
        let position = node.position;
        let parameters = &settings.parameters;
        let must_answer =
            self.is_broad() && position.in_check() && !parameters.readings.empty_move_in_check;
        state.material = material_balance(position.board(), &parameters.weights);
        let is_at_limit = settings.line_limit.is_some_and(|limit| node.ply >= limit.into());
        if !must_answer || is_at_limit {
            node.allow_empty_move(empty_move_value(settings, node, state.material, outside))?;
        }
        if is_at_limit {
            return Break(End::LineLimit);
        }
        if self.is_broad() {
            queue_broad_moves(position, &mut state.moves);
        } else {
            state.moves.add_captures(position.board(), Scope::Captures);
        }
        Continue(())
    }

    /// The game that goes on after a move to this position.
    #[inline]
    pub fn after(self, reached: &Position) -> Self {
        let [ours, theirs] = self.quotas;
        Self { quotas: [theirs, ours.saturating_sub(reached.in_check().into())] }
    }
}

/// Why a recorded node has no search of a move, under a scheme that ends its lines with this game.
pub fn why_not_searched(inquiry: Inquiry, mv: Move) -> Omission {
    if let Some(skipped) = inquiry.skip_of(mv) {
        return skipped;
    }
    let node = inquiry.node();
    if node.game != GameKind::Forced {
        return inquiry.by_its_end();
    }

    // The quotas of checks are spent on the way from where the forced game began.
    let at_start = ForcedGame::new(inquiry.settings);
    let mut game = at_start;
    for pair in inquiry.around.path.windows(2) {
        let parent = &pair[0];
        let child = &pair[1];
        game = if parent.game == GameKind::Forced { game.after(&child.position) } else { at_start };
    }
    let position = inquiry.position();
    if !game.allows(position.board(), mv) {
        let explanation = if !at_start.is_broad() {
            "That has only captures.".to_owned()
        } else if game.is_broad() {
            "That has only captures, checks and answers to check.".to_owned()
        } else {
            format!("{} has used up its checks, and has only captures left.", position.turn())
        };
        return Omission::NotForced(explanation);
    }

    // Had the move's turn come before the cut-off, it might still have been skipped.
    if inquiry.cutter().is_some() {
        let mut alpha = node.window.alpha;
        if let Some(outcome) = &node.outcome
            && let Some(empty_move) = outcome.empty_move
        {
            alpha = alpha.max(empty_move);
        }
        if !is_worth_trying(inquiry.settings, position, alpha, mv) {
            return Omission::Skipped(Skip::ConditionSix);
        }
    }
    inquiry.by_its_end()
}

/// Whether a forced move meets condition (6), for a mover whose lower bound is `alpha`.
fn is_worth_trying(settings: &Settings, position: &Position, alpha: Value, mv: Move) -> bool {
    let material = material_balance(position.board(), &settings.parameters.weights);
    let node = Node::new(position, 0, Window { alpha, ..Window::OPEN });
    meets_condition_six(settings, &node, material, mv)
}

/// What is wanted of a static value whose material alone puts it outside the bounds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outside {
    /// Only a bound, which spares the positional indices.
    Bound,
    /// The whole value, to rank moves by.
    Whole,
}

#[derive(Default)]
pub struct NodeState {
    moves: Queue,
    /// The mover's material balance, before its move.
    material: i32,
}

impl<M> ModelGame<M> for ForcedGame {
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
        self.begin(search.shared.settings, node, state, Outside::Bound)
    }

    #[inline(always)]
    fn next_move(
        self,
        search: &mut Searcher<impl Observer, M>,
        node: &mut Node,
        state: &mut NodeState,
    ) -> Option<Move> {
        loop {
            let mv = state.moves.pop_best()?;
            // With no empty move, one answer to the check is searched so that the node has a value.
            if node.best == -Value::INFINITE
                || meets_condition_six(search.shared.settings, node, state.material, mv)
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
        let game = self.after(&child.position);
        -search.search(game, &child.position, arrival, node.ply + 1, node.window.flipped())
    }
}

/// The static value of a node whose mover has this material balance.
#[inline(always)]
pub fn empty_move_value(
    settings: &Settings,
    node: &Node,
    material: i32,
    outside: Outside,
) -> Value {
    let material_only = Value::new(material, 0);
    let bound_will_do = outside == Outside::Bound;
    if bound_will_do && material_only.floor() >= node.window.beta {
        material_only.floor()
    } else if bound_will_do && material_only.ceiling() <= node.window.alpha {
        material_only.ceiling()
    } else {
        Value::new(material, positional_balance(node.position, &settings.parameters.weights))
    }
}

fn queue_broad_moves(position: &Position, queue: &mut Queue) {
    let board = position.board();
    let in_check = position.in_check();
    for mv in board.moves() {
        if in_check || board.is_capture(mv) || board.after(mv).in_check() {
            queue.push(mv, capture_priority(board, mv));
        }
    }
}

/// Condition (6): the material after the move is at least that of the mover's bound.
///
/// The opponent's empty move would refute any other move, unless that checks or draws on the spot.
#[inline(always)]
fn meets_condition_six(settings: &Settings, node: &Node, material: i32, mv: Move) -> bool {
    let board = node.position.board();
    let parameters = &settings.parameters;
    if material + material_gain(board, mv, &parameters.weights) >= node.window.alpha.material() {
        return true;
    }
    let quiet = !board.is_capture(mv);
    if !parameters.readings.cut_spares_checks_and_draws {
        // The condition is on captures and answers: a quiet check is forced whatever the material.
        return quiet && !node.position.in_check();
    }
    let next = board.after(mv);
    // A quiet move may repeat a position or be the fiftieth, and any move may stalemate.
    next.in_check()
        || (node.window.alpha < Value::DRAW
            && (quiet || next.is_insufficient() || !next.has_move(false)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::position;

    #[test]
    fn a_game_is_short_if_its_longest_line_is_within_the_limit() {
        // 64 plies, an answer to check, 30 captures, and each check with its answer: 16 make 127 plies.
        let is_short = |quotas| ForcedGame { quotas }.is_short();
        assert_eq!([[0, 0], [8, 7], [15, 0]].map(is_short), [true; 3]);
        assert_eq!([[8, 8], [0, 16], [u8::MAX; 2]].map(is_short), [false; 3]);
    }

    #[test]
    fn condition_six_spares_only_what_may_change_the_value() {
        let strict = "[readings]\ncut_spares_checks_and_draws = false".parse().unwrap();
        let readings =
            [Settings::default(), Settings { parameters: strict, ..Settings::default() }];
        // The material that is wanted, and whether the move is tried under each reading.
        for (fen, san, wanted, tried) in [
            ("4k3/8/8/p7/8/8/8/R3K3 w - -", "Rxa5", 10, [true, true]),
            ("4k3/8/8/p7/8/8/8/R3K3 w - -", "Rxa5", 11, [false, false]),
            ("8/p3k3/8/8/8/8/8/R3K3 w - -", "Rxa7+", 11, [true, false]),
            ("4k3/8/8/8/8/8/8/R3K3 w - -", "Ra8+", 11, [true, true]),
            // A quiet answer to check may repeat a position, which only a bound below a draw welcomes.
            ("4k3/4r3/8/8/8/8/8/4K3 w - -", "Kd1", -1, [true, false]),
            ("4k3/4r3/8/8/8/8/8/4K3 w - -", "Kd1", 0, [false, false]),
            // Captures that leave too little to mate, that stalemate, and that do neither.
            ("4k3/n7/8/8/8/8/4p3/4K3 w - -", "Kxe2", -1, [true, false]),
            ("k7/p1n5/P2K4/p7/p7/p7/P7/8 w - -", "Kxc7", -1, [true, false]),
            ("4k3/r7/8/8/8/8/4p3/4K3 w - -", "Kxe2", -1, [false, false]),
        ] {
            let position = position(fen);
            let mv = position.parse_move(san).unwrap();
            let alpha = Value::new(wanted, 0);
            let meets = |settings| is_worth_trying(settings, &position, alpha, mv);
            assert_eq!(readings.each_ref().map(meets), tried, "{fen} {mv} {wanted}");
        }
    }
}
