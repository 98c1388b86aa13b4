//! The scheme's values: static, stored and shown.
//!
//! Here position may outweigh material, so a value is centipawns in the positional part alone.

use std::ops::ControlFlow::{self, Continue};

use super::memory::Memory;
use crate::eval::Value;
use crate::eval::extended::{TermWeights, evaluate};
use crate::rules::Position;
use crate::search::general::table::Entry;
use crate::search::general::{Node, Observer, Searcher};
use crate::search::running::Scale;
use crate::search::settings::Technique;
use crate::search::vocabulary::End;
use crate::support::Cpu;

pub const SCALE: Scale = Scale {
    // A mate is shown as beyond all material, as in the other schemes.
    centipawns: |value| if value.is_decisive() { value.centipawns() } else { value.positional() },
    static_value: |position, parameters| {
        evaluate_position(Cpu::detect(), position, parameters.term_weights())
    },
};

impl<O: Observer> Searcher<'_, O, Memory> {
    #[inline(always)]
    pub fn evaluate(&self, position: &Position) -> Value {
        let weights = self.job.settings.parameters.term_weights();
        evaluate_position(self.job.cpu, position, weights)
    }

    /// Ends a node off the principal variation if the table has a bound of enough depth.
    #[inline(always)]
    pub fn apply_stored_bound(&self, node: &mut Node, entry: Entry, depth: u8) -> ControlFlow<End> {
        let settles = if entry.value >= node.window.beta {
            entry.bound.is_lower()
        } else {
            entry.bound.is_upper()
        };
        // Close to the fifty-move rule, a value from another path is not to be trusted.
        let far_from_draw = !self.path.runs_out(node.position, 10);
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
pub fn refined(static_value: Value, entry: Option<Entry>) -> Value {
    let corrects = |entry: &Entry| {
        if entry.value > static_value { entry.bound.is_lower() } else { entry.bound.is_upper() }
    };
    entry
        .filter(|entry| corrects(entry) && !entry.value.is_decisive())
        .map_or(static_value, |entry| entry.value)
}
