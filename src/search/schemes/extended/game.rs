//! The extended scheme as a model game: the main search, with the null move and singular extensions.

use std::ops::ControlFlow::{self, Continue};

use super::history::PieceTo;
use super::memory::Memory;
use super::node_state::{Extension, NodeState};
use super::quiescence::Quiescence;
use super::table_entry::{Entry, refined};
use super::threats::Threats;
use super::{pruning, reductions};
use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::general::ordering::Checks;
use crate::search::general::table::Bound;
use crate::search::general::{Child, MAX_DEPTH, ModelGame, Node, Observer, Searcher, Window};
use crate::search::settings::{Dial, Technique};
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose, Skip};

/// The least depth at which a null move is verified.
const VERIFIED_DEPTH: u8 = 10;
/// For each ply that its depth is short of this, a node needs a margin before it may pass.
const MARGINLESS_DEPTH: u8 = 9;
/// The least depth at which a singular test repays its cost.
const SINGULAR_TEST_DEPTH: u8 = 5;

#[derive(Clone, Copy)]
pub struct Extended {
    pub depth: u8,
    /// Whether the parent expects this node to end in a cut-off.
    pub expects_cut: bool,
    /// How many plies less than its due the move that led here is getting.
    pub reduction: u8,
    /// The move that a singular test excludes. Such a test's value is not the position's, and is not stored.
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
        if self.depth == 0 {
            -search.search(Quiescence, position, arrival, ply + 1, window.flipped())
        } else {
            -search.search(self, position, arrival, ply + 1, window.flipped())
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
        if let Some(static_value) = search.memory.stack[node.ply].static_value
            && !node.window.is_wide()
            && !node.window.beta.is_decisive()
        {
            let value = refined(static_value, entry);
            pruning::try_static_margin(search, node, state, value)?;
            self.try_null_move(search, node, state, value)?;
        }
        Continue(())
    }

    /// The null move: if the mover stays above the bound even after a pass, some move will keep it there.
    ///
    /// In zugzwang none will. So far from the leaves a pass does not end the node, and only lets the
    /// moves be tried at less depth first.
    #[inline(always)]
    fn try_null_move(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut NodeState,
        static_value: Value,
    ) -> ControlFlow<End> {
        let beta = node.window.beta;
        let follows_pass = search.memory.stack[node.ply - 1].played == PieceTo::NONE;
        let margin = search.dial(Dial::NullMoveMarginPerPly)
            * i32::from(MARGINLESS_DEPTH.saturating_sub(self.depth));
        if self.depth < 3
            || static_value < beta.plus(margin)
            || follows_pass
            || !pruning::has_pieces(node.position)
            || !search.uses(Technique::NullMove)
        {
            return Continue(());
        }

        let by_depth = search.dial(Dial::NullMoveReduction)
            + search.dial(Dial::NullMoveReductionPerPly) * i32::from(self.depth);
        let by_surplus = (static_value.bits() - beta.bits()) / search.dial(Dial::NullMoveSurplus);
        let reduction = (by_depth / 48 + by_surplus.min(2)) as u8;
        let game = Self::new(self.depth.saturating_sub(reduction), !self.expects_cut);
        let arrival = Arrival { mv: None, purpose: Purpose::NullMove };
        let value = game.below(search, &node.position.after_pass(), arrival, node.ply, node.window);
        if value < beta {
            return Continue(());
        }
        if self.depth >= VERIFIED_DEPTH && search.uses(Technique::Verification) {
            state.depth = game.depth + 1;
            return Continue(());
        }
        // A mate that needs a pass is not one.
        node.end(if value.is_decisive() { beta } else { value }, End::NullMove)
    }

    /// How much deeper the node's first move goes. A multi-cut ends the node instead.
    #[inline(always)]
    fn extension(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &NodeState,
        entry: Option<Entry>,
    ) -> ControlFlow<End, Extension> {
        let stack = &search.memory.stack;
        let is_deep = state.depth >= SINGULAR_TEST_DEPTH;
        let Some(entry @ Entry { mv: Some(_), .. }) = entry else {
            let is_unproved = is_deep && self.expects_cut && search.uses(Technique::Reductions);
            return Continue(if is_unproved { Extension::Unproved } else { Extension::None });
        };
        // Extensions must not keep a line alive for ever.
        let has_room = node.ply < 2 * usize::from(stack.root_depth) && state.depth < MAX_DEPTH;
        if !has_room || !search.uses(Technique::Singular) {
            return Continue(Extension::None);
        }
        let is_trusted =
            entry.bound.is_lower() && entry.depth + 3 >= state.depth && !entry.value.is_decisive();
        if is_deep && is_trusted {
            return self.test_singularity(search, node, state.depth, entry);
        }
        let gap = search.dial(Dial::PresumedSingularGap);
        let is_short =
            stack[node.ply].static_value.is_some_and(|value| value.plus(gap) <= node.window.alpha);
        let is_presumed = !is_deep && self.expects_cut && entry.bound == Bound::Lower && is_short;
        Continue(if is_presumed { Extension::Presumed } else { Extension::None })
    }

    /// Searches the node without its table move, at half the depth, against a bound a little below
    /// the stored value.
    #[inline(always)]
    fn test_singularity(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        depth: u8,
        entry: Entry,
    ) -> ControlFlow<End, Extension> {
        let margin = search.dial(Dial::SingularMarginPerPly) * i32::from(depth) / 16;
        let singular_beta = entry.value.plus(-margin);
        let game = Self { depth: (depth - 1) / 2, left_out: entry.mv, ..self };
        let window = Window::above(singular_beta.plus(-1));
        let rival = search.search_in_place(game, node, Purpose::SingularTest, window);

        let beta = node.window.beta;
        let is_pv = node.window.is_wide();
        if rival >= singular_beta && singular_beta >= beta && !is_pv && !beta.is_decisive() {
            node.end(singular_beta, End::MultiCut)?;
        }
        let extension = if rival < singular_beta {
            let is_far_short = rival < singular_beta.plus(-search.dial(Dial::SingularWideGap));
            if is_far_short && !is_pv { Extension::Double } else { Extension::Singular }
        } else if entry.value >= beta || self.expects_cut {
            Extension::Rivalled
        } else {
            Extension::None
        };
        Continue(extension)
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
        let board = node.position.board();
        let ply = node.ply;
        search.apply_mate_distance(node)?;
        if search.uses(Technique::Threats) {
            state.threats = Threats::of(board);
        }

        let keys = search.prefetch_corrections(node);
        let entry = search.probe(node.position, ply);
        if let Some(entry) = entry
            && self.left_out.is_none()
        {
            search.apply_stored_bound(node, entry, self.depth)?;
        }
        state.extras = search.entry_extras(node, entry);
        if entry.is_none() {
            search.keep_static_value(node, state.extras);
        }
        state.correction = search.correction(&keys);
        let static_value = search.corrected(node, state.extras, state.correction);
        search.memory.stack.enter(ply, static_value);
        if entry.is_none() {
            search.learn_from_static_value(node);
        }

        state.has_failed =
            entry.is_some_and(|entry| entry.bound.is_upper() && entry.value <= node.window.alpha);
        search.memory.killers.clear(ply + 1);
        state.improving = search.memory.stack.is_improving(ply);
        state.context = search.memory.stack.quiet_context(ply, board, state.threats.all);

        let table_move = entry.and_then(|entry| entry.mv);
        if self.left_out.is_some() {
            state.begin(self.depth, table_move);
        } else {
            let depth =
                self.depth + u8::from(reductions::is_too_harsh(search, ply, self.reduction));
            // Internal iterative reduction: with no table move the node is costly, and probably of
            // little account.
            let is_unguided =
                table_move.is_none() && depth >= 4 && search.uses(Technique::Reductions);
            state.begin(depth - u8::from(is_unguided), table_move);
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
                if !state.is_verifying() {
                    return None;
                }
                state.restart_at_full_depth();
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
        let mv = child.mv;
        let board = node.position.board();
        let is_pv = node.window.is_wide();
        let reduction = reductions::in_tree(search, node, state, child, self.expects_cut);
        let with_victim = search.with_victim(search.memory.stack[node.ply].static_value, board, mv);
        let frame = &mut search.memory.stack[node.ply];
        frame.with_victim = with_victim;
        let is_quiet = board.is_quiet(mv);
        frame.played = PieceTo::of(board.turn, mv);
        frame.quiet = is_quiet.then_some((state.context, mv));
        // A move that finds its list full goes without a history update.
        if is_quiet {
            let _ = state.quiet_moves_searched.try_push(mv);
        } else {
            let _ = state.captures_searched.try_push(mv);
        }
        let extension = if state.picked == 1 { state.extension } else { Extension::None };
        let mut depth = (state.depth - 1).saturating_add_signed(extension.plies());
        let alpha = node.window.alpha;
        let null_window = Window::above(alpha);

        if reduction > 0 {
            let game = Self { reduction, ..Self::new(depth - reduction, true) };
            let arrival = Arrival::by(mv, Purpose::Reduced);
            let value = game.below(search, &child.position, arrival, node.ply, null_window);
            if value <= alpha {
                return value;
            }
            depth = reductions::re_search_depth(search, depth, reduction, value, node.best);
        }
        if is_pv && state.picked > 1 {
            let arrival = Arrival::by(mv, Purpose::Scout);
            let value = Self::new(depth, true).below(
                search,
                &child.position,
                arrival,
                node.ply,
                null_window,
            );
            if value <= alpha {
                return value;
            }
        }
        let arrival = Arrival::by(mv, extension.purpose());
        let game = Self::new(depth, !is_pv && !self.expects_cut);
        game.below(search, &child.position, arrival, node.ply, node.window)
    }

    #[inline(always)]
    fn close(self, search: &mut Searcher<impl Observer, Memory>, node: &Node, state: &NodeState) {
        if let Some(best) = node.best_move {
            search.learn_order(node, state, best);
        } else if self.left_out.is_none() && (self.expects_cut || node.entry.is_wide()) {
            search.learn_from_failure(node, state.depth);
        }
        let cut_offs = &mut search.memory.stack[node.ply].cut_offs;
        *cut_offs = cut_offs.saturating_add(node.is_cut_off().into());
        if self.left_out.is_none() {
            let bound = Bound::of(node.best, node.entry);
            let depth = state.full_depth;
            search.learn_correction(node, bound, depth);
            let entry =
                Entry { value: node.best, bound, depth, mv: node.best_move, note: state.extras };
            search.store(node.position, node.ply, entry);
        }
    }
}
