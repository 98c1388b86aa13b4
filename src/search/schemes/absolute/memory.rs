//! What a thread of the absolute scheme remembers: the table, and the quiet moves that did well.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::rules::{Color, Move};
use crate::search::general::Node;
use crate::search::general::answers::FrontierCache;
use crate::search::general::ordering::Killers;
use crate::search::general::table::Table;
use crate::support::buffer_pool::BufferPool;
use crate::support::slots::OutOfMemory;

/// The score that a move's history approaches as it goes on doing well.
const HISTORY_LIMIT: i32 = 8_192;

pub struct Memory {
    pub table: Table,
    pub frontier: FrontierCache,
    /// The caches that helpers have given back, for later helpers to use.
    spare_caches: BufferPool<FrontierCache>,
    pub killers: Killers,
    /// How well quiet moves have done, by side, role and target square.
    history: [[[i16; 64]; 6]; 2],
    /// How many threads are still at work on the moves that this one last took a share of.
    pub busy_threads: Arc<AtomicUsize>,
}

impl AsRef<Table> for Memory {
    #[inline]
    fn as_ref(&self) -> &Table {
        &self.table
    }
}

impl Memory {
    pub fn new(megabytes: usize) -> Result<Self, OutOfMemory> {
        Table::new(megabytes).map(Self::with_table)
    }

    pub fn with_table(table: Table) -> Self {
        let spare_caches = BufferPool::default();
        Self {
            frontier: take_cache(&spare_caches, &table),
            table,
            spare_caches,
            killers: Killers::default(),
            history: [[[0; 64]; 6]; 2],
            busy_threads: Arc::new(AtomicUsize::new(1)),
        }
    }

    /// A helper's memory, which starts with all that this thread has learnt about the order of moves.
    pub fn for_helper(&self) -> Self {
        Self {
            table: self.table.clone(),
            frontier: take_cache(&self.spare_caches, &self.table),
            spare_caches: self.spare_caches.clone(),
            killers: self.killers.clone(),
            history: self.history,
            busy_threads: self.busy_threads.clone(),
        }
    }

    /// Ends a helper's memory, and leaves its cache for the next helper.
    pub fn give_back(self) {
        self.spare_caches.give_back(self.frontier);
    }

    pub fn forget_the_order(&mut self) {
        *self = Self::with_table(self.table.clone());
    }

    /// Whether no other thread is at work. Only a thread that is alone shares out moves, which keeps
    /// a trace depth first.
    #[inline]
    pub fn is_alone(&self) -> bool {
        self.busy_threads.load(Ordering::Acquire) == 1
    }

    /// Brings a node's best move forward in later orders, if it is quiet.
    #[inline(always)]
    pub fn reward(&mut self, node: &Node, mv: Move, depth: u8) {
        if !node.position.board().is_quiet(mv) {
            return;
        }
        self.killers.add(node.ply, mv);
        let us = node.position.turn();
        let score = &mut self.history[us as usize][mv.role() as usize][mv.to().index()];
        let bonus = i32::from(depth) * i32::from(depth);
        *score += (bonus - bonus * i32::from(*score) / HISTORY_LIMIT) as i16;
    }

    #[inline]
    pub fn history(&self, us: Color, mv: Move) -> i16 {
        self.history[us as usize][mv.role() as usize][mv.to().index()]
    }
}

/// A thread's cache. Turning the table off turns the caches off too.
fn take_cache(spare_caches: &BufferPool<FrontierCache>, table: &Table) -> FrontierCache {
    if !table.is_on() {
        return FrontierCache::default();
    }
    let mut cache = spare_caches.take();
    cache.allocate();
    cache
}
