//! Stands in for `workers.rs` in a build without the `threads` feature, where the caller works alone.

pub enum Workers {}

impl Workers {
    pub fn start(_wanted: usize) -> Option<Self> {
        None
    }

    pub fn count(&self) -> usize {
        match *self {}
    }

    pub fn run<S, T>(
        &self,
        _tasks: Vec<impl FnOnce() -> T>,
        _own: impl FnOnce() -> S,
    ) -> (S, Vec<T>) {
        match *self {}
    }
}

/// No memory is to be set aside for threads that cannot start.
pub(crate) fn has_headroom() -> bool {
    false
}
