//! When a search ends, and what it is asked for.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::clock::{Clock, Timer};
use crate::rules::Move;

/// The limits of one search. It ends at the first that is reached.
///
/// With none set it runs to depth 64, which is to say for ever.
///
/// ```
/// use chessbyte::{Engine, Game, Limits, Settings};
///
/// let mut limits = Limits::depth(20);
/// limits.nodes = Some(5_000);
/// assert_eq!(Engine::new(Settings::default())?.search(&Game::default(), &limits).nodes, 5_000);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The depth constant, in plies, from 1 to 64.
    pub depth: Option<u8>,
    /// The most positions to enter. Exact on one thread.
    pub nodes: Option<u64>,
    /// The time to take.
    pub time: Option<Duration>,
    /// How many of the best moves get a value and a line; 0 counts as 1.
    pub lines: usize,
    /// If not empty, the only moves to consider.
    pub moves: Vec<Move>,
    /// The game clock, from which the search sets its own time.
    pub clock: Option<Clock>,
    /// Looks for a mate in so many moves, and for nothing else.
    pub(crate) mate: Option<u8>,
    /// Asks for the best move's exact value even where the scheme would be content with a bound.
    pub(crate) wants_exact_value: bool,
}

impl Limits {
    /// A search to a fixed depth.
    pub fn depth(plies: u8) -> Self {
        Self { depth: Some(plies), ..Self::default() }
    }

    /// Whether a search must stop at once, having taken `elapsed` in all, and `pondered` of that on
    /// the opponent's time. Pondering counts towards the clock's time, but not towards a fixed one.
    pub(super) fn is_out_of_time(&self, pondered: Duration, elapsed: Duration) -> bool {
        if let Some(clock) = self.clock
            && (elapsed >= clock.maximum() || pondered > clock.share())
        {
            return true;
        }
        self.time.is_some_and(|time| elapsed.saturating_sub(pondered) >= time)
    }

    /// Whether two thirds of the time have gone, so that work which takes milliseconds must not begin.
    pub(super) fn is_nearly_out_of_time(&self, timer: &Timer) -> bool {
        self.has_used_thirds(timer, 2)
    }

    /// Whether a third of the time has gone, so that a search must begin if it is to choose well.
    pub(super) fn must_begin(&self, timer: &Timer) -> bool {
        self.has_used_thirds(timer, 1)
    }

    fn has_used_thirds(&self, timer: &Timer, thirds: u32) -> bool {
        let Some(pondered) = timer.pondered() else { return false };
        let thought = timer.elapsed().saturating_sub(pondered);
        self.is_out_of_time(pondered, pondered + thought * 3 / thirds)
    }
}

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
