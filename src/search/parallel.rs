//! The report's "several arithmetic units" (§3), for schemes whose value threads must not change.
//!
//! Along the principal variation the first move is searched alone. The rest only have to be shown
//! no better, and those scouting searches are shared out.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;

use super::Window;
use super::general::{Child, Node};
use super::observer::{Observer, Purpose};
use super::root::Scheme;
use super::searcher::Searcher;
use crate::eval::Value;
use crate::rules::Move;
use crate::threads::join;

/// Below this depth the work is too small to pay for starting a thread.
const LEAST_SHARED_DEPTH: u8 = 4;

/// The moves that scouting has not ruled out, in their first order.
#[derive(Default)]
pub(super) struct Scouting {
    /// These beat their bound, and need a search with the whole window.
    pub passed: Vec<Move>,
    /// These were not reached before one passed.
    pub unscouted: Vec<Move>,
}

impl<O: Observer> Searcher<'_, O> {
    #[inline(always)]
    pub fn can_share(&self, depth: u8) -> bool {
        depth >= LEAST_SHARED_DEPTH && !self.helpers.is_empty()
    }

    /// Scouts moves on all threads until one beats its `bar`, by default the node's lower bound.
    pub fn scout_together(
        &mut self,
        scheme: impl Scheme,
        node: &mut Node,
        moves: &[Move],
        bar: impl Fn(Move) -> Option<Value> + Sync,
    ) -> Scouting {
        let (next, found) = (AtomicUsize::new(0), AtomicBool::new(false));
        let (position, ply, alpha) = (node.position, node.ply, node.window.alpha);
        let bar = |mv| bar(mv).unwrap_or(alpha);
        let scout = |search: &mut Searcher<O>| {
            let mut values = Vec::new();
            while !found.load(Ordering::Relaxed) && !search.stopped {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(&mv) = moves.get(index) else { break };
                let value = scheme.value_of(
                    search,
                    &Child::of(position, mv),
                    Purpose::Scout,
                    ply,
                    Window::above(bar(mv)),
                );
                search.observer.release();
                found.fetch_or(value > bar(mv), Ordering::Relaxed);
                values.push((index, value));
            }
            values
        };
        let (mut values, others) = self.with_helpers(scout, scout);
        values.extend(others.into_iter().flatten());
        if self.stopped {
            return Scouting::default();
        }
        values.sort_unstable();
        let mut scouting =
            Scouting { passed: Vec::new(), unscouted: moves[values.len()..].to_vec() };
        for (index, value) in values {
            match moves[index] {
                mv if value > bar(mv) => scouting.passed.push(mv),
                _ => node.raise(value),
            }
        }
        scouting
    }

    /// Runs `own` here while each helper runs `work` at this same node.
    pub fn with_helpers<S, T: Send>(
        &mut self,
        own: impl FnOnce(&mut Self) -> S,
        work: impl Fn(&mut Searcher<O>) -> T + Sync,
    ) -> (S, Vec<T>) {
        self.observer.release();
        let (job, helpers, work) = (self.job, std::mem::take(&mut self.helpers), &work);
        let results = thread::scope(|scope| {
            let start = |memory| {
                let (observer, path) = (self.observer.twin(), self.path.clone());
                scope.spawn(move || {
                    let mut helper = Searcher::new(job, memory, observer(), path);
                    let result = work(&mut helper);
                    helper.hand_in_nodes();
                    (result, helper.path, helper.stopped, helper.longest_line)
                })
            };
            let threads: Vec<_> = helpers.iter_mut().map(start).collect();
            let (own, mut results) = (own(self), Vec::new());
            for (result, path, stopped, longest_line) in threads.into_iter().map(join) {
                results.push(result);
                self.path.merge(&path);
                self.stopped |= stopped;
                self.longest_line = self.longest_line.max(longest_line);
            }
            (own, results)
        });
        self.helpers = helpers;
        results
    }
}
