//! The report's "several arithmetic units" (§3), used so that threads change no value.
//!
//! A node's first moves are searched alone. The rest only have to be shown no better, and those
//! scouting searches are shared out. Whoever is last at work shares out its own subtree in turn.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::game::Absolute;
use super::memory::Memory;
use crate::eval::Value;
use crate::rules::Move;
use crate::search::general::{Child, Node, Observer, RootNews, Scouting, Searcher, Valuer, Window};
use crate::search::vocabulary::Purpose;

impl Absolute {
    pub fn share<O: Observer>(
        self,
        search: &mut Searcher<O, Memory>,
        node: &mut Node,
        moves: &[Move],
        bar: impl Fn(Move) -> Option<Value> + Sync,
    ) -> Scouting {
        let (next, found) = (AtomicUsize::new(0), AtomicBool::new(false));
        let (position, ply, alpha) = (node.position, node.ply, node.window.alpha);
        let bar = |mv| bar(mv).unwrap_or(alpha);
        let scout = |search: &mut Searcher<O, Memory>| {
            let mut values = Vec::new();
            while !found.load(Ordering::Relaxed) && !search.stopped {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(&mv) = moves.get(index) else { break };
                if ply == 0 {
                    search.shared.supervisor.hear(RootNews::Searching(mv));
                }
                let value = self.value_of(
                    search,
                    &Child::of(position, mv),
                    Purpose::Scout,
                    ply,
                    Window::above(bar(mv)),
                );
                search.observer.release();
                if ply == 0 && !search.stopped {
                    search.shared.supervisor.hear(RootNews::Searched(mv, value));
                }
                found.fetch_or(value > bar(mv), Ordering::Relaxed);
                values.push((index, value));
            }
            search.memory.at_work.fetch_sub(1, Ordering::Release);
            values
        };
        let threads = search.shared.pool.size().min(moves.len()).max(1);
        let outer = std::mem::replace(&mut search.memory.at_work, Arc::new(threads.into()));
        let mut helpers = Vec::from_iter((1..threads).map(|_| search.memory.lend()));
        let (mut values, others) = search.with_helpers(&mut helpers, scout, scout);
        helpers.into_iter().for_each(Memory::give_back);
        search.memory.at_work = outer;
        values.extend(others.into_iter().flatten());
        if search.stopped {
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
}
