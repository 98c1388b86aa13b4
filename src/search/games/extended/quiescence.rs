//! The extended scheme's forced game: captures, promotions and answers to check that do not lose the exchange.

use std::ops::ControlFlow::{self, Continue};

use super::memory::Memory;
use super::pruning::is_futile;
use super::values::refined;
use crate::eval::Value;
use crate::rules::{Move, Role, Scope};
use crate::search::general::ordering::Queue;
use crate::search::general::ordering::exchange::wins_at_least;
use crate::search::general::table::{Bound, Entry};
use crate::search::general::{Child, ModelGame, Node, Observer, Searcher};
use crate::search::settings::Technique;
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose, Skip};

/// The most that a capture is thought to gain beyond the man it takes, in centipawns.
const POSITIONAL_GAIN: i32 = 200;

#[derive(Clone, Copy)]
pub struct Quiescence;

impl ModelGame<Memory> for Quiescence {
    type Turn = Queue;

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
        moves: &mut Queue,
    ) -> ControlFlow<End> {
        let (position, entry) = (node.position, search.probe(node.position, node.ply));
        if let Some(entry) = entry {
            search.apply_stored_bound(node, entry, 0)?;
        }
        if !position.in_check() {
            node.allow_empty_move(refined(search.evaluate(position), entry))?;
        }
        moves.add_captures(
            position.board(),
            if position.in_check() { Scope::All } else { Scope::Material },
        );
        Continue(())
    }

    #[inline(always)]
    fn next_move(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        moves: &mut Queue,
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
        _: &mut Queue,
        child: &Child,
    ) -> Value {
        search.memory.table.prefetch(&child.position);
        -search.search(
            self,
            &child.position,
            Arrival::by(child.mv, Purpose::Move),
            node.ply + 1,
            node.window.flipped(),
        )
    }

    #[inline(always)]
    fn close(self, search: &mut Searcher<impl Observer, Memory>, node: &Node, _: &Queue) {
        let bound = if node.is_cut_off() { Bound::Lower } else { Bound::Upper };
        search.store(
            node.position,
            node.ply,
            Entry { value: node.best, bound, depth: 0, mv: node.best_move },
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
    let (board, weights) = (node.position.board(), search.job.settings.parameters.term_weights());
    let gain = board.victim(mv).map_or(0, |victim| weights.most_worth(victim)) + POSITIONAL_GAIN;
    let hope = node.empty_move.filter(|_| mv.promotion().is_none()).map(|value| value.plus(gain));
    if hope.is_some_and(|hope| is_futile(search, node, hope)) {
        return Some(Skip::Futility);
    }
    (search.uses(Technique::Exchange) && !wins_at_least(board, mv, 0)).then_some(Skip::Exchange)
}
