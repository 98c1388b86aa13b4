//! The extended scheme: the deeper and narrower trees that §3 looks forward to.
//!
//! Unlike the historical schemes it may change a value to save time. Its values are centipawns,
//! held in the positional part with no material, since here position may outweigh material.

mod deepening;
mod history;
mod pruning;
mod quiescence;
mod techniques;

use std::ops::ControlFlow::{self, Continue};

use arrayvec::ArrayVec;
pub(super) use history::History;
use history::{Landing, Step};
use quiescence::Quiescence;
pub(crate) use techniques::{Technique, Techniques};

use super::Window;
use super::general::{Child, ModelGame, Node};
use super::observer::{Arrival, End, GameKind, Observer, Purpose};
use super::picker::Picker;
use super::root::Scheme;
use super::searcher::Searcher;
use super::table::{Bound, Entry};
use crate::eval::Value;
use crate::eval::extended::{TermWeights, evaluate};
use crate::rules::{Cpu, Game, Move, Position};

#[derive(Clone, Copy)]
pub(super) struct Extended {
    depth: u8,
    /// Whether the parent expects this node to end in a cut-off.
    expects_cut: bool,
}

#[derive(Default)]
pub(super) struct Turn {
    picker: Picker,
    /// The depth that the moves are searched to, which may be less than was asked.
    depth: u8,
    improving: bool,
    /// How many moves have been handed out, pruned ones included.
    picked: u32,
    quiet_moves_searched: ArrayVec<Move, 32>,
}

impl<O: Observer> Searcher<'_, O> {
    #[inline(always)]
    fn uses(&self, technique: Technique) -> bool {
        self.job.settings.parameters.techniques.has(technique)
    }

    #[inline(always)]
    fn evaluate(&self, position: &Position) -> Value {
        let weights = self.job.settings.parameters.term_weights();
        evaluate_position(self.job.cpu, position, weights)
    }

    /// Ends a node off the principal variation if the table has a bound of enough depth.
    #[inline(always)]
    fn apply_stored_bound(&self, node: &mut Node, entry: Entry, depth: u8) -> ControlFlow<End> {
        let settles = if entry.value >= node.window.beta {
            entry.bound.is_lower()
        } else {
            entry.bound.is_upper()
        };
        // Close to the fifty-move rule, a value from another path is not to be trusted.
        let far_from_draw = node.position.clocks().halfmove < Game::FIFTY_MOVES - 10;
        if settles
            && entry.depth >= depth
            && far_from_draw
            && !node.window.is_wide()
            && self.uses(Technique::Table)
        {
            return node.end(entry.value, End::Table);
        }
        Continue(())
    }
}

/// One copy of the evaluation serves both games, which keeps the search in the cache.
fn evaluate_position(cpu: Cpu, position: &Position, weights: &TermWeights) -> Value {
    cpu.run(
        #[inline(always)]
        || Value::new(0, evaluate(position.board(), weights).clamp(-20_000, 20_000)),
    )
}

/// The static value, corrected by the table where its bound says which way.
#[inline(always)]
fn refined(static_value: Value, entry: Option<Entry>) -> Value {
    let corrects = |entry: &Entry| {
        if entry.value > static_value { entry.bound.is_lower() } else { entry.bound.is_upper() }
    };
    entry
        .filter(|entry| corrects(entry) && !entry.value.is_decisive())
        .map_or(static_value, |entry| entry.value)
}

impl Extended {
    /// The value to its mover of the position reached from `ply`, searched in this game.
    #[inline(always)]
    fn below(
        self,
        search: &mut Searcher<impl Observer>,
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

impl Scheme for Extended {
    const EXACT: bool = false;

    fn value_of(
        self,
        search: &mut Searcher<impl Observer>,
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

impl ModelGame for Extended {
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
        search: &mut Searcher<impl Observer>,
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
        turn.improving = search.memory.history.is_improving(node.ply);
        if let Some(value) =
            static_value.filter(|_| !node.window.is_wide() && !node.window.beta.is_decisive())
        {
            self.try_static_margin(search, node, refined(value, entry), turn.improving)?;
            self.try_null_move(search, node, refined(value, entry))?;
        }
        let suggested = entry.and_then(|entry| entry.mv);
        turn.picker.suggest(suggested);
        // With no move to try first the node is costly, and probably of little account.
        turn.depth = self.depth
            - u8::from(
                suggested.is_none() && self.depth >= 4 && search.uses(Technique::Reductions),
            );
        Continue(())
    }

    #[inline(always)]
    fn next_move(
        self,
        search: &mut Searcher<impl Observer>,
        node: &mut Node,
        turn: &mut Turn,
    ) -> Option<Move> {
        loop {
            let (memory, us) = (&search.memory, node.position.turn());
            let mv = turn.picker.next(
                node.position.board(),
                memory.experience.killers(node.ply),
                |mv| memory.history.score(node.ply, us, mv),
            )?;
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
        search: &mut Searcher<impl Observer>,
        node: &Node,
        turn: &mut Turn,
        child: &Child,
    ) -> Value {
        search.prefetch(&child.position);
        let (mv, alpha, wide) = (child.mv, node.window.alpha, node.window.is_wide());
        let reduction = self.reduction(search, node, turn, child);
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
    fn close(self, search: &mut Searcher<impl Observer>, node: &Node, turn: &Turn) {
        if let Some(best) =
            node.best_move.filter(|&mv| node.is_cut_off() && node.position.board().is_quiet(mv))
        {
            search.memory.experience.reward(node, best, turn.depth);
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
            depth: turn.depth,
            mv: node.best_move,
        };
        search.store(node.position, node.ply, entry);
    }
}
