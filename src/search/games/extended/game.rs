//! The extended scheme as a model game.

use std::ops::ControlFlow::{self, Continue};

use super::history::Context;
use super::line::{Landing, Step};
use super::memory::Memory;
use super::quiescence::Quiescence;
use super::stored::{Entry, refined};
use super::threats::Threats;
use super::turn::Turn;
use super::{pruning, razoring, reductions};
use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::general::ordering::Checks;
use crate::search::general::table::Bound;
use crate::search::general::{Child, ModelGame, Node, Observer, Searcher, Window};
use crate::search::settings::Technique;
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose, Skip};

#[derive(Clone, Copy)]
pub struct Extended {
    pub depth: u8,
    /// Whether the parent expects this node to end in a cut-off.
    pub expects_cut: bool,
    /// Makes this a singular test. Its value is not the position's, so it is not stored.
    pub left_out: Option<Move>,
}

impl Extended {
    #[inline(always)]
    pub const fn new(depth: u8, expects_cut: bool) -> Self {
        Self { depth, expects_cut, left_out: None }
    }

    /// The value to its mover of the position reached from `ply`, searched in this game.
    #[inline(always)]
    pub fn below(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        position: &Position,
        arrival: Arrival,
        ply: usize,
        window: Window,
    ) -> Value {
        -match self.depth {
            0 => search.search(Quiescence, position, arrival, ply + 1, window.flipped()),
            _ => search.search(self, position, arrival, ply + 1, window.flipped()),
        }
    }

    /// The ways to end a node off the principal variation without trying its moves.
    #[inline(always)]
    fn try_to_prune(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        turn: &mut Turn,
        entry: Option<Entry>,
    ) -> ControlFlow<End> {
        if let Some(static_value) = search.memory.line[node.ply].static_value
            && !node.window.is_wide()
            && !node.window.beta.is_decisive()
        {
            let value = refined(static_value, entry);
            pruning::try_static_margin(search, node, turn, value)?;
            razoring::try_razoring(search, node, self.depth, value)?;
            self.try_null_move(search, node, turn, value)?;
            self.try_probcut(search, node, entry, (turn.known, static_value))?;
        }
        Continue(())
    }
}

impl ModelGame<Memory> for Extended {
    type Turn = Turn;

    fn kind(self) -> GameKind {
        GameKind::Extended
    }

    fn depth(self) -> u8 {
        self.depth
    }

    #[inline(always)]
    fn open(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        turn: &mut Turn,
    ) -> ControlFlow<End> {
        let (board, ply) = (node.position.board(), node.ply);
        search.apply_mate_distance(node)?;
        if search.uses(Technique::Threats) {
            turn.threats = Threats::of(board);
        }
        let correction = search.correction(node);
        let entry = search.probe(node.position, ply);
        if let Some(entry) = entry.filter(|_| self.left_out.is_none()) {
            search.apply_stored_bound(node, entry, self.depth)?;
        }
        turn.known = search.recall(node, entry);
        if entry.is_none() {
            search.keep_static_value(node, turn.known);
        }
        let static_value =
            turn.known.static_value.map(|value| search.damped(node, value).plus(correction));
        search.memory.line[ply] = Step { static_value, played: Landing::NONE };
        search.memory.killers.clear(ply + 1);
        turn.improving = search.memory.line.is_improving(ply);
        turn.context = Context::new(&search.memory.line, ply, board.turn, turn.threats.all);
        turn.begin(self.depth, entry.and_then(|entry| entry.mv));
        if self.left_out.is_none() {
            // With no move to try first the node is costly, and probably of little account.
            if turn.suggested.is_none() && self.depth >= 4 && search.uses(Technique::Reductions) {
                turn.begin(self.depth - 1, None);
            }
            self.try_to_prune(search, node, turn, entry)?;
            if let Some(entry) = entry.filter(|_| turn.depth == turn.full_depth) {
                self.test_singularity(search, node, turn, entry)?;
            }
        }
        turn.checks = Checks::of(board);
        Continue(())
    }

    #[inline(always)]
    fn next_move(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        turn: &mut Turn,
    ) -> Option<Move> {
        loop {
            let Some(mv) = search.pick(node, turn) else {
                if self.left_out.is_some() && turn.picked == 0 {
                    node.raise(node.window.alpha);
                }
                turn.begin_again()?;
                continue;
            };
            if Some(mv) == self.left_out {
                search.skip(mv, Skip::LeftOut);
                continue;
            }
            turn.picked += 1;
            match pruning::reason_to_skip(search, node, turn, mv) {
                Some(reason) => search.skip(mv, reason),
                None => return Some(mv),
            }
        }
    }

    #[inline(always)]
    fn follow(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        turn: &mut Turn,
        child: &Child,
    ) -> Value {
        search.memory.table.prefetch(&child.position);
        let (mv, board, is_wide) = (child.mv, node.position.board(), node.window.is_wide());
        let reduction = reductions::in_tree(search, node, turn, child, self.expects_cut);
        search.memory.line[node.ply].played = Landing::of(board.turn, mv);
        let _ = match board.is_quiet(mv) {
            true => turn.quiet_moves_searched.try_push(mv),
            false => turn.captures_searched.try_push(mv),
        };
        let extension = if turn.picked == 1 { turn.extension } else { 0 };
        let mut depth = (turn.depth - 1).saturating_add_signed(extension);
        let (alpha, no_room) = (node.window.alpha, Window::above(node.window.alpha));

        if reduction > 0 {
            let (game, arrival) =
                (Self::new(depth - reduction, true), Arrival::by(mv, Purpose::Reduced));
            let value = game.below(search, &child.position, arrival, node.ply, no_room);
            if value <= alpha {
                return value;
            }
            depth = reductions::second_look(depth, reduction, value, node.best);
        }
        if is_wide && turn.picked > 1 {
            let arrival = Arrival::by(mv, Purpose::Scout);
            let value =
                Self::new(depth, true).below(search, &child.position, arrival, node.ply, no_room);
            if value <= alpha {
                return value;
            }
        }
        let arrival =
            Arrival::by(mv, if extension > 0 { Purpose::Singular } else { Purpose::Move });
        let game = Self::new(depth, !is_wide && !self.expects_cut);
        game.below(search, &child.position, arrival, node.ply, node.window)
    }

    #[inline(always)]
    fn close(self, search: &mut Searcher<impl Observer, Memory>, node: &Node, turn: &Turn) {
        if let Some(best) = node.best_move {
            search.learn_order(node, turn, best);
        }
        if self.left_out.is_none() {
            let (bound, depth) = (Bound::of(node.best, node.entry), turn.full_depth);
            search.learn_correction(node, bound, depth);
            let entry =
                Entry { value: node.best, bound, depth, mv: node.best_move, note: turn.known };
            search.store(node.position, node.ply, entry);
        }
    }
}
