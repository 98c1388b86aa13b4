//! A caller's ties to a running search.

use super::clock::Timer;
use super::general::{Listener, Pulse};
use super::limits::Stop;
use super::report::Report;

/// Ways to stop a search and to hear from it, for [`Engine::search_with`](crate::Engine::search_with).
///
/// ```
/// use chessbyte::{Engine, Game, Hooks, Limits, Settings};
///
/// let mut depths = Vec::new();
/// let hooks = Hooks::default().on_progress(|report| depths.push(report.depth));
/// Engine::new(Settings::default())?.search_with(&Game::default(), &Limits::depth(3), hooks);
/// assert_eq!(depths, [1, 2, 3]);
/// # Ok::<(), chessbyte::OutOfMemory>(())
/// ```
pub struct Hooks<'a> {
    pub(crate) stop: Stop,
    /// By default, the time runs from the start of the search.
    pub(crate) timer: Option<Timer>,
    pub(crate) progress: Box<dyn FnMut(&Report) + 'a>,
    /// Hears where the search has got to, about once a second and on any of its threads.
    pub(crate) pulse: Option<fn(&Pulse)>,
    /// Whether the caller may use what the lower depths find: it hears of them, or may stop the search.
    pub(crate) wants_every_depth: bool,
    /// Hears of every node.
    pub(crate) listener: Option<&'a mut dyn Listener>,
}

impl Default for Hooks<'_> {
    fn default() -> Self {
        Self {
            stop: Stop::default(),
            timer: None,
            progress: Box::new(|_| {}),
            pulse: None,
            wants_every_depth: false,
            listener: None,
        }
    }
}

impl<'a> Hooks<'a> {
    /// Ends the search when this signal is given.
    #[must_use]
    pub fn stopped_by(self, stop: &Stop) -> Self {
        Self { stop: stop.clone(), wants_every_depth: true, ..self }
    }

    /// As [`stopped_by`](Self::stopped_by), for a caller that then has no use for the result.
    pub(crate) fn abandoned_by(self, stop: &Stop) -> Self {
        Self { stop: stop.clone(), ..self }
    }

    /// Calls `progress` with each new result, on the thread that asked for the search.
    #[must_use]
    pub fn on_progress(self, progress: impl FnMut(&Report) + 'a) -> Self {
        Self { progress: Box::new(progress), wants_every_depth: true, ..self }
    }

    pub(crate) fn heard_by<'b>(self, listener: &'b mut dyn Listener) -> Hooks<'b>
    where
        'a: 'b,
    {
        let Self { stop, timer, progress, pulse, wants_every_depth, .. } = self;
        Hooks { stop, timer, progress, pulse, wants_every_depth, listener: Some(listener) }
    }
}
