//! The report's "several arithmetic units" (§3), used so that threads change no value.
//!
//! A node's first moves are searched alone. The rest only have to be shown no better, and those
//! scouting searches are shared out. Whoever is last at work shares out its own subtree in turn.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::game::Absolute;
use super::memory::Memory;
use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::general::{Child, Node, Observer, RootNews, Scouting, Searcher, Valuer, Window};
use crate::search::vocabulary::Purpose;

/// The moves of one node, which threads take in turn to scout.
struct SplitPoint<'a, B> {
    game: Absolute,
    position: &'a Position,
    ply: usize,
    moves: &'a [Move],
    /// Gives the value that a move must beat.
    bar: B,
    /// The index of the first move that no thread has taken.
    next: AtomicUsize,
    /// Once a move has beaten its bar, no more are taken.
    has_passed: AtomicBool,
}

impl<B: Fn(Move) -> Value> SplitPoint<'_, B> {
    /// One thread's work. Returns the index and the value of each move that it has scouted.
    fn scout(&self, search: &mut Searcher<impl Observer, Memory>) -> Vec<(usize, Value)> {
        let mut values = Vec::new();
        while !self.has_passed.load(Ordering::Relaxed) && !search.stopped {
            let index = self.next.fetch_add(1, Ordering::Relaxed);
            let Some(&mv) = self.moves.get(index) else { break };
            if self.ply == 0 {
                search.shared.supervisor.hear(RootNews::Searching(mv));
            }
            let bar = (self.bar)(mv);
            let child = Child::of(self.position, mv);
            let value =
                self.game.value_of(search, &child, Purpose::Scout, self.ply, Window::above(bar));
            search.observer.release();
            if self.ply == 0 && !search.stopped {
                search.shared.supervisor.hear(RootNews::Searched(mv, value));
            }
            self.has_passed.fetch_or(value > bar, Ordering::Relaxed);
            values.push((index, value));
        }
        search.memory.busy_threads.fetch_sub(1, Ordering::Release);
        values
    }
}

impl Absolute {
    /// Scouts moves on all threads until one beats its `bar`, by default the node's lower bound.
    pub fn share<O: Observer>(
        self,
        search: &mut Searcher<O, Memory>,
        node: &mut Node,
        moves: &[Move],
        bar: impl Fn(Move) -> Option<Value> + Sync,
    ) -> Scouting {
        let alpha = node.window.alpha;
        let bar = |mv| bar(mv).unwrap_or(alpha);
        let split = SplitPoint {
            game: self,
            position: node.position,
            ply: node.ply,
            moves,
            bar,
            next: AtomicUsize::new(0),
            has_passed: AtomicBool::new(false),
        };

        let threads = search.shared.pool.size().min(moves.len()).max(1);
        let busy_here = Arc::new(AtomicUsize::new(threads));
        let busy_above = std::mem::replace(&mut search.memory.busy_threads, busy_here);
        let mut helpers: Vec<_> = (1..threads).map(|_| search.memory.for_helper()).collect();
        let scout = |search: &mut Searcher<O, Memory>| split.scout(search);
        let (mut values, helpers_values) = search.with_helpers(&mut helpers, scout, scout);
        for helper in helpers {
            helper.give_back();
        }
        search.memory.busy_threads = busy_above;
        if search.stopped {
            return Scouting::default();
        }

        values.extend(helpers_values.into_iter().flatten());
        values.sort_unstable();
        let unscouted = moves[values.len()..].to_vec();
        let mut passed = Vec::new();
        for (index, value) in values {
            let mv = moves[index];
            if value > bar(mv) {
                passed.push(mv);
            } else {
                node.raise(value);
            }
        }
        Scouting { passed, unscouted }
    }
}
