//! Keeps a fact that is slow to find for a position, so that it is seldom worked out twice.

use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use crate::rules::Chessbyte;
use crate::support::threads::lock;

/// Past so many bytes, a [`Memo`] forgets all that it has kept.
const MOST_BYTES: usize = 48 << 20;
const BYTES_AN_ENTRY: usize = 128;

#[derive(Default)]
pub struct Memo<T>(Mutex<MemoEntries<T>>);

#[derive(Default)]
struct MemoEntries<T> {
    facts: FxHashMap<Chessbyte, Arc<OnceLock<T>>>,
    bytes: usize,
}

impl<T: Clone + Default> Memo<T> {
    /// `work_out` gives the fact, and the bytes that it holds on the heap. A thread that wants one
    /// that is being worked out waits for it.
    pub fn get(&self, chessbyte: Chessbyte, work_out: impl FnOnce() -> (T, usize)) -> T {
        let cell = Arc::clone(lock(&self.0).facts.entry(chessbyte).or_default());
        let keep = || {
            let (fact, bytes) = work_out();
            let mut kept = lock(&self.0);
            kept.bytes += BYTES_AN_ENTRY + bytes;
            if kept.bytes > MOST_BYTES {
                *kept = MemoEntries::default();
            }
            fact
        };
        cell.get_or_init(keep).clone()
    }
}
