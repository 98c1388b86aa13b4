//! The extended scheme's forced game: captures, promotions and answers to check that do not lose the exchange.

use std::ops::ControlFlow::{self, Continue};

use super::history::PieceTo;
use super::memory::Memory;
use super::pruning::is_futile;
use super::table_entry::{Entry, EntryExtras, refined};
use crate::eval::Value;
use crate::rules::{Bitboard, Move, Role, Scope};
use crate::search::general::ordering::Queue;
use crate::search::general::ordering::exchange::wins_at_least;
use crate::search::general::table::Bound;
use crate::search::general::{Child, ModelGame, Node, Observer, Searcher};
use crate::search::settings::{Dial, Technique};
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose, Skip};

#[derive(Clone, Copy)]
pub struct Quiescence;

#[derive(Default)]
pub struct QuiescenceState {
    moves: Queue,
    extras: EntryExtras,
    /// Corrected, or lazy. None in check.
    static_value: Option<Value>,
}

impl ModelGame<Memory> for Quiescence {
    type NodeState = QuiescenceState;

    fn kind(self) -> GameKind {
        GameKind::Forced
    }

    fn depth(self) -> u8 {
        0
    }

    #[inline(always)]
    fn open(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut QuiescenceState,
    ) -> ControlFlow<End> {
        let keys = search.prefetch_corrections(node);
        let position = node.position;
        let entry = search.probe(position, node.ply);
        if let Some(entry) = entry {
            search.apply_stored_bound(node, entry, 0)?;
        }
        if entry.is_none()
            && let Some(guess) = search.lazy_value(node)
        {
            state.static_value = Some(guess);
            state.extras.was_principal = node.window.is_wide();
        } else {
            state.extras = search.entry_extras(node, entry);
            state.static_value = search.corrected(node, state.extras, search.correction(&keys));
        }
        if let Some(static_value) = state.static_value {
            let stand_pat = node.allow_empty_move(refined(static_value, entry));
            if stand_pat.is_break() && entry.is_none() {
                search.keep_static_value(node, state.extras);
            }
            stand_pat?;
        }

        let board = position.board();
        let table_move = entry.and_then(|entry| entry.mv);
        let context = search.memory.stack.quiet_context(node.ply, board, Bitboard::EMPTY);
        state.moves.add(
            board,
            if position.in_check() { Scope::All } else { Scope::Material },
            #[inline(always)]
            |mv| {
                if Some(mv) == table_move {
                    i16::MAX
                } else if board.is_quiet(mv) {
                    (search.memory.history.quiet(&context, mv) / 4) as i16 + i16::MIN / 2
                } else {
                    search.capture_priority(board, mv)
                }
            },
        );
        Continue(())
    }

    #[inline(always)]
    fn next_move(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut QuiescenceState,
    ) -> Option<Move> {
        loop {
            let mv = state.moves.pop_best()?;
            match reason_to_skip(search, node, mv) {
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
        state: &mut QuiescenceState,
        child: &Child,
    ) -> Value {
        search.memory.prefetch(&child.position);
        let board = node.position.board();
        let with_victim = search.with_victim(state.static_value, board, child.mv);
        let frame = &mut search.memory.stack[node.ply];
        frame.played = PieceTo::of(board.turn, child.mv);
        frame.with_victim = with_victim;
        let arrival = Arrival::by(child.mv, Purpose::Move);
        -search.search(self, &child.position, arrival, node.ply + 1, node.window.flipped())
    }

    #[inline(always)]
    fn close(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        state: &QuiescenceState,
    ) {
        let bound = if node.is_cut_off() { Bound::Lower } else { Bound::Upper };
        let entry =
            Entry { value: node.best, bound, depth: 0, mv: node.best_move, note: state.extras };
        search.store(node.position, node.ply, entry);
    }
}

#[inline(always)]
fn reason_to_skip(
    search: &Searcher<impl Observer, Memory>,
    node: &mut Node,
    mv: Move,
) -> Option<Skip> {
    // Until some answer has escaped mate, none may be left out.
    if node.best.is_decisive() {
        return None;
    }
    // A lesser promotion is left to the main search.
    if mv.promotion().is_some_and(|role| role != Role::Queen) {
        return Some(Skip::NotForced);
    }
    let board = node.position.board();
    let weights = search.shared.settings.parameters.term_weights();
    let gain = board.victim(mv).map_or(0, |victim| weights.most_worth(victim))
        + search.dial(Dial::CaptureMargin);
    // The bound is tested first, since finding out whether the move checks costs far more.
    if let Some(hope) = node.empty_move.map(|stand_pat| stand_pat.plus(gain))
        && mv.promotion().is_none()
        && is_futile(search, node, hope)
        && !(search.uses(Technique::SparedChecks) && board.after(mv).in_check())
    {
        node.raise(hope);
        return Some(Skip::Futility);
    }
    let is_pruned = search.uses(Technique::Exchange) && !wins_at_least(board, mv, 0);
    is_pruned.then_some(Skip::Exchange)
}
