//! The extended scheme as a model game.

use std::ops::ControlFlow::{self, Continue};

use super::extension::Extension;
use super::history::Context;
use super::memory::Memory;
use super::node_state::NodeState;
use super::quiescence::Quiescence;
use super::steps::Landing;
use super::stored::{Entry, refined};
use super::threats::Threats;
use super::{pruning, reductions};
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
    /// How many plies less than its due the move that led here is getting.
    pub reduction: u8,
    /// Makes this a singular test. Its value is not the position's, so it is not stored.
    pub left_out: Option<Move>,
}

impl Extended {
    #[inline]
    pub const fn new(depth: u8, expects_cut: bool) -> Self {
        Self { depth, expects_cut, reduction: 0, left_out: None }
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
        state: &mut NodeState,
        entry: Option<Entry>,
    ) -> ControlFlow<End> {
        if let Some(static_value) = search.memory.steps[node.ply].static_value
            && !node.window.is_wide()
            && !node.window.beta.is_decisive()
        {
            let value = refined(static_value, entry);
            pruning::try_static_margin(search, node, state, value)?;
            self.try_null_move(search, node, state, value)?;
        }
        Continue(())
    }
}

impl ModelGame<Memory> for Extended {
    type NodeState = NodeState;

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
        state: &mut NodeState,
    ) -> ControlFlow<End> {
        let (board, ply) = (node.position.board(), node.ply);
        search.apply_mate_distance(node)?;
        if search.uses(Technique::Threats) {
            state.threats = Threats::of(board);
        }
        let places = search.send_for_corrections(node);
        let entry = search.probe(node.position, ply);
        if let Some(entry) = entry.filter(|_| self.left_out.is_none()) {
            search.apply_stored_bound(node, entry, self.depth)?;
        }
        state.known = search.recall(node, entry);
        if entry.is_none() {
            search.keep_static_value(node, state.known);
        }
        state.correction = search.correction(&places);
        let static_value = search.corrected(node, state.known, state.correction);
        search.memory.steps.enter(ply, static_value);
        if entry.is_none() {
            search.learn_from_static_value(node);
        }
        state.has_failed =
            entry.is_some_and(|it| it.bound.is_upper() && it.value <= node.window.alpha);
        search.memory.killers.clear(ply + 1);
        state.improving = search.memory.steps.is_improving(ply);
        state.context = Context::new(&search.memory.steps, ply, board, state.threats.all);
        let suggested = entry.and_then(|entry| entry.mv);
        if self.left_out.is_some() {
            state.begin(self.depth, suggested);
        } else {
            let depth =
                self.depth + u8::from(reductions::is_too_harsh(search, ply, self.reduction));
            // With no move to try first the node is costly, and probably of little account.
            let is_unguided =
                suggested.is_none() && depth >= 4 && search.uses(Technique::Reductions);
            state.begin(depth - u8::from(is_unguided), suggested);
            Self { depth, ..self }.try_to_prune(search, node, state, entry)?;
            state.improving |= static_value.is_some_and(|value| value >= node.window.beta);
            if state.depth == state.full_depth {
                state.extension = self.extension(search, node, state, entry)?;
            }
        }
        state.checks = Checks::of(board);
        Continue(())
    }

    #[inline(always)]
    fn next_move(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut NodeState,
    ) -> Option<Move> {
        loop {
            let Some(mv) = search.pick(node, state) else {
                if self.left_out.is_some() && state.picked == 0 {
                    node.raise(node.window.alpha);
                }
                state.begin_again()?;
                continue;
            };
            if Some(mv) == self.left_out {
                search.skip(mv, Skip::LeftOut);
                continue;
            }
            state.picked += 1;
            match pruning::reason_to_skip(search, node, state, mv) {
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
        state: &mut NodeState,
        child: &Child,
    ) -> Value {
        search.memory.prefetch(&child.position);
        let (mv, board, is_wide) = (child.mv, node.position.board(), node.window.is_wide());
        let reduction = reductions::in_tree(search, node, state, child, self.expects_cut);
        let (step, is_quiet) = (&mut search.memory.steps[node.ply], board.is_quiet(mv));
        step.played = Landing::of(board.turn, mv);
        step.quiet = is_quiet.then_some((state.context, mv));
        let _ = match is_quiet {
            true => state.quiet_moves_searched.try_push(mv),
            false => state.captures_searched.try_push(mv),
        };
        let extension = if state.picked == 1 { state.extension } else { Extension::None };
        let mut depth = (state.depth - 1).saturating_add_signed(extension.plies());
        let (alpha, no_room) = (node.window.alpha, Window::above(node.window.alpha));

        if reduction > 0 {
            let game = Self { reduction, ..Self::new(depth - reduction, true) };
            let arrival = Arrival::by(mv, Purpose::Reduced);
            let value = game.below(search, &child.position, arrival, node.ply, no_room);
            if value <= alpha {
                return value;
            }
            depth = reductions::second_look(search, depth, reduction, value, node.best);
        }
        if is_wide && state.picked > 1 {
            let arrival = Arrival::by(mv, Purpose::Scout);
            let value =
                Self::new(depth, true).below(search, &child.position, arrival, node.ply, no_room);
            if value <= alpha {
                return value;
            }
        }
        let arrival = Arrival::by(mv, extension.purpose());
        let game = Self::new(depth, !is_wide && !self.expects_cut);
        game.below(search, &child.position, arrival, node.ply, node.window)
    }

    #[inline(always)]
    fn close(self, search: &mut Searcher<impl Observer, Memory>, node: &Node, state: &NodeState) {
        if let Some(best) = node.best_move {
            search.learn_order(node, state, best);
        } else if self.left_out.is_none() && (self.expects_cut || node.entry.is_wide()) {
            search.learn_from_failure(node, state.depth);
        }
        let cut_offs = &mut search.memory.steps[node.ply].cut_offs;
        *cut_offs = cut_offs.saturating_add(node.is_cut_off().into());
        if self.left_out.is_none() {
            let (bound, depth) = (Bound::of(node.best, node.entry), state.full_depth);
            search.learn_correction(node, bound, depth);
            let entry =
                Entry { value: node.best, bound, depth, mv: node.best_move, note: state.known };
            search.store(node.position, node.ply, entry);
        }
    }
}
