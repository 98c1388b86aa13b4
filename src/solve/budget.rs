//! The time and memory that a solver may use.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crate::support::allocator::release_freed_memory;

/// Kept back for the program itself: its code, its stacks and its small lists.
const OWN_BYTES: usize = 16 << 20;

/// Before so many bytes are taken at once, freed memory is returned to the system.
const LARGE_BYTES: usize = 1 << 20;

/// The least budget that leaves so many bytes to use.
pub fn megabytes_for(bytes: usize) -> usize {
    bytes.saturating_add(OWN_BYTES.min(bytes)).div_ceil(1 << 20)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Exhausted {
    #[error("the time ran out")]
    Time,
    #[error("the memory ran out")]
    Memory,
}

/// What a solver has to say while it works.
pub enum Notice {
    Doing(String),
    Warning(String),
}

pub struct Budget {
    started: Instant,
    pub time: Duration,
    free_bytes: AtomicUsize,
    pub listener: Box<dyn Fn(Notice) + Send + Sync>,
}

impl Budget {
    pub fn new(time: Duration, megabytes: usize) -> Self {
        let bytes = megabytes.saturating_mul(1 << 20);
        Self {
            started: Instant::now(),
            time,
            free_bytes: (bytes - OWN_BYTES.min(bytes / 2)).into(),
            listener: Box::new(|_| {}),
        }
    }

    pub fn tell(&self, doing: String) {
        (self.listener)(Notice::Doing(doing));
    }

    pub fn warn(&self, warning: String) {
        (self.listener)(Notice::Warning(warning));
    }

    pub fn restart_clock(&mut self) {
        self.started = Instant::now();
    }

    pub fn check_time(&self) -> Result<(), Exhausted> {
        if self.started.elapsed() < self.time { Ok(()) } else { Err(Exhausted::Time) }
    }

    pub fn free_bytes(&self) -> usize {
        self.free_bytes.load(Ordering::Relaxed)
    }

    /// Checks that so many more bytes are free, without setting them aside.
    pub fn check_room(&self, bytes: usize) -> Result<(), Exhausted> {
        if bytes <= self.free_bytes() { Ok(()) } else { Err(Exhausted::Memory) }
    }

    /// Sets memory aside until it is given back.
    pub fn take(&self, bytes: usize) -> Result<(), Exhausted> {
        self.free_bytes
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |free| free.checked_sub(bytes))
            .or(Err(Exhausted::Memory))?;
        if bytes >= LARGE_BYTES {
            release_freed_memory();
        }
        Ok(())
    }

    pub fn give_back(&self, bytes: usize) {
        self.free_bytes.fetch_add(bytes, Ordering::Relaxed);
    }
}
