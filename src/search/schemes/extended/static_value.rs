//! The static value, as the search uses it and as it is shown.
//!
//! Here position may outweigh material, so a value is centipawns in the positional part alone.

use super::correction::CorrectionKeys;
use super::memory::Memory;
use super::table_entry::{Entry, EntryExtras, MOST_STATIC, disproves};
use crate::eval::Value;
use crate::eval::extended::{EvalCache, TermWeights, evaluate};
use crate::rules::{Board, Game, Move, Position};
use crate::search::general::table::Bound;
use crate::search::general::{Node, Observer, Searcher};
use crate::search::settings::{Dial, Technique};
use crate::support::Cpu;

/// In centipawns: how much less than a man's worth the static value usually falls when he is taken.
const USUAL_RECOVERY: i32 = 50;
/// In centipawns. Of the guesses that are so far below the window, about one in 25 should not be.
const LAZY_MARGIN: i32 = 130;

/// The value of a position to its mover, where no search is at hand.
pub fn static_value(position: &Position, weights: &TermWeights) -> Value {
    bounded(evaluate(position.board(), weights))
}

impl<O: Observer> Searcher<'_, O, Memory> {
    /// A node's static value, from its table entry or else worked out, and whether it has been on a
    /// principal variation.
    #[inline(always)]
    pub fn entry_extras(&mut self, node: &Node, entry: Option<Entry>) -> EntryExtras {
        let mut static_value = None;
        if let Some(entry) = entry
            && self.uses(Technique::StoredStatic)
        {
            static_value = entry.note.static_value;
        }
        if static_value.is_none() && !node.position.in_check() {
            let weights = self.shared.settings.parameters.term_weights();
            let structures = &mut self.memory.eval_cache;
            static_value =
                Some(evaluate_position(self.shared.cpu, structures, node.position, weights));
        }
        let was_principal =
            node.window.is_wide() || entry.is_some_and(|entry| entry.note.was_principal);
        EntryExtras { static_value, was_principal }
    }

    /// A static value with the worth of the man that a move takes. None unless it is a plain capture.
    #[inline(always)]
    pub fn with_victim(&self, value: Option<Value>, board: &Board, mv: Move) -> Option<Value> {
        if board.is_quiet(mv) || mv.promotion().is_some() {
            return None;
        }
        let weights = self.shared.settings.parameters.term_weights();
        Some(value?.plus(weights.most_worth(board.victim(mv)?)))
    }

    /// Lazy evaluation: a guess at the static value of a side that has just lost a man. None unless it
    /// is so far below the window that the side must take something, whatever the true value is.
    #[inline(always)]
    pub fn lazy_value(&self, node: &Node) -> Option<Value> {
        let guess = (-self.memory.stack[node.ply - 1].with_victim?).plus(USUAL_RECOVERY);
        let is_hopeless = guess.plus(LAZY_MARGIN) <= node.window.alpha
            && !node.window.alpha.is_decisive()
            && !node.position.in_check();
        (is_hopeless && self.uses(Technique::LazyEvaluation)).then_some(guess)
    }

    /// Saves a new static value from being lost with a node that ends early.
    #[inline(always)]
    pub fn keep_static_value(&self, node: &Node, note: EntryExtras) {
        if self.uses(Technique::StoredStatic) {
            let entry = Entry { value: Value::DRAW, bound: Bound::None, depth: 0, mv: None, note };
            self.store(node.position, node.ply, entry);
        }
    }

    /// Prefetches a node's corrections, which then arrive while it is being evaluated.
    #[inline(always)]
    pub fn prefetch_corrections(&self, node: &Node) -> CorrectionKeys {
        let keys = CorrectionKeys::of(node.position.board(), &self.memory.stack, node.ply);
        self.memory.corrections.prefetch(&keys);
        keys
    }

    /// What the correction history adds to the static value, in centipawns.
    #[inline(always)]
    pub fn correction(&self, keys: &CorrectionKeys) -> i32 {
        self.memory.corrections.at(keys, self.dial(Dial::CorrectionWeight))
    }

    /// The static value as the search goes by it. An advantage fades to half as the fifty-move rule
    /// comes near.
    #[inline(always)]
    pub fn corrected(&self, node: &Node, extras: EntryExtras, correction: i32) -> Option<Value> {
        let whole = 2 * i32::from(Game::FIFTY_MOVES);
        let spent = i32::from(node.position.halfmove_clock().min(Game::FIFTY_MOVES));
        let left = if self.uses(Technique::FiftyMoves) { whole - spent } else { whole };
        Some(Value::from_bits(extras.static_value?.bits() * left / whole).plus(correction))
    }

    /// Updates the correction history, if a node's value shows the static one wrong for some other
    /// reason than a capture.
    #[inline(always)]
    pub fn learn_correction(&mut self, node: &Node, bound: Bound, depth: u8) {
        let board = node.position.board();
        let stack = &self.memory.stack;
        if let Some(expected) = stack[node.ply].static_value
            && disproves(node.best, bound, expected)
            && node.best_move.is_none_or(|mv| board.is_quiet(mv))
            && !node.best.is_decisive()
            && self.uses(Technique::Correction)
        {
            let keys = CorrectionKeys::of(board, stack, node.ply);
            let error = (node.best.bits() - expected.bits()) * i32::from(depth);
            self.memory.corrections.learn(&keys, error * self.dial(Dial::CorrectionRate) / 16);
        }
    }
}

/// One copy of the evaluation serves both games, which keeps the search in the cache.
fn evaluate_position(
    cpu: Cpu,
    structures: &mut EvalCache,
    position: &Position,
    weights: &TermWeights,
) -> Value {
    cpu.run(
        #[inline(always)]
        || bounded(structures.evaluate(position.board(), weights)),
    )
}

#[inline]
fn bounded(centipawns: i32) -> Value {
    Value::from_bits(centipawns.clamp(-MOST_STATIC, MOST_STATIC))
}
