//! What another thread may tell a running search.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// A signal that ends a search, from any thread. Its clones are the same signal.
///
/// The search answers within a millisecond or so, with the best that it has. Once given, the
/// signal stays given: make a new one for the next search.
///
/// ```
/// use chessbyte::{Engine, Game, Hooks, Limits, Settings, Stop};
///
/// let stop = Stop::default();
/// let hooks = Hooks::default().stopped_by(&stop);
/// std::thread::spawn(move || stop.stop());
/// let endless = Limits::default();
/// let report = Engine::new(Settings::default())?.search_with(&Game::default(), &endless, hooks);
/// assert!(report.best.is_some());
/// # Ok::<(), chessbyte::OutOfMemory>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// Gives the signal.
    pub fn stop(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether it has been given.
    pub fn is_stopped(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The time that a move has taken. Until it is started, the engine ponders on the opponent's.
#[derive(Debug, Clone, Default)]
pub struct Timer(Arc<OnceLock<Instant>>);

impl Timer {
    pub fn started() -> Self {
        Self(Arc::new(Instant::now().into()))
    }

    pub fn start(&self) {
        self.0.get_or_init(Instant::now);
    }

    pub fn is_pondering(&self) -> bool {
        self.0.get().is_none()
    }

    pub fn has_used(&self, time: Option<Duration>) -> bool {
        time.zip(self.0.get()).is_some_and(|(time, start)| start.elapsed() >= time)
    }
}
