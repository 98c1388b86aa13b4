//! Large buffers that threads borrow in turn.
//!
//! An allocator keeps what each thread frees apart, so making them anew for every search would let
//! a long game's memory creep up.

use std::sync::{Arc, Mutex};

use super::threads::lock;

/// The buffers that are not in use. A clone of the pool shares them.
pub struct BufferPool<T>(Arc<Mutex<Vec<T>>>);

impl<T: Default> BufferPool<T> {
    /// The buffer that was last given back, or else a new one.
    pub fn take(&self) -> T {
        lock(&self.0).pop().unwrap_or_default()
    }

    pub fn give_back(&self, buffer: T) {
        lock(&self.0).push(buffer);
    }
}

impl<T> Default for BufferPool<T> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

impl<T> Clone for BufferPool<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}
