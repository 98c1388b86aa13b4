//! What a thread of the absolute scheme remembers: the table, and the quiet moves that did well.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::rules::{Color, Move};
use crate::search::general::Node;
use crate::search::general::ordering::Killers;
use crate::search::general::table::Table;
use crate::support::slots::OutOfMemory;

const HISTORY_LIMIT: i32 = 8_192;

#[derive(Clone)]
pub struct Memory {
    pub table: Table,
    pub killers: Killers,
    /// By side, role and target square.
    history: [[[i16; 64]; 6]; 2],
    /// How many threads are still at work on the moves that this one last took a share of.
    pub at_work: Arc<AtomicUsize>,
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
        let (history, at_work) = ([[[0; 64]; 6]; 2], Arc::new(1.into()));
        Self { table, killers: Killers::default(), history, at_work }
    }

    pub fn forget_the_order(&mut self) {
        *self = Self::with(self.table.clone());
    }

    /// Only a thread that is alone shares out moves, which keeps a trace depth first.
    #[inline]
    pub fn is_alone(&self) -> bool {
        self.at_work.load(Ordering::Acquire) == 1
    }

    #[inline(always)]
    pub fn reward(&mut self, node: &Node, mv: Move, depth: u8) {
        if !node.position.board().is_quiet(mv) {
            return;
        }
        self.killers.add(node.ply, mv);
        let score =
            &mut self.history[node.position.turn() as usize][mv.role() as usize][mv.to().index()];
        let bonus = i32::from(depth) * i32::from(depth);
        *score += (bonus - bonus * i32::from(*score) / HISTORY_LIMIT) as i16;
    }

    #[inline]
    pub fn history(&self, us: Color, mv: Move) -> i16 {
        self.history[us as usize][mv.role() as usize][mv.to().index()]
    }
}
