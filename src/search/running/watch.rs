//! Counts the nodes of all threads, and stops them at the first limit.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::clock::Budget;
use super::limits::Limits;
use super::signals::{Stop, Timer};
use crate::search::general::Supervisor;

/// Nodes between two looks at the clock: a fraction of a millisecond.
const POLL_INTERVAL: u64 = 1024;

pub struct Watch {
    pub budget: Budget,
    pub timer: Timer,
    stop: Stop,
    most_nodes: u64,
    nodes: AtomicU64,
    over: AtomicBool,
}

impl Watch {
    pub fn new(limits: &Limits, stop: Stop, timer: Timer) -> Self {
        Self {
            budget: Budget::of(limits.clock, limits.time),
            timer,
            stop,
            most_nodes: limits.nodes.unwrap_or(u64::MAX),
            nodes: 0.into(),
            over: false.into(),
        }
    }

    /// Those that the threads have handed in.
    pub fn nodes(&self) -> u64 {
        self.nodes.load(Ordering::Relaxed)
    }

    /// Stops every thread.
    pub fn end(&self) {
        self.over.store(true, Ordering::Relaxed);
    }

    pub fn is_over(&self) -> bool {
        self.over.load(Ordering::Relaxed)
    }
}

impl Supervisor for Watch {
    fn hand_in(&self, nodes: u64) {
        self.nodes.fetch_add(nodes, Ordering::Relaxed);
    }

    fn allowance(&self) -> u64 {
        let nodes = self.nodes();
        let unspent = self.most_nodes.saturating_sub(nodes);
        // The first batch ignores the clock, so that even with no time a move is looked at.
        let late = nodes > 0 && (self.stop.is_stopped() || self.timer.has_used(self.budget.most));
        if unspent == 0 || late {
            self.end();
        }
        if self.is_over() { 0 } else { unspent.min(POLL_INTERVAL) }
    }
}
