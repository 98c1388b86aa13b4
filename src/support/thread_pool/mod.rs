//! The thread pool of a search or a perft: a thin wrapper on rayon-core's.
//!
//! Rayon's global pool will not do for a search. Its size is set once for the whole process, where
//! each engine has a number of threads of its own, which may change. It panics if the system refuses
//! a thread, where a search goes on with fewer. And it queues tasks behind other work, where a
//! search's tasks must all run at once.

#[cfg_attr(not(feature = "threads"), path = "absent.rs")]
mod workers;

use std::sync::Mutex;

use workers::Workers;
pub(crate) use workers::has_headroom;

use super::threads::lock;

/// The caller's thread, and workers that wait between tasks. The default has no workers.
#[derive(Default)]
pub(crate) struct ThreadPool {
    workers: Option<Workers>,
}

impl ThreadPool {
    /// A pool of the size that is wanted, or a smaller one if the system refuses a thread.
    pub fn new(wanted: usize) -> Self {
        Self { workers: Workers::start(wanted) }
    }

    /// How many threads can work at once, the caller's included.
    pub fn size(&self) -> usize {
        self.workers.as_ref().map_or(1, Workers::count)
    }

    /// Runs `own` on this thread while each task runs on a worker, and gives all their results.
    /// There must be fewer tasks than [`Self::size`].
    pub fn share<S, T: Send>(
        &self,
        tasks: Vec<impl FnOnce() -> T + Send>,
        own: impl FnOnce() -> S,
    ) -> (S, Vec<T>) {
        assert!(tasks.len() < self.size(), "each task needs a thread");
        match &self.workers {
            Some(workers) => workers.run(tasks, own),
            None => (own(), Vec::new()),
        }
    }

    /// Every thread takes items until none is left, and keeps its own `State` from item to item.
    pub fn share_out<I, State: Default>(
        &self,
        items: impl Iterator<Item = I> + Send,
        work: impl Fn(&mut State, I) + Sync,
    ) {
        let items = Mutex::new(items);
        // The lock is held only while an item is taken.
        let next_item = || lock(&items).next();
        self.broadcast(&|| {
            let mut state = State::default();
            while let Some(item) = next_item() {
                work(&mut state, item);
            }
        });
    }

    /// Runs `work` once on every thread. This is not generic, so that rayon's code is built once.
    fn broadcast(&self, work: &(dyn Fn() + Sync)) {
        self.share(vec![work; self.size() - 1], work);
    }

    /// Sorts in place, and may reorder equal items.
    pub fn sort_by_key<T: Send, K: Ord>(&self, items: &mut [T], key: impl Fn(&T) -> K + Sync) {
        const SHORTEST_TO_SPLIT: usize = 4_096;
        // The parts are split at their medians until there is one for each thread.
        let mut parts = vec![items];
        while parts.len() < self.size() && parts[0].len() >= SHORTEST_TO_SPLIT {
            self.share_out(parts.iter_mut(), |(), part| {
                part.select_nth_unstable_by_key(part.len() / 2, &key);
            });
            for part in std::mem::take(&mut parts) {
                let (lower, upper) = part.split_at_mut(part.len() / 2);
                parts.extend([lower, upper]);
            }
        }
        self.share_out(parts.into_iter(), |(), part| part.sort_unstable_by_key(&key));
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::sync::Barrier;
    use std::thread;

    use super::*;

    #[test]
    fn the_same_workers_run_side_by_side_every_time() {
        let pool = ThreadPool::new(3);
        let barrier = Barrier::new(3);
        let meet = || {
            barrier.wait();
            thread::current().id()
        };
        let mut seen = HashSet::new();
        for _ in 0..20 {
            let (_, workers) = pool.share(vec![meet; 2], meet);
            seen.extend(workers);
        }
        assert!((2..=3).contains(&seen.len()), "{seen:?}");
    }

    #[test]
    fn a_pool_of_any_size_sorts() {
        // Multiplying by an odd number shuffles the numbers below a power of two.
        const COUNT: usize = 1 << 15;
        for size in [1, 2, 5] {
            let mut items: Vec<_> = (0..COUNT).map(|item| item * 12_345 % COUNT).collect();
            ThreadPool::new(size).sort_by_key(&mut items, |&item| item);
            assert!(items.into_iter().eq(0..COUNT));
        }
    }
}
