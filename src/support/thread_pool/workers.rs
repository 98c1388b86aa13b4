//! A pool's worker threads, as many as the system allows.

use std::io;
use std::panic::AssertUnwindSafe;
use std::sync::mpsc;

use rayon_core::{ThreadBuilder, ThreadPoolBuilder};

/// No thread is made unless so many bytes are left after it. A refused thread can be done without,
/// but a refused allocation ends the process.
const HEADROOM: usize = 40 << 20;

/// Rayon-core's pool, which a panic in a task leaves sound.
///
/// It has a thread to stand in for the caller too, since a worker may share out work of its own while
/// the caller waits.
pub struct Workers(AssertUnwindSafe<rayon_core::ThreadPool>);

impl Workers {
    /// None unless at least two threads are wanted, and the system allows them.
    pub fn start(wanted: usize) -> Option<Self> {
        Self::start_with(wanted, spawn)
    }

    fn start_with(
        mut count: usize,
        spawn: impl Fn(ThreadBuilder) -> io::Result<()>,
    ) -> Option<Self> {
        while count > 1 {
            let mut started = 0;
            let builder = ThreadPoolBuilder::new().num_threads(count).spawn_handler(|thread| {
                spawn(thread)?;
                started += 1;
                Ok(())
            });
            match builder.build() {
                Ok(pool) => return Some(Self(AssertUnwindSafe(pool))),
                Err(_) => count = started.min(count - 1),
            }
        }
        None
    }

    pub fn count(&self) -> usize {
        self.0.current_num_threads()
    }

    /// Runs `own` on this thread and the tasks on the workers, and waits for them all.
    pub fn run<S, T: Send>(
        &self,
        tasks: Vec<impl FnOnce() -> T + Send>,
        own: impl FnOnce() -> S,
    ) -> (S, Vec<T>) {
        let mut results: Vec<Option<T>> = tasks.iter().map(|_| None).collect();
        let own_result = self.0.in_place_scope(|scope| {
            for (task, result) in tasks.into_iter().zip(&mut results) {
                scope.spawn(move |_| *result = Some(task()));
            }
            own()
        });
        (own_result, results.into_iter().flatten().collect())
    }
}

/// Whether the system has memory to spare for another thread.
pub(crate) fn has_headroom() -> bool {
    let mut probe = Vec::<u8>::new();
    let is_granted = probe.try_reserve_exact(HEADROOM).is_ok();
    std::hint::black_box(probe);
    is_granted
}

/// Starts a worker. The headroom is held until the thread has made its first allocation, which may
/// take all that is left.
fn spawn(thread: ThreadBuilder) -> io::Result<()> {
    let (sender, receiver) = mpsc::channel();
    let mut headroom = Vec::<u8>::new();
    headroom.try_reserve_exact(HEADROOM)?;
    std::thread::Builder::new().spawn(move || {
        let first_allocation = Box::new(thread.index());
        let _ = sender.send(first_allocation);
        thread.run();
    })?;
    let _ = receiver.recv();
    std::hint::black_box(headroom);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn as_many_workers_start_as_the_system_allows() {
        for (allowed, expected) in [(0, None), (1, None), (3, Some(3)), (9, Some(5))] {
            let spawn_if_allowed = |thread: ThreadBuilder| {
                if thread.index() >= allowed {
                    return Err(io::ErrorKind::WouldBlock.into());
                }
                spawn(thread)
            };
            let workers = Workers::start_with(5, spawn_if_allowed);
            assert_eq!(workers.as_ref().map(Workers::count), expected);
        }
    }
}
