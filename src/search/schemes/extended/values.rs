//! The static value, as the search uses it and as it is shown.
//!
//! Here position may outweigh material, so a value is centipawns in the positional part alone.

use super::correction::Places;
use super::memory::Memory;
use super::stored::{Entry, Known, MOST_STATIC};
use crate::eval::Value;
use crate::eval::extended::{Structures, TermWeights, evaluate};
use crate::rules::{Game, Position};
use crate::search::general::table::Bound;
use crate::search::general::{Node, Observer, Searcher};
use crate::search::settings::{Dial, Technique};
use crate::support::Cpu;

/// The value of a position to its mover, where no search is at hand.
pub fn static_value(position: &Position, weights: &TermWeights) -> Value {
    bounded(evaluate(position.board(), weights))
}

impl<O: Observer> Searcher<'_, O, Memory> {
    /// What is known of a node before any move is tried.
    #[inline(always)]
    pub fn recall(&mut self, node: &Node, entry: Option<Entry>) -> Known {
        let stored = entry.and_then(|entry| entry.note.static_value);
        let static_value = match stored.filter(|_| self.uses(Technique::StoredStatic)) {
            None if !node.position.in_check() => {
                let weights = self.shared.settings.parameters.term_weights();
                Some(evaluate_position(
                    self.shared.cpu,
                    &mut self.memory.structures,
                    node.position,
                    weights,
                ))
            }
            stored => stored,
        };
        let was_principal =
            node.window.is_wide() || entry.is_some_and(|entry| entry.note.was_principal);
        Known { static_value, was_principal }
    }

    /// Saves a new static value from being lost with a node that ends early.
    #[inline(always)]
    pub fn keep_static_value(&self, node: &Node, note: Known) {
        if self.uses(Technique::StoredStatic) {
            let entry = Entry { value: Value::DRAW, bound: Bound::None, depth: 0, mv: None, note };
            self.store(node.position, node.ply, entry);
        }
    }

    /// Sends for a node's corrections, which then arrive while it is being evaluated.
    #[inline(always)]
    pub fn send_for_corrections(&self, node: &Node) -> Places {
        let places = Places::of(node.position.board(), &self.memory.steps, node.ply);
        self.memory.corrections.prefetch(&places);
        places
    }

    /// In centipawns.
    #[inline(always)]
    pub fn correction(&self, places: &Places) -> i32 {
        self.memory.corrections.at(places, self.dial(Dial::CorrectionWeight))
    }

    /// The static value as the search goes by it. An advantage fades to half as the fifty-move rule
    /// comes near.
    #[inline(always)]
    pub fn corrected(&self, node: &Node, known: Known, correction: i32) -> Option<Value> {
        let whole = 2 * i32::from(Game::FIFTY_MOVES);
        let spent = i32::from(node.position.halfmove_clock().min(Game::FIFTY_MOVES));
        let left = if self.uses(Technique::FiftyMoves) { whole - spent } else { whole };
        Some(Value::from_bits(known.static_value?.bits() * left / whole).plus(correction))
    }

    /// Takes in a node's value, if it shows the static one wrong for some other reason than a capture.
    #[inline(always)]
    pub fn learn_correction(&mut self, node: &Node, bound: Bound, depth: u8) {
        let (board, line) = (node.position.board(), &self.memory.steps);
        if let Some(expected) = line[node.ply].static_value
            && if node.best > expected { bound.is_lower() } else { bound.is_upper() }
            && node.best_move.is_none_or(|mv| board.is_quiet(mv))
            && !node.best.is_decisive()
            && self.uses(Technique::Correction)
        {
            let places = Places::of(board, line, node.ply);
            let error = (node.best.bits() - expected.bits()) * i32::from(depth);
            self.memory.corrections.learn(&places, error * self.dial(Dial::CorrectionRate) / 16);
        }
    }
}

/// One copy of the evaluation serves both games, which keeps the search in the cache.
fn evaluate_position(
    cpu: Cpu,
    structures: &mut Structures,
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
