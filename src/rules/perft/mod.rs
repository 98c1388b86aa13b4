//! Counting move paths: the standard test of a move generator.
//!
//! This file walks down every path on one thread. [`divide`] shares a count among threads and shards.
//! Given memory, [`merging`] counts each transposition once, with the help of [`ply`] and [`batches`].
//! [`distinct`] counts different positions, with the help of [`packed`] and [`passes`].

mod batches;
mod countable;
mod counter;
mod distinct;
mod divide;
mod gathering;
mod key_set;
mod merging;
mod packed;
mod passes;
mod ply;
#[cfg(test)]
mod tests;

use std::num::NonZeroUsize;

pub(crate) use countable::Countable;
pub use countable::PerftKinds;
pub(crate) use counter::DividedCount;
pub use counter::PerftCounter;

use super::{Board, Move, Position};
use crate::support::Cpu;

/// The deepest count. Only a position with next to no moves could finish one so deep.
pub(crate) const MAX_DEPTH: u8 = 64;

/// A count of less depth takes a few milliseconds at most, so it need not check for a stop.
const LEAST_STOPPABLE_DEPTH: u8 = 4;

/// Counts the move paths of a given length from a position, on one thread.
///
/// ```
/// use chessbyte::{Position, perft};
///
/// assert_eq!(perft(&Position::start(), 4), 197_281);
/// ```
pub fn perft(position: &Position, depth: u8) -> u128 {
    if depth == 0 { 1 } else { Perft::default().count(position.board(), depth) }
}

/// One of several equal parts of a count, so that machines can share it. See [`PerftCounter`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    /// The part's number, from 0.
    index: usize,
    of: NonZeroUsize,
}

impl Shard {
    /// Part number `part` of `of` parts, or `None` unless it is from 1 to `of`.
    pub fn new(part: usize, of: usize) -> Option<Self> {
        if part == 0 || part > of {
            return None;
        }
        Some(Self { index: part - 1, of: NonZeroUsize::new(of)? })
    }

    pub(crate) const WHOLE: Self = Self { index: 0, of: NonZeroUsize::MIN };
}

/// A fraction of the whole work, and the listener that is told of it when it is done.
#[derive(Clone, Copy)]
pub(crate) struct Progress<'a> {
    fraction: f64,
    listener: &'a (dyn Fn(f64) + Sync),
}

impl<'a> Progress<'a> {
    pub const UNHEARD: Self = Self::heard_by(&|_| ());

    pub const fn heard_by(listener: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self { fraction: 1.0, listener }
    }

    pub fn part(self, part: usize, of: usize) -> Self {
        Self { fraction: self.fraction * part as f64 / of.max(1) as f64, ..self }
    }

    fn finish(self) {
        (self.listener)(self.fraction);
    }
}

/// The processor, memory and threads for a count, and which part of it is wanted.
#[derive(Clone, Copy)]
pub(crate) struct Perft<'a> {
    pub cpu: Cpu,
    /// The memory in which to merge equal positions. With none, every path is walked.
    pub bytes: usize,
    pub threads: usize,
    pub shard: Shard,
    /// Once this returns true, a walk ends within milliseconds and its counts mean nothing.
    pub is_stopped: Option<&'a (dyn Fn() -> bool + Sync)>,
}

impl Default for Perft<'_> {
    fn default() -> Self {
        Self { cpu: Cpu::detect(), bytes: 0, threads: 1, shard: Shard::WHOLE, is_stopped: None }
    }
}

impl Perft<'_> {
    /// The count for 1 ply or more on this thread, whatever the shard.
    fn count<T: Countable>(&self, board: &Board, depth: u8) -> T {
        if depth <= T::LAST_PLIES {
            return T::of_last_plies(self.cpu, board, depth);
        }
        if depth >= LEAST_STOPPABLE_DEPTH && self.is_stopped.is_some_and(|is_stopped| is_stopped())
        {
            return T::default();
        }
        if depth <= T::LAST_PLIES + 2 && T::gains_by_gathering(self.cpu) {
            return self.count_gathered(board, depth - T::LAST_PLIES);
        }
        T::sum(board.moves().iter().map(|&mv| self.count(&board.after(mv), depth - 1)))
    }

    /// Gathers the positions 1 or 2 plies on, and counts the last plies from many of them at once.
    fn count_gathered<T: Countable>(&self, board: &Board, plies: u8) -> T {
        let keys = gathering::gather(self.cpu, board, plies);
        let mut sum = T::default();
        T::of_each(self.cpu, &keys, |count| sum = sum.plus(count));
        sum
    }
}

/// The sum of a divided count.
pub(crate) fn total<T: Countable>(counts: &[(Move, T)]) -> T {
    T::sum(counts.iter().map(|&(_, count)| count))
}
