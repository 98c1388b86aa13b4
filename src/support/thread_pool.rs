//! Threads that are made once and wait for work, as many as the system allows.

use std::io;
use std::panic::AssertUnwindSafe;
use std::sync::mpsc;

use rayon_core::{ThreadBuilder, ThreadPoolBuilder};

/// No thread is made unless so many bytes are left after it. A refused thread can be done without,
/// but a refused allocation ends the process.
const HEADROOM: usize = 40 << 20;

/// The caller's thread, and those that help it.
#[derive(Default)]
pub(crate) struct ThreadPool {
    /// It has a thread for every member, since a helper may share out work while the caller waits.
    /// A panic in the work leaves the pool sound.
    pool: Option<AssertUnwindSafe<rayon_core::ThreadPool>>,
}

impl ThreadPool {
    /// Of the size that is wanted, or smaller if the system refuses a thread.
    pub fn of(wanted: usize) -> Self {
        Self::started_by(wanted, start)
    }

    fn started_by(mut size: usize, start: impl Fn(ThreadBuilder) -> io::Result<()>) -> Self {
        while size > 1 {
            let mut started = 0;
            let builder = ThreadPoolBuilder::new().num_threads(size);
            let count = |thread| start(thread).map(|()| started += 1);
            match builder.spawn_handler(count).build() {
                Ok(pool) => return Self { pool: Some(AssertUnwindSafe(pool)) },
                Err(_) => size = started.min(size - 1),
            }
        }
        Self::default()
    }

    /// The caller counts as one.
    pub fn size(&self) -> usize {
        self.pool.as_ref().map_or(1, |pool| pool.current_num_threads())
    }

    /// Runs `own` here while the helpers do the tasks, of which there must be fewer than members.
    pub fn share<S, T: Send>(
        &self,
        tasks: Vec<impl FnOnce() -> T + Send>,
        own: impl FnOnce() -> S,
    ) -> (S, Vec<T>) {
        assert!(tasks.len() < self.size(), "each task needs a thread");
        let Some(pool) = &self.pool else { return (own(), Vec::new()) };
        let mut results = Vec::from_iter(tasks.iter().map(|_| None));
        let own = pool.in_place_scope(|scope| {
            for (task, result) in tasks.into_iter().zip(&mut results) {
                scope.spawn(move |_| *result = Some(task()));
            }
            own()
        });
        (own, results.into_iter().flatten().collect())
    }
}

/// Whether the system would give some more memory.
pub(crate) fn has_headroom() -> bool {
    let mut probe = Vec::<u8>::new();
    let is_granted = probe.try_reserve_exact(HEADROOM).is_ok();
    std::hint::black_box(probe);
    is_granted
}

/// The headroom is held until the thread has made its first allocation, which may take all that is left.
fn start(thread: ThreadBuilder) -> io::Result<()> {
    let (mut headroom, (running, has_begun)) = (Vec::<u8>::new(), mpsc::channel());
    headroom.try_reserve_exact(HEADROOM)?;
    std::thread::Builder::new().spawn(move || {
        let _ = running.send(Box::new(thread.index()));
        thread.run();
    })?;
    let _ = has_begun.recv();
    std::hint::black_box(headroom);
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::sync::Barrier;
    use std::thread;

    use super::*;

    #[test]
    fn a_crew_is_as_large_as_the_system_allows() {
        for (allowed, size) in [(0, 1), (1, 1), (3, 3), (9, 5)] {
            let grudging = |thread: ThreadBuilder| match thread.index() < allowed {
                true => start(thread),
                false => Err(io::ErrorKind::WouldBlock.into()),
            };
            assert_eq!(ThreadPool::started_by(5, grudging).size(), size);
        }
    }

    #[test]
    fn the_same_threads_work_side_by_side_every_time() {
        let (pool, barrier, mut seen) = (ThreadPool::of(3), Barrier::new(3), HashSet::new());
        let meet = || (barrier.wait(), thread::current().id()).1;
        for _ in 0..20 {
            seen.extend(pool.share(vec![meet; 2], meet).1);
        }
        assert!((2..=3).contains(&seen.len()), "{seen:?}");
    }
}
