//! The state of a search: what its threads share, and what each has to itself.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::clock::{Budget, Control};
use super::extended::History;
use super::lines::BestLines;
use super::observer::Observer;
use super::ordering::Experience;
use super::path::Path;
use super::table::{Entry, Table};
use super::{Limits, Settings};
use crate::eval::Value;
use crate::rules::{Cpu, Position};

/// Nodes between two looks at the clock: a fraction of a millisecond.
const POLL_INTERVAL: u64 = 1024;

/// What the threads of one search share.
pub(super) struct Job<'a> {
    pub settings: &'a Settings,
    pub limits: &'a Limits,
    pub budget: Budget,
    pub control: &'a Control,
    pub table: Option<&'a Table>,
    pub cpu: Cpu,
    /// The nodes that the threads have handed in.
    pub nodes: AtomicU64,
    /// Set by the first thread to reach a limit.
    pub over: AtomicBool,
}

/// What a thread keeps from one search to the next.
#[derive(Default)]
pub(super) struct Memory {
    pub experience: Experience,
    pub history: History,
    pub lines: BestLines,
    pub active: Option<super::active::Memory>,
}

/// One thread's search.
pub(super) struct Searcher<'a, O> {
    pub job: &'a Job<'a>,
    pub memory: &'a mut Memory,
    /// One for each idle thread that this one may call on.
    pub helpers: &'a mut [Memory],
    pub observer: O,
    pub path: Path,
    pub longest_line: usize,
    /// Once set, every value found is meaningless.
    pub stopped: bool,
    /// The nodes allowed between the last poll and the next, and how many of them are left.
    allowance: u64,
    left: u64,
}

impl<'a, O: Observer> Searcher<'a, O> {
    pub fn new(job: &'a Job<'a>, memory: &'a mut Memory, observer: O, path: Path) -> Self {
        let helpers = &mut [];
        Self {
            job,
            memory,
            helpers,
            observer,
            path,
            longest_line: 0,
            stopped: false,
            allowance: 0,
            left: 0,
        }
    }

    /// Counts a node, unless a limit forbids entering it.
    #[inline(always)]
    pub fn admit_node(&mut self) -> bool {
        if self.left == 0 && !self.poll() {
            return false;
        }
        self.left -= 1;
        true
    }

    #[cold]
    fn poll(&mut self) -> bool {
        let (job, nodes) = (self.job, self.hand_in_nodes());
        let unspent = job.limits.nodes.map_or(u64::MAX, |limit| limit.saturating_sub(nodes));
        // The first batch ignores the clock, so that even with no time a move is looked at.
        let late = nodes > 0 && (job.control.is_stopped() || job.control.has_used(job.budget.most));
        if unspent == 0 || late {
            job.over.store(true, Ordering::Relaxed);
        }
        self.stopped = job.over.load(Ordering::Relaxed);
        if !self.stopped {
            self.allowance = unspent.min(POLL_INTERVAL);
            self.left = self.allowance;
        }
        !self.stopped
    }

    /// Adds this thread's latest nodes to the total, and returns it.
    pub fn hand_in_nodes(&mut self) -> u64 {
        let spent = std::mem::take(&mut self.allowance) - std::mem::take(&mut self.left);
        self.job.nodes.fetch_add(spent, Ordering::Relaxed) + spent
    }

    /// How far from the root a mate at this ply is taken to be.
    #[inline(always)]
    pub fn mate_distance(&self, ply: usize) -> usize {
        if self.job.settings.parameters.readings.nearer_mate_is_better { ply } else { 0 }
    }

    #[inline(always)]
    pub fn mated(&self, ply: usize) -> Value {
        Value::mated(self.mate_distance(ply))
    }

    /// The value with a mate counted from the node at `ply`, as tables hold it.
    #[inline(always)]
    pub fn seen_from(&self, value: Value, ply: usize) -> Value {
        value.rebased(self.mate_distance(ply) as i32)
    }

    /// The reverse of [`Self::seen_from`].
    #[inline(always)]
    pub fn seen_from_root(&self, value: Value, ply: usize) -> Value {
        value.rebased(-(self.mate_distance(ply) as i32))
    }

    /// What the table knows of the node at `ply`, with a mate counted from the root.
    #[inline(always)]
    pub fn probe(&self, position: &Position, ply: usize) -> Option<Entry> {
        let entry = self.job.table?.probe(position, self.path.key(ply))?;
        Some(Entry { value: self.seen_from_root(entry.value, ply), ..entry })
    }

    #[inline(always)]
    pub fn store(&self, position: &Position, ply: usize, entry: Entry) {
        if let Some(table) = self.job.table {
            let value = self.seen_from(entry.value, ply);
            table.store(position, self.path.key(ply), Entry { value, ..entry });
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, position: &Position) {
        if let Some(table) = self.job.table {
            table.prefetch(position);
        }
    }
}
