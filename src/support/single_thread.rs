//! A build without the `threads` feature, in which the caller works alone.

#[derive(Default)]
pub(crate) struct ThreadPool(());

impl ThreadPool {
    pub fn of(_wanted: usize) -> Self {
        Self(())
    }

    pub fn size(&self) -> usize {
        1
    }

    pub fn share<S, T>(
        &self,
        tasks: Vec<impl FnOnce() -> T>,
        own: impl FnOnce() -> S,
    ) -> (S, Vec<T>) {
        assert!(tasks.is_empty(), "each task needs a thread");
        (own(), Vec::new())
    }
}

/// Nothing is to be set aside for helpers that cannot come.
pub(crate) fn has_headroom() -> bool {
    false
}
