//! One thread's search: its place in the tree, its memory, and its count of nodes.

use super::lines::BestLines;
use super::observer::Observer;
use super::path::Path;
use super::scoring::Scoring;
use super::supervisor::{Gauges, RootNews, Supervisor};
use crate::eval::Value;
use crate::search::settings::Settings;
use crate::support::Cpu;
use crate::support::thread_pool::ThreadPool;

/// What the threads of one search share.
#[derive(Clone, Copy)]
pub struct SharedContext<'a> {
    pub settings: &'a Settings,
    pub scoring: Scoring,
    pub cpu: Cpu,
    pub pool: &'a ThreadPool,
    pub supervisor: &'a Supervisor,
}

impl<'a> SharedContext<'a> {
    pub fn new(
        settings: &'a Settings,
        scoring: Scoring,
        pool: &'a ThreadPool,
        supervisor: &'a Supervisor,
    ) -> Self {
        Self { settings, scoring, cpu: Cpu::detect(), pool, supervisor }
    }
}

pub struct Searcher<'a, O, M> {
    pub shared: SharedContext<'a>,
    /// What the scheme keeps from one search to the next.
    pub memory: &'a mut M,
    /// One for each idle thread that this one may call on.
    pub helpers: &'a mut [M],
    /// False for a helper, whose own searches of the root are no news.
    pub leads: bool,
    /// How full the scheme's table is, in thousandths.
    pub table_fill: fn(&M) -> u16,
    pub observer: O,
    pub path: Path,
    pub lines: BestLines,
    pub longest_line: usize,
    /// Once set, every value found is meaningless.
    pub stopped: bool,
    /// The nodes allowed between the last poll and the next, and how many of them are left.
    allowance: u64,
    left: u64,
    handed_in: u64,
}

impl<'a, O: Observer, M> Searcher<'a, O, M> {
    pub fn new(shared: SharedContext<'a>, memory: &'a mut M, observer: O, path: Path) -> Self {
        Self {
            shared,
            memory,
            helpers: &mut [],
            leads: true,
            table_fill: |_| 0,
            observer,
            path,
            lines: BestLines::default(),
            longest_line: 0,
            stopped: false,
            allowance: 0,
            left: 0,
            handed_in: 0,
        }
    }

    /// Counts a node, unless a limit forbids entering it.
    #[inline]
    pub fn admit_node(&mut self) -> bool {
        if self.left == 0 && !self.poll() {
            return false;
        }
        self.left -= 1;
        true
    }

    #[cold]
    fn poll(&mut self) -> bool {
        self.hand_in_nodes();
        let gauges = || Gauges {
            table_fill: (self.table_fill)(self.memory),
            longest_line: self.longest_line,
        };
        self.allowance = self.shared.supervisor.allowance(&gauges);
        (self.left, self.stopped) = (self.allowance, self.allowance == 0);
        !self.stopped
    }

    pub fn tell(&self, news: RootNews) {
        if self.leads && !self.stopped {
            self.shared.supervisor.hear(news);
        }
    }

    /// Adds this thread's latest nodes to the total.
    pub fn hand_in_nodes(&mut self) {
        let spent = std::mem::take(&mut self.allowance) - std::mem::take(&mut self.left);
        self.handed_in += spent;
        self.shared.supervisor.hand_in(spent);
    }

    /// How many nodes this thread has entered.
    pub const fn nodes(&self) -> u64 {
        self.handed_in + self.allowance - self.left
    }

    /// How far from the root a mate at this ply is taken to be.
    #[inline]
    pub fn mate_distance(&self, ply: usize) -> usize {
        if self.shared.scoring.counts_plies_to_mate { ply } else { 0 }
    }

    #[inline]
    pub fn mated(&self, ply: usize) -> Value {
        Value::mated(self.mate_distance(ply))
    }

    /// The value with a mate counted from the node at `ply`, as tables hold it.
    #[inline]
    pub fn seen_from(&self, value: Value, ply: usize) -> Value {
        value.rebased(self.mate_distance(ply) as i32)
    }

    /// The reverse of [`Self::seen_from`].
    #[inline]
    pub fn seen_from_root(&self, value: Value, ply: usize) -> Value {
        value.rebased(-(self.mate_distance(ply) as i32))
    }
}
