//! What a thread of the absolute scheme remembers: the table, and the quiet moves that did well.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::recent::Recent;
use crate::rules::{Color, Move};
use crate::search::general::Node;
use crate::search::general::ordering::Killers;
use crate::search::general::table::Table;
use crate::support::buffer_pool::BufferPool;
use crate::support::slots::OutOfMemory;

const HISTORY_LIMIT: i32 = 8_192;

pub struct Memory {
    pub table: Table,
    pub recent: Recent,
    /// Those that helpers have used, and will again.
    spare: BufferPool<Recent>,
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
        let (spare, killers) = (BufferPool::default(), Killers::default());
        Self { recent: take_recent(&spare, &table), table, spare, killers, history, at_work }
    }

    /// For a helper, which starts with all that this thread has learnt about the order of moves.
    pub fn lend(&self) -> Self {
        Self {
            table: self.table.clone(),
            recent: take_recent(&self.spare, &self.table),
            spare: self.spare.clone(),
            killers: self.killers.clone(),
            history: self.history,
            at_work: self.at_work.clone(),
        }
    }

    /// Ends a loan.
    pub fn give_back(self) {
        self.spare.give_back(self.recent);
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

/// Turning the table off turns this off too.
fn take_recent(spare: &BufferPool<Recent>, table: &Table) -> Recent {
    if table.is_on() { spare.take().furnished() } else { Recent::default() }
}
