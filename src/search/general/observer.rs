//! What the search tells the outside about each node. The silent observer compiles to nothing.

use super::window::Window;
use crate::eval::Value;
use crate::rules::{Chessbyte, Move};
use crate::search::vocabulary::{Arrival, End, GameKind, Skip};
use crate::support::buffer_pool::BufferPool;

/// Events come depth first: all that lies between a node's `Enter` and `Leave` is its subtree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Event {
    Enter { arrival: Arrival, game: GameKind, depth: u8, window: Window, chessbyte: Chessbyte },
    Skipped { mv: Move, reason: Skip },
    Leave { value: Value, end: End, empty_move: Option<Value> },
}

/// Whoever wants the events, such as a trace file. It gets them in batches.
pub trait Listener: Send {
    fn hear(&mut self, events: &[Event]);

    /// Where a thread keeps its events while another is being heard.
    fn backlogs(&self) -> BufferPool<Vec<Event>> {
        BufferPool::default()
    }
}

/// One thread's end of the line to a [`Listener`].
pub trait Observer: Sized {
    /// Whether work that serves only the events is worth doing.
    const LISTENS: bool = true;

    /// The event is made only if somebody listens.
    fn observe(&mut self, event: impl FnOnce() -> Event);

    /// Passes on all events so far, and lets other threads pass on theirs.
    fn release(&mut self);

    /// Lets other threads pass on their events, and drops this one's.
    fn abandon(&mut self) {}

    /// Makes an observer for another thread.
    fn twin(&self) -> impl FnOnce() -> Self + Send + use<Self>;
}

pub struct Silent;

impl Observer for Silent {
    const LISTENS: bool = false;

    #[inline]
    fn observe(&mut self, _: impl FnOnce() -> Event) {}

    fn release(&mut self) {}

    fn twin(&self) -> impl FnOnce() -> Self + Send + use<> {
        || Self
    }
}
