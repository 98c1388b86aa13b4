//! One thread's search: its place in the tree, its memory, its count of nodes, and its helpers.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use arrayvec::ArrayVec;

use super::observer::{Event, Observer, TreeNumber};
use super::path::{MAX_PLY, Path};
use super::supervisor::{RootNews, Supervisor, ThreadStatus};
use super::values::Scoring;
use crate::eval::Value;
use crate::rules::Move;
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

/// One thread's search. `O` hears of its nodes, and `M` is its scheme's memory.
pub struct Searcher<'a, O, M> {
    pub shared: SharedContext<'a>,
    /// What the scheme keeps from one search to the next.
    pub memory: &'a mut M,
    /// A memory for each idle thread that this one may call on.
    pub helpers: &'a mut [M],
    /// False for a helper, whose own searches of the root are not told to the supervisor.
    is_main_thread: bool,
    /// How full the scheme's table is, in thousandths.
    pub table_fill: fn(&M) -> u16,
    pub observer: O,
    pub path: Path,
    pub lines: BestLines,
    /// In plies.
    pub longest_line: usize,
    /// The tree that the main thread is searching, or has just searched.
    pub tree: Option<TreeNumber>,
    /// Once set, every value found is meaningless.
    pub stopped: bool,
    /// The nodes allowed between the last poll and the next.
    allowance: u64,
    /// How much of the allowance is unspent.
    left: u64,
    /// The nodes that this thread has added to the supervisor's total.
    handed_in: u64,
}

impl<'a, O: Observer, M> Searcher<'a, O, M> {
    pub fn new(shared: SharedContext<'a>, memory: &'a mut M, observer: O, path: Path) -> Self {
        Self {
            shared,
            memory,
            helpers: &mut [],
            is_main_thread: true,
            table_fill: |_| 0,
            observer,
            path,
            lines: BestLines::default(),
            longest_line: 0,
            tree: None,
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

    /// Asks the supervisor for more nodes. Returns whether it has allowed any.
    #[cold]
    fn poll(&mut self) -> bool {
        self.hand_in_nodes();
        let status = || ThreadStatus {
            table_fill: (self.table_fill)(self.memory),
            longest_line: self.longest_line,
        };
        self.allowance = self.shared.supervisor.allowance(&status);
        self.left = self.allowance;
        self.stopped = self.allowance == 0;
        !self.stopped
    }

    /// Gives the main thread's next tree a number, by which a result can name it.
    pub fn begin_tree(&mut self) {
        if self.is_main_thread {
            let tree = self.shared.supervisor.begin_tree();
            self.observer.observe(|| Event::Tree(tree));
            self.tree = Some(tree);
        }
    }

    /// Tells the supervisor how the main thread's search of the root is going.
    pub fn tell(&self, news: RootNews) {
        if self.is_main_thread && !self.stopped {
            self.shared.supervisor.hear(news);
        }
    }

    /// Adds this thread's latest nodes to the total.
    pub fn hand_in_nodes(&mut self) {
        let spent = self.allowance - self.left;
        self.allowance = 0;
        self.left = 0;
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

/// What a helper brings back from a node.
struct HelperReport<T> {
    result: T,
    path: Path,
    stopped: bool,
    longest_line: usize,
}

impl<O: Observer, M: Send> Searcher<'_, O, M> {
    /// Runs `own_work` here while a thread for each of these memories runs `helper_work` at this
    /// same node, and waits for them all.
    pub fn with_helpers<S, T: Send>(
        &mut self,
        helpers: &mut [M],
        own_work: impl FnOnce(&mut Self) -> S,
        helper_work: impl Fn(&mut Searcher<O, M>) -> T + Sync,
    ) -> (S, Vec<T>) {
        self.observer.release();
        let shared = self.shared;
        let table_fill = self.table_fill;
        let helper_work = &helper_work;
        let mut tasks = Vec::with_capacity(helpers.len());
        for memory in helpers {
            let make_observer = self.observer.twin();
            let path = self.path.clone();
            tasks.push(move || {
                let mut helper = Searcher::new(shared, memory, make_observer(), path);
                helper.is_main_thread = false;
                helper.table_fill = table_fill;
                let result = helper.stopping_all_on_panic(helper_work);
                helper.hand_in_nodes();
                let Searcher { path, stopped, longest_line, .. } = helper;
                HelperReport { result, path, stopped, longest_line }
            });
        }
        let (own_result, reports) =
            shared.pool.share(tasks, || self.stopping_all_on_panic(own_work));

        let mut results = Vec::new();
        for report in reports {
            results.push(report.result);
            self.path.merge(&report.path);
            self.stopped |= report.stopped;
            self.longest_line = self.longest_line.max(report.longest_line);
        }
        (own_result, results)
    }

    /// Runs `work`. A panic is passed on only when all threads are done, so after one no thread may
    /// search on, or wait for this thread's hold on the listener.
    fn stopping_all_on_panic<S>(&mut self, work: impl FnOnce(&mut Self) -> S) -> S {
        match catch_unwind(AssertUnwindSafe(|| work(self))) {
            Ok(result) => result,
            Err(panic) => {
                self.observer.abandon();
                self.shared.supervisor.end();
                resume_unwind(panic)
            }
        }
    }
}

/// The best line found from each ply: the triangular table of principal variations.
pub struct BestLines(Box<[ArrayVec<Move, MAX_PLY>]>);

impl Default for BestLines {
    fn default() -> Self {
        Self(vec![ArrayVec::new(); MAX_PLY + 1].into())
    }
}

impl BestLines {
    #[inline]
    pub fn clear(&mut self, ply: usize) {
        self.0[ply].clear();
    }

    /// Makes the line at `ply` this move, followed by the line of the node it led to.
    pub fn adopt(&mut self, ply: usize, mv: Move) {
        if let [line, rest, ..] = &mut self.0[ply..] {
            line.clear();
            line.push(mv);
            line.extend(rest.iter().copied());
        }
    }

    pub fn starting_at(&self, ply: usize) -> &[Move] {
        &self.0[ply]
    }
}
