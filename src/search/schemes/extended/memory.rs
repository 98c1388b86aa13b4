//! What a thread of the extended scheme remembers.

use super::correction::Corrections;
use super::effort::Effort;
use super::history::History;
use super::steps::Steps;
use crate::eval::extended::Structures;
use crate::rules::Position;
use crate::search::general::ordering::Killers;
use crate::search::general::table::Table;
use crate::search::general::{Observer, Searcher};
use crate::search::settings::{Dial, Dials, Technique};
use crate::support::slots::OutOfMemory;

pub struct Memory {
    pub table: Table,
    pub killers: Killers,
    pub history: History,
    pub corrections: Corrections,
    pub structures: Structures,
    pub steps: Steps,
    pub effort: Effort,
    /// A copy of the settings', for which no node need ask whether they are the engine's own.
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
        Table::new(megabytes).map(Self::with)
    }

    pub fn with(table: Table) -> Self {
        Self {
            table,
            killers: Killers::default(),
            history: History::default(),
            corrections: Corrections::default(),
            structures: Structures::default(),
            steps: Steps::default(),
            effort: Effort::default(),
            dials: Dials::default(),
        }
    }

    /// Sends early for what the search of a position will first need.
    #[inline(always)]
    pub fn prefetch(&self, position: &Position) {
        self.table.prefetch(position);
        self.structures.prefetch(position.board());
    }
}

impl<O: Observer> Searcher<'_, O, Memory> {
    #[inline]
    pub fn uses(&self, technique: Technique) -> bool {
        self.shared.settings.parameters.techniques.has(technique)
    }

    #[inline]
    pub fn dial(&self, dial: Dial) -> i32 {
        self.memory.dials[dial]
    }
}
