//! Keeps a search within its limits: counts the nodes of all threads, follows the root, and stops at the first.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::clock::Budget;
use super::limits::Limits;
use super::report::Pulse;
use super::signals::{Stop, Timer};
use crate::eval::Value;
use crate::rules::Move;
use crate::search::general::{Gauges, MOST_CAPTURES, RootNews, Supervisor};
use crate::support::threads::lock;

/// Nodes between two looks at the clock: a fraction of a millisecond.
const POLL_INTERVAL: u64 = 1024;

pub struct LimitKeeper {
    pub budget: Budget,
    pub timer: Timer,
    stop: Stop,
    most_nodes: u64,
    nodes: AtomicU64,
    over: AtomicBool,
    started: Instant,
    root: Mutex<Root>,
    pub pulse: Option<fn(&Pulse)>,
    /// Whether a forced game that runs away is still to be told of.
    pub warns_of_runaway: AtomicBool,
    /// The last whole second that has had its pulse.
    second: AtomicU64,
}

/// The last value that each of the root's moves was given, which may be only a bound.
pub type Seen = FxHashMap<Move, Value>;

#[derive(Default)]
struct Root {
    depth: u8,
    /// The moves of this pass so far.
    begun: Vec<Move>,
    current: Option<(Move, usize)>,
    seen: Seen,
}

impl LimitKeeper {
    pub fn new(limits: &Limits, stop: Stop, timer: Timer) -> Self {
        Self {
            budget: Budget::of(limits.clock, limits.time),
            timer,
            stop,
            most_nodes: limits.nodes.unwrap_or(u64::MAX),
            nodes: 0.into(),
            over: false.into(),
            started: Instant::now(),
            root: Mutex::default(),
            pulse: None,
            warns_of_runaway: false.into(),
            second: 0.into(),
        }
    }

    /// Those that the threads have handed in.
    pub fn nodes(&self) -> u64 {
        self.nodes.load(Ordering::Relaxed)
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// What has been seen since this was last asked.
    pub fn take_seen(&self) -> Seen {
        std::mem::take(&mut lock(&self.root).seen)
    }

    fn beat(&self, pulse: fn(&Pulse), gauges: &dyn Fn() -> Gauges) {
        let elapsed = self.elapsed();
        if self.second.fetch_max(elapsed.as_secs(), Ordering::Relaxed) < elapsed.as_secs() {
            let Root { depth, current, .. } = *lock(&self.root);
            let Gauges { table_fill, longest_line } = gauges();
            // Captures alone could not have made a line so long.
            let runs_away = longest_line > usize::from(depth) + MOST_CAPTURES
                && self.warns_of_runaway.swap(false, Ordering::Relaxed);
            pulse(&Pulse {
                depth,
                current,
                nodes: self.nodes(),
                elapsed,
                table_fill,
                longest_line,
                runs_away,
            });
        }
    }

    fn is_late(&self) -> bool {
        self.stop.is_stopped()
            || self.timer.spent().is_some_and(|spent| self.budget.is_used_up(spent))
    }

    /// Undoes [`Supervisor::end`], once the threads have stopped. A limit that has been reached ends it again.
    pub fn resume(&self) {
        self.over.store(false, Ordering::Relaxed);
    }

    pub fn is_over(&self) -> bool {
        self.over.load(Ordering::Relaxed)
    }
}

impl Supervisor for LimitKeeper {
    fn hand_in(&self, nodes: u64) {
        self.nodes.fetch_add(nodes, Ordering::Relaxed);
    }

    fn allowance(&self, gauges: &dyn Fn() -> Gauges) -> u64 {
        let nodes = self.nodes();
        let unspent = self.most_nodes.saturating_sub(nodes);
        // The first batch ignores the clock, so that even with no time a move is looked at.
        if unspent == 0 || (nodes > 0 && self.is_late()) {
            self.end();
        }
        if self.is_over() {
            return 0;
        }
        self.pulse.into_iter().for_each(|pulse| self.beat(pulse, gauges));
        unspent.min(POLL_INTERVAL)
    }

    fn end(&self) {
        self.over.store(true, Ordering::Relaxed);
    }

    fn hear(&self, news: RootNews) {
        let root = &mut *lock(&self.root);
        match news {
            RootNews::Pass { depth } => {
                (root.depth, root.begun, root.current) = (depth, Vec::new(), None)
            }
            RootNews::Searching(mv) => {
                let earlier = root.begun.iter().position(|&other| other == mv);
                root.begun.extend(earlier.is_none().then_some(mv));
                root.current = Some((mv, earlier.map_or(root.begun.len(), |index| index + 1)));
            }
            RootNews::Searched(mv, value) => drop(root.seen.insert(mv, value)),
        }
    }
}
