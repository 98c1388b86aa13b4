//! What a thread of the extended scheme remembers.

use rustc_hash::FxHashMap;

use super::correction::CorrectionHistory;
use super::history::History;
use super::stack::SearchStack;
use crate::eval::extended::EvalCache;
use crate::rules::{Move, Position};
use crate::search::general::ordering::Killers;
use crate::search::general::table::Table;
use crate::search::general::{Observer, Searcher};
use crate::search::settings::{Dial, Dials, Technique};
use crate::support::slots::OutOfMemory;

pub struct Memory {
    pub table: Table,
    pub killers: Killers,
    pub history: History,
    pub corrections: CorrectionHistory,
    pub eval_cache: EvalCache,
    pub stack: SearchStack,
    pub root_moves: RootMoveStats,
    /// A copy of the dials in force, so that no node need ask whether the settings override them.
    pub dials: Dials,
}

impl AsRef<Table> for Memory {
    #[inline]
    fn as_ref(&self) -> &Table {
        &self.table
    }
}

impl Memory {
    pub fn new(megabytes: usize) -> Result<Self, OutOfMemory> {
        Ok(Self::with_table(Table::new(megabytes)?))
    }

    pub fn with_table(table: Table) -> Self {
        Self {
            table,
            killers: Killers::default(),
            history: History::default(),
            corrections: CorrectionHistory::default(),
            eval_cache: EvalCache::default(),
            stack: SearchStack::default(),
            root_moves: RootMoveStats::default(),
            dials: Dials::default(),
        }
    }

    /// Prefetches what the search of a position will first need.
    #[inline(always)]
    pub fn prefetch(&self, position: &Position) {
        self.table.prefetch(position);
        self.eval_cache.prefetch(position.board());
    }
}

impl<O: Observer> Searcher<'_, O, Memory> {
    /// Copies the dials from the settings. Each thread does so as a search begins.
    pub fn load_dials(&mut self) {
        self.memory.dials = self.shared.settings.parameters.dials.unwrap_or_default();
    }

    #[inline]
    pub fn uses(&self, technique: Technique) -> bool {
        self.shared.settings.parameters.techniques.has(technique)
    }

    #[inline]
    pub fn dial(&self, dial: Dial) -> i32 {
        self.memory.dials[dial]
    }
}

/// How many nodes each of the root's moves has cost. One that is hard to refute is probably good.
#[derive(Default)]
pub struct RootMoveStats {
    nodes: FxHashMap<Move, u64>,
    /// How many moves this pass over the root has scouted.
    pub scouted: u32,
}

impl RootMoveStats {
    pub fn add_nodes(&mut self, mv: Move, nodes: u64) {
        *self.nodes.entry(mv).or_default() += nodes;
    }

    pub fn nodes_spent_on(&self, mv: Move) -> u64 {
        self.nodes.get(&mv).copied().unwrap_or(0)
    }
}
