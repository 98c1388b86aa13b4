//! What another thread may tell a running search.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::clock::Spent;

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

/// The time that a move has taken, pondering included. Its clones are the same timer.
#[derive(Debug, Clone, Default)]
pub struct Timer(Arc<Instants>);

#[derive(Debug, Default)]
struct Instants {
    thinking: OnceLock<Instant>,
    /// How long the engine had pondered when its own clock began to run.
    pondered: OnceLock<Duration>,
}

impl Timer {
    pub fn started() -> Self {
        let timer = Self::default();
        timer.start_clock();
        timer.start_thinking();
        timer
    }

    pub fn start_thinking(&self) {
        self.0.thinking.get_or_init(Instant::now);
    }

    pub fn start_clock(&self) {
        self.0.pondered.get_or_init(|| self.elapsed());
    }

    pub fn is_pondering(&self) -> bool {
        self.0.pondered.get().is_none()
    }

    /// None on the opponent's time, when no limit is reached.
    pub(super) fn spent(&self) -> Option<Spent> {
        let pondering = *self.0.pondered.get()?;
        Some(Spent { pondering, own: self.elapsed().saturating_sub(pondering) })
    }

    fn elapsed(&self) -> Duration {
        self.0.thinking.get().map_or(Duration::ZERO, Instant::elapsed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pondering_counts_from_the_moment_that_the_clock_runs() {
        let (timer, pause) = (Timer::default(), Duration::from_millis(2));
        timer.start_thinking();
        std::thread::sleep(pause);
        assert!(timer.spent().is_none());
        timer.start_clock();
        assert!(timer.spent().unwrap().pondering >= pause);
        assert_eq!(Timer::started().spent().unwrap().pondering, Duration::ZERO);
    }
}
