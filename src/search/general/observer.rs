//! What the search tells the outside about each node. The silent observer compiles to nothing.

use std::sync::{Mutex, MutexGuard};

use super::skipped::Skipped;
use super::values::Window;
use crate::eval::Value;
use crate::search::vocabulary::{Arrival, End, GameKind};
use crate::support::buffer_pool::BufferPool;
use crate::support::threads::lock;

/// Tells apart the trees of one search. They are counted from 0, and helpers' trees are not counted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TreeNumber(pub usize);

/// Events come depth first: all that lies between a node's `Enter` and `Leave` is its subtree. Every
/// tree's root is the position that is searched.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Event {
    /// The next node is the root of a tree that the search's result may come from.
    Tree(TreeNumber),
    Enter {
        arrival: Arrival,
        game: GameKind,
        depth: u8,
        window: Window,
        /// The hash of the position's chessbyte. The whole of that would double the size of an event.
        stir: u64,
    },
    Skipped(Skipped),
    Leave {
        value: Value,
        end: End,
        empty_move: Option<Value>,
    },
}

// Most of what a trace costs the search is the copying of events to another core.
const _: () = assert!(size_of::<Event>() <= 24);

/// Receives the events in batches, for example to write a trace.
pub trait Listener: Send {
    fn hear(&mut self, events: &[Event]);

    /// The buffers in which threads keep their events while another thread has the listener.
    fn backlogs(&self) -> BufferPool<Vec<Event>> {
        BufferPool::default()
    }
}

/// Collects one thread's events for a [`Listener`].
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

/// The observer of a search that nobody listens to.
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

/// The observer that passes every event on to a listener.
///
/// Subtrees stay whole in bounded memory: a thread that has passed on part of one keeps the
/// listener locked until [`Observer::release`].
pub struct Relay<'a, 'l> {
    listener: &'a Mutex<&'l mut dyn Listener>,
    held: Option<MutexGuard<'a, &'l mut dyn Listener>>,
    events: Vec<Event>,
    /// Earlier events that found the listener locked, in a buffer borrowed from `backlogs`.
    backlog: Option<Vec<Event>>,
    backlogs: BufferPool<Vec<Event>>,
}

impl<'a, 'l> Relay<'a, 'l> {
    /// Small enough to stay in the first-level cache.
    const BATCH: usize = 256;
    /// How far a thread runs ahead before it waits for another to release the listener.
    const BACKLOG: usize = 1 << 17;

    pub fn new(listener: &'a Mutex<&'l mut dyn Listener>) -> Self {
        let backlogs = lock(listener).backlogs();
        Self::with_backlogs(listener, backlogs)
    }

    fn with_backlogs(
        listener: &'a Mutex<&'l mut dyn Listener>,
        backlogs: BufferPool<Vec<Event>>,
    ) -> Self {
        Self { listener, held: None, events: Vec::new(), backlog: None, backlogs }
    }

    /// Passes a full batch on if the listener is free, and otherwise adds it to the backlog.
    #[cold]
    fn end_batch(&mut self) {
        if self.held.is_none() {
            self.held = self.listener.try_lock().ok();
        }
        if self.held.is_none() {
            let backlog = self.backlog.get_or_insert_with(|| self.backlogs.take());
            backlog.reserve_exact(Self::BACKLOG - backlog.len());
            backlog.append(&mut self.events);
            if backlog.len() < Self::BACKLOG {
                return;
            }
        }
        self.pass_on();
    }

    /// Passes on all events so far, waiting for the listener if need be.
    fn pass_on(&mut self) {
        let listener = self.held.get_or_insert_with(|| lock(self.listener));
        if let Some(mut backlog) = self.backlog.take() {
            listener.hear(&backlog);
            backlog.clear();
            self.backlogs.give_back(backlog);
        }
        listener.hear(&self.events);
        self.events.clear();
    }
}

impl<'a, 'l> Observer for Relay<'a, 'l> {
    #[inline]
    fn observe(&mut self, event: impl FnOnce() -> Event) {
        self.events.push(event());
        if self.events.len() == Self::BATCH {
            self.end_batch();
        }
    }

    fn release(&mut self) {
        if !self.events.is_empty() || self.backlog.is_some() {
            self.pass_on();
        }
        self.held = None;
    }

    fn abandon(&mut self) {
        self.events = Vec::new();
        self.backlog = None;
        self.held = None;
    }

    fn twin(&self) -> impl FnOnce() -> Self + Send + use<'a, 'l> {
        let listener = self.listener;
        let backlogs = self.backlogs.clone();
        move || Self::with_backlogs(listener, backlogs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Default)]
    struct Notebook {
        heard: Vec<Event>,
        backlogs: BufferPool<Vec<Event>>,
    }

    impl Listener for Notebook {
        fn hear(&mut self, events: &[Event]) {
            self.heard.extend(events);
        }

        fn backlogs(&self) -> BufferPool<Vec<Event>> {
            self.backlogs.clone()
        }
    }

    #[test]
    fn events_that_must_wait_come_whole_and_every_search_reuses_their_room() {
        let event = |n| Event::Leave { value: Value::new(0, n), end: End::Table, empty_move: None };
        let mut notebook = Notebook::default();
        // With 512 the last batch goes to the backlog too, and nothing is left in hand.
        for count in [512, 700] {
            let listener: Mutex<&mut dyn Listener> = Mutex::new(&mut notebook);
            let mut first = Relay::new(&listener);
            let mut second = first.twin()();
            for n in 1..=count {
                first.observe(|| event(n));
                second.observe(|| event(-n));
            }
            first.release();
            second.release();
            drop(first);
            drop(second);
            let expected = (1..=count).chain((-count..0).rev()).map(event);
            assert!(notebook.heard.drain(..).eq(expected));
        }
        // Both searches used one buffer, so the second that is taken is new.
        assert_eq!(notebook.backlogs.take().capacity(), Relay::BACKLOG);
        assert_eq!(notebook.backlogs.take().capacity(), 0);
    }
}
