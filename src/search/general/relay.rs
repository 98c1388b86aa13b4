//! The observer that passes every event on to a listener.

use std::sync::{Mutex, MutexGuard};

use super::observer::{Event, Listener, Observer};
use crate::support::buffer_pool::BufferPool;
use crate::support::threads::lock;

/// Keeps each thread's subtrees whole in bounded memory: once a thread has passed on part of one,
/// it holds the listener until it releases it.
pub struct Relay<'a, 'l> {
    listener: &'a Mutex<&'l mut dyn Listener>,
    held: Option<MutexGuard<'a, &'l mut dyn Listener>>,
    events: Vec<Event>,
    /// Those before `events`, which have had to wait. It is borrowed from `backlogs`.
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
        Self::sharing(listener, backlogs)
    }

    fn sharing(
        listener: &'a Mutex<&'l mut dyn Listener>,
        backlogs: BufferPool<Vec<Event>>,
    ) -> Self {
        Self { listener, held: None, events: Vec::new(), backlog: None, backlogs }
    }

    #[cold]
    fn offer(&mut self) {
        self.held = self.held.take().or_else(|| self.listener.try_lock().ok());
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
            self.offer();
        }
    }

    fn release(&mut self) {
        if !self.events.is_empty() || self.backlog.is_some() {
            self.pass_on();
        }
        self.held = None;
    }

    fn abandon(&mut self) {
        (self.events, self.backlog, self.held) = (Vec::new(), None, None);
    }

    fn twin(&self) -> impl FnOnce() -> Self + Send + use<'a, 'l> {
        let (listener, backlogs) = (self.listener, self.backlogs.clone());
        move || Self::sharing(listener, backlogs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::Value;
    use crate::search::vocabulary::End;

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
            drop((first, second));
            let expected = (1..=count).chain((-count..0).rev()).map(event);
            assert!(notebook.heard.drain(..).eq(expected));
        }
        let rooms = [(); 2].map(|()| notebook.backlogs.take().capacity());
        assert_eq!(rooms, [Relay::BACKLOG, 0]);
    }
}
