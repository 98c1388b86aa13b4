//! The extended scheme's forced game: captures and promotions that do not lose, and answers to check.

use std::ops::ControlFlow::{self, Continue};

use super::memory::Memory;
use super::values::refined;
use crate::eval::Value;
use crate::rules::{Move, Role, Scope};
use crate::search::general::ordering::Queue;
use crate::search::general::ordering::exchange::{wins_at_least, worth};
use crate::search::general::table::{Bound, Entry};
use crate::search::general::{Child, ModelGame, Node, Observer, Searcher};
use crate::search::settings::Technique;
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose, Skip};

/// The most that a capture is thought to gain beyond the man it takes, in centipawns.
const POSITIONAL_GAIN: i32 = 250;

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
fn reason_to_skip(search: &Searcher<impl Observer, Memory>, node: &Node, mv: Move) -> Option<Skip> {
    let board = node.position.board();
    let out_of_reach = |value: Value| {
        value.plus(board.victim(mv).map_or(0, worth) + POSITIONAL_GAIN) <= node.window.alpha
    };
    if node.best.is_decisive() {
        None
    } else if board.is_quiet(mv) || mv.promotion().is_some_and(|role| role != Role::Queen) {
        // One way out of check is enough here, and a lesser promotion is left to the main search.
        Some(Skip::NotForced)
    } else if mv.promotion().is_none()
        && node.empty_move.is_some_and(out_of_reach)
        && search.uses(Technique::Futility)
    {
        Some(Skip::Futility)
    } else {
        (search.uses(Technique::Exchange) && !wins_at_least(board, mv, 0)).then_some(Skip::Exchange)
    }
}
