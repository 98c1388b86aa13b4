//! The extended scheme as a model game.

use std::ops::ControlFlow::{self, Continue};

use super::history::{Landing, Step};
use super::memory::Memory;
use super::pruning;
use super::quiescence::Quiescence;
use super::turn::Turn;
use super::values::refined;
use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::general::table::{Bound, Entry};
use crate::search::general::{Child, ModelGame, Node, Observer, Searcher, Valuer, Window};
use crate::search::settings::Technique;
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose};

#[derive(Clone, Copy)]
pub struct Extended {
    pub depth: u8,
    /// Whether the parent expects this node to end in a cut-off.
    pub expects_cut: bool,
}

impl Extended {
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
}

impl Valuer<Memory> for Extended {
    const EXACT: bool = false;

    fn value_of(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        child: &Child,
        purpose: Purpose,
        ply: usize,
        window: Window,
    ) -> Value {
        let played = Some(Landing::of(!child.position.turn(), child.mv));
        search.memory.history.line[ply] = Step { static_value: None, played };
        let next = Self { depth: self.depth - 1, expects_cut: purpose == Purpose::Scout };
        if purpose == Purpose::Scout
            && self.depth >= 4
            && !child.position.in_check()
            && search.uses(Technique::Reductions)
        {
            let reduced = Self { depth: next.depth - 1, ..next };
            let value = reduced.below(
                search,
                &child.position,
                Arrival::by(child.mv, Purpose::Reduced),
                ply,
                window,
            );
            if value <= window.alpha {
                return value;
            }
        }
        next.below(search, &child.position, Arrival::by(child.mv, purpose), ply, window)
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
        search.apply_mate_distance(node)?;
        let entry = search.probe(node.position, node.ply);
        if let Some(entry) = entry {
            search.apply_stored_bound(node, entry, self.depth)?;
        }
        let static_value = (!node.position.in_check()).then(|| search.evaluate(node.position));
        search.memory.history.line[node.ply] = Step { static_value, played: None };
        let suggested = entry.and_then(|entry| entry.mv);
        // With no move to try first the node is costly, and probably of little account.
        let is_reduced =
            suggested.is_none() && self.depth >= 4 && search.uses(Technique::Reductions);
        turn.begin(self.depth - u8::from(is_reduced), suggested);
        turn.improving = search.memory.history.is_improving(node.ply);
        if let Some(value) =
            static_value.filter(|_| !node.window.is_wide() && !node.window.beta.is_decisive())
        {
            pruning::try_static_margin(
                search,
                node,
                self.depth,
                refined(value, entry),
                turn.improving,
            )?;
            self.try_null_move(search, node, turn, refined(value, entry))?;
        }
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
            let (memory, us) = (&search.memory, node.position.turn());
            let history = |mv| memory.history.score(node.ply, us, mv);
            let Some(mv) =
                turn.picker.next(node.position.board(), memory.killers.at(node.ply), history)
            else {
                turn.begin_again()?;
                continue;
            };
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
        let (mv, alpha, wide) = (child.mv, node.window.alpha, node.window.is_wide());
        let reduction = pruning::reduction(search, node, turn, child, self.expects_cut);
        search.memory.history.line[node.ply].played = Some(Landing::of(node.position.turn(), mv));
        if node.position.board().is_quiet(mv) {
            let _ = turn.quiet_moves_searched.try_push(mv);
        }
        let depth = turn.depth - 1;

        if reduction > 0 && depth > 1 {
            let reduced = Self { depth: depth.saturating_sub(reduction).max(1), expects_cut: true };
            let value = reduced.below(
                search,
                &child.position,
                Arrival::by(mv, Purpose::Reduced),
                node.ply,
                Window::above(alpha),
            );
            if value <= alpha {
                return value;
            }
        }
        if wide && turn.picked > 1 {
            let scout = Self { depth, expects_cut: true };
            let value = scout.below(
                search,
                &child.position,
                Arrival::by(mv, Purpose::Scout),
                node.ply,
                Window::above(alpha),
            );
            if value <= alpha {
                return value;
            }
        }
        let full = Self { depth, expects_cut: !wide && !self.expects_cut };
        full.below(search, &child.position, Arrival::by(mv, Purpose::Move), node.ply, node.window)
    }

    #[inline(always)]
    fn close(self, search: &mut Searcher<impl Observer, Memory>, node: &Node, turn: &Turn) {
        if let Some(best) =
            node.best_move.filter(|&mv| node.is_cut_off() && node.position.board().is_quiet(mv))
        {
            search.memory.killers.add(node.ply, best);
            let bonus = if search.uses(Technique::History) {
                (150 * i32::from(turn.depth) - 50).min(1_400)
            } else {
                0
            };
            for &mv in &turn.quiet_moves_searched {
                search.memory.history.learn(
                    node.ply,
                    node.position.turn(),
                    mv,
                    if mv == best { bonus } else { -bonus },
                );
            }
        }
        let entry = Entry {
            value: node.best,
            bound: Bound::of(node.best, node.entry),
            depth: turn.full_depth,
            mv: node.best_move,
        };
        search.store(node.position, node.ply, entry);
    }
}
