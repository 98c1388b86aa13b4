//! The observer that passes every event on to a listener.

use std::sync::{Mutex, MutexGuard};

use super::observer::{Event, Listener, Observer};
use crate::support::threads::lock;

/// Keeps each thread's subtrees whole in bounded memory: once a thread has passed on part of one,
/// it holds the listener until it releases it.
pub struct Relay<'a, 'l> {
    listener: &'a Mutex<&'l mut dyn Listener>,
    held: Option<MutexGuard<'a, &'l mut dyn Listener>>,
    events: Vec<Event>,
}

impl<'a, 'l> Relay<'a, 'l> {
    /// Small enough to stay in the first-level cache.
    const BATCH: usize = 256;
    /// How far a thread runs ahead before it waits for another to release the listener.
    const BACKLOG: usize = 1 << 17;

    pub fn new(listener: &'a Mutex<&'l mut dyn Listener>) -> Self {
        Self { listener, held: None, events: Vec::new() }
    }

    #[cold]
    fn offer(&mut self) {
        self.held = self.held.take().or_else(|| self.listener.try_lock().ok());
        if self.held.is_some() || self.events.len() >= Self::BACKLOG {
            self.pass_on();
        }
    }

    fn pass_on(&mut self) {
        self.held.get_or_insert_with(|| lock(self.listener)).hear(&self.events);
        self.events.clear();
    }
}

impl<'a, 'l> Observer for Relay<'a, 'l> {
    #[inline(always)]
    fn observe(&mut self, event: impl FnOnce() -> Event) {
        self.events.push(event());
        if self.events.len().is_multiple_of(Self::BATCH) {
            self.offer();
        }
    }

    fn release(&mut self) {
        if !self.events.is_empty() {
            self.pass_on();
        }
        self.held = None;
    }

    fn twin(&self) -> impl FnOnce() -> Self + Send + use<'a, 'l> {
        let listener = self.listener;
        move || Self::new(listener)
    }
}
