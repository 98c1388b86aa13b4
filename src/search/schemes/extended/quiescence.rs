//! The extended scheme's forced game: captures, promotions and answers to check that do not lose the exchange.

use std::ops::ControlFlow::{self, Continue};

use super::history::Context;
use super::memory::Memory;
use super::pruning::is_futile;
use super::steps::Landing;
use super::stored::{Entry, Known, refined};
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

impl ModelGame<Memory> for Quiescence {
    type NodeState = (Queue, Known);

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
        (moves, known): &mut Self::NodeState,
    ) -> ControlFlow<End> {
        let places = search.send_for_corrections(node);
        let (position, entry) = (node.position, search.probe(node.position, node.ply));
        if let Some(entry) = entry {
            search.apply_stored_bound(node, entry, 0)?;
        }
        *known = search.recall(node, entry);
        if let Some(static_value) = search.corrected(node, *known, search.correction(&places)) {
            let outcome = node.allow_empty_move(refined(static_value, entry));
            if outcome.is_break() && entry.is_none() {
                search.keep_static_value(node, *known);
            }
            outcome?;
        }
        let (board, suggested) = (position.board(), entry.and_then(|entry| entry.mv));
        let context = Context::new(&search.memory.steps, node.ply, board, Bitboard::EMPTY);
        moves.add(
            board,
            if position.in_check() { Scope::All } else { Scope::Material },
            #[inline(always)]
            |mv| match board.is_quiet(mv) {
                _ if Some(mv) == suggested => i16::MAX,
                true => (search.memory.history.quiet(&context, mv) / 4) as i16 + i16::MIN / 2,
                false => search.capture_priority(board, mv),
            },
        );
        Continue(())
    }

    #[inline(always)]
    fn next_move(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        (moves, _): &mut Self::NodeState,
    ) -> Option<Move> {
        loop {
            let mv = moves.pop_best()?;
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
        _: &mut Self::NodeState,
        child: &Child,
    ) -> Value {
        search.memory.prefetch(&child.position);
        search.memory.steps[node.ply].played = Landing::of(node.position.turn(), child.mv);
        -search.search(
            self,
            &child.position,
            Arrival::by(child.mv, Purpose::Move),
            node.ply + 1,
            node.window.flipped(),
        )
    }

    #[inline(always)]
    fn close(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        &(_, note): &Self::NodeState,
    ) {
        let bound = if node.is_cut_off() { Bound::Lower } else { Bound::Upper };
        search.store(
            node.position,
            node.ply,
            Entry { value: node.best, bound, depth: 0, mv: node.best_move, note },
        );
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
    let (board, weights) =
        (node.position.board(), search.shared.settings.parameters.term_weights());
    let gain = board.victim(mv).map_or(0, |victim| weights.most_worth(victim))
        + search.dial(Dial::CaptureMargin);
    let hope = node.empty_move.filter(|_| mv.promotion().is_none()).map(|value| value.plus(gain));
    // The bound is tested first, since finding out whether the move checks costs far more.
    if let Some(hope) = hope.filter(|&hope| hope <= node.window.alpha)
        && !(search.uses(Technique::SparedChecks) && board.after(mv).in_check())
        && is_futile(search, node, hope)
    {
        return Some(Skip::Futility);
    }
    (search.uses(Technique::Exchange) && !wins_at_least(board, mv, 0)).then_some(Skip::Exchange)
}
