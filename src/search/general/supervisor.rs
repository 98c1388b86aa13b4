//! Keeps a search within its limits: counts the nodes of all threads, and follows the root.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::observer::TreeNumber;
use super::path::MOST_CAPTURES;
use crate::eval::Value;
use crate::rules::Move;
use crate::search::clock::Timer;
use crate::search::limits::{Limits, Stop};
use crate::support::threads::lock;

/// Nodes between two looks at the clock: a fraction of a millisecond.
const POLL_INTERVAL: u64 = 1024;

/// The last value that each of the root's moves was given, which may be only a bound.
pub type RootValues = FxHashMap<Move, Value>;

/// How the search of the root is getting on.
#[derive(Clone, Copy)]
pub enum RootNews {
    /// The search of the root begins, or begins again.
    Pass {
        depth: u8,
    },
    Searching(Move),
    /// The value may be only a bound.
    Searched(Move, Value),
}

/// The part of a [`Pulse`] that only a searching thread knows.
pub struct ThreadStatus {
    /// In thousandths.
    pub table_fill: u16,
    /// In plies.
    pub longest_line: usize,
}

/// Where a search has got to.
pub struct Pulse {
    pub depth: u8,
    /// The root's move that is being searched, and its number from 1.
    pub current: Option<(Move, usize)>,
    pub nodes: u64,
    pub elapsed: Duration,
    /// In thousandths.
    pub table_fill: u16,
    /// In plies.
    pub longest_line: usize,
    /// Whether a forced game has run away. This is told once in a search.
    pub runs_away: bool,
}

impl Pulse {
    /// The warning for a forced game that has run away. `setting` is the user's name for the limit
    /// on a line.
    pub fn runaway_warning(&self, setting: &str) -> Option<String> {
        if !self.runs_away {
            return None;
        }
        Some(format!(
            "the checks of a forced game have run to ply {}, and the search may never end: \
             set {setting} to 14 or 16, as the original did",
            self.longest_line
        ))
    }
}

/// A search has one supervisor, which all its threads ask how long they may go on.
pub struct Supervisor {
    limits: Limits,
    stop: Stop,
    pub timer: Timer,
    started: Instant,
    nodes: AtomicU64,
    is_over: AtomicBool,
    trees: AtomicUsize,
    root: Mutex<RootProgress>,
    /// Called once a second with where the search has got to.
    pub pulse: Option<fn(&Pulse)>,
    /// The last whole second that has had its pulse.
    pulsed_second: AtomicU64,
    /// Whether the next forced game to run away gets a warning. The first warning clears it.
    pub warns_of_runaway: AtomicBool,
}

#[derive(Default)]
struct RootProgress {
    depth: u8,
    /// The moves whose search has begun in this pass.
    begun: Vec<Move>,
    /// The move that is being searched, and its number from 1.
    current: Option<(Move, usize)>,
    values: RootValues,
}

impl Supervisor {
    pub fn new(limits: &Limits, stop: Stop, timer: Timer) -> Self {
        Self {
            limits: limits.clone(),
            stop,
            timer,
            started: Instant::now(),
            nodes: AtomicU64::new(0),
            is_over: AtomicBool::new(false),
            trees: AtomicUsize::new(0),
            root: Mutex::default(),
            pulse: None,
            pulsed_second: AtomicU64::new(0),
            warns_of_runaway: AtomicBool::new(false),
        }
    }

    /// The nodes that the threads have handed in.
    pub fn nodes(&self) -> u64 {
        self.nodes.load(Ordering::Relaxed)
    }

    pub fn hand_in(&self, nodes: u64) {
        self.nodes.fetch_add(nodes, Ordering::Relaxed);
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// How many nodes a thread may enter before it asks again. With 0 it must stop.
    pub fn allowance(&self, status: &dyn Fn() -> ThreadStatus) -> u64 {
        let nodes = self.nodes();
        let unspent = self.limits.nodes.unwrap_or(u64::MAX).saturating_sub(nodes);
        // The first batch ignores the clock, so that even with no time a move is looked at.
        if unspent == 0 || (nodes > 0 && self.is_late()) {
            self.end();
        }
        if self.is_over() {
            return 0;
        }
        if let Some(pulse) = self.pulse {
            self.send_pulse_if_due(pulse, status);
        }
        unspent.min(POLL_INTERVAL)
    }

    fn is_late(&self) -> bool {
        if self.stop.is_stopped() {
            return true;
        }
        // On the opponent's time no limit is reached.
        let Some(pondered) = self.timer.pondered() else { return false };
        self.limits.is_out_of_time(pondered, self.timer.elapsed())
    }

    fn send_pulse_if_due(&self, pulse: fn(&Pulse), status: &dyn Fn() -> ThreadStatus) {
        let elapsed = self.elapsed();
        let second = elapsed.as_secs();
        if self.pulsed_second.fetch_max(second, Ordering::Relaxed) >= second {
            return;
        }
        let RootProgress { depth, current, .. } = *lock(&self.root);
        let ThreadStatus { table_fill, longest_line } = status();
        // Captures alone could not have made a line so long.
        let runs_away = longest_line > usize::from(depth) + MOST_CAPTURES
            && self.warns_of_runaway.swap(false, Ordering::Relaxed);
        let nodes = self.nodes();
        pulse(&Pulse { depth, current, nodes, elapsed, table_fill, longest_line, runs_away });
    }

    /// Stops every thread.
    pub fn end(&self) {
        self.is_over.store(true, Ordering::Relaxed);
    }

    /// Undoes [`Self::end`], once the threads have stopped. A limit that has been reached ends the
    /// search again.
    pub fn resume(&self) {
        self.is_over.store(false, Ordering::Relaxed);
    }

    pub fn is_over(&self) -> bool {
        self.is_over.load(Ordering::Relaxed)
    }

    pub fn begin_tree(&self) -> TreeNumber {
        TreeNumber(self.trees.fetch_add(1, Ordering::Relaxed))
    }

    pub fn hear(&self, news: RootNews) {
        let mut root = lock(&self.root);
        match news {
            RootNews::Pass { depth } => {
                root.depth = depth;
                root.begun.clear();
                root.current = None;
            }
            RootNews::Searching(mv) => {
                let index = match root.begun.iter().position(|&begun| begun == mv) {
                    Some(index) => index,
                    None => {
                        root.begun.push(mv);
                        root.begun.len() - 1
                    }
                };
                root.current = Some((mv, index + 1));
            }
            RootNews::Searched(mv, value) => {
                root.values.insert(mv, value);
            }
        }
    }

    /// The values that the root's moves have been given since this was last asked.
    pub fn take_root_values(&self) -> RootValues {
        std::mem::take(&mut lock(&self.root).values)
    }
}
