//! Perft with threads, memory and shards, for the library.

use super::{Countable, Perft, PerftKinds, Progress, Shard, total};
use crate::rules::{Move, Position};
use crate::support::slots::{OutOfMemory, available};
use crate::support::threads::MAX_THREADS;

/// Counts move paths as [`perft`](crate::perft) does, with the options of `chessbyte perft`. A count
/// that does not fit is `u128::MAX`.
///
/// ```
/// use chessbyte::{PerftCounter, Position, Shard};
///
/// let start = Position::start();
/// let counter = PerftCounter::default().with_threads(2).with_table(1)?;
/// assert_eq!(counter.count(&start, 4), 197_281);
/// assert!(counter.divide(&start, 3).contains(&(start.parse_move("e4")?, 600)));
///
/// let mut sum = 0;
/// for part in [1, 2] {
///     let half = Shard::new(part, 2).ok_or("no such part")?;
///     sum += PerftCounter::default().with_shard(half).count(&start, 4);
/// }
/// assert_eq!(sum, 197_281);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct PerftCounter {
    bytes: usize,
    threads: usize,
    shard: Shard,
}

/// A count, and its part below each first move.
pub(crate) struct DividedCount<T> {
    pub total: T,
    pub by_move: Vec<(Move, T)>,
}

impl Default for PerftCounter {
    /// The whole count, on one thread and with no table.
    fn default() -> Self {
        Self { bytes: 0, threads: 1, shard: Shard::WHOLE }
    }
}

impl PerftCounter {
    /// Counts on so many threads, from 1 to 256.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads: threads.clamp(1, MAX_THREADS), ..self }
    }

    /// Lets a count take up to so many megabytes, in which it merges the paths that reach the same
    /// position. 0 turns that off. If the system would not give so much, less is taken.
    ///
    /// # Errors
    /// If that is more than 65,536 MB.
    pub fn with_table(self, megabytes: usize) -> Result<Self, OutOfMemory> {
        Ok(Self { bytes: available(megabytes)?, ..self })
    }

    /// Counts only one part. The parts add up to the whole, whichever release counts each.
    #[must_use]
    pub fn with_shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// The number of paths of so many plies.
    pub fn count(&self, position: &Position, depth: u8) -> u128 {
        self.count_with_progress(position, depth, Progress::UNHEARD).total
    }

    /// The number of paths that begin with each legal move, in order of coordinates. At depth 0 the
    /// list is empty.
    pub fn divide(&self, position: &Position, depth: u8) -> Vec<(Move, u128)> {
        self.count_with_progress(position, depth, Progress::UNHEARD).by_move
    }

    /// How many of the paths end in a capture, a check and so on.
    ///
    /// ```
    /// let kinds = chessbyte::PerftCounter::default().kinds(&chessbyte::Position::start(), 4);
    /// assert_eq!((kinds.captures, kinds.checks, kinds.checkmates), (1_576, 469, 8));
    /// ```
    pub fn kinds(&self, position: &Position, depth: u8) -> PerftKinds {
        self.kinds_with_progress(position, depth, Progress::UNHEARD).total
    }

    /// The number of different positions in which the paths end, whatever the shard. A right to take
    /// en passant makes a difference only if the capture is legal.
    ///
    /// It takes up to 1,024 MB unless it has a table, and works in several passes if that is too little.
    ///
    /// ```
    /// let counter = chessbyte::PerftCounter::default();
    /// assert_eq!(counter.distinct(&chessbyte::Position::start(), 4), 72_078);
    /// ```
    pub fn distinct(&self, position: &Position, depth: u8) -> u64 {
        self.perft().distinct(position, depth, Progress::UNHEARD)
    }

    pub(crate) fn count_with_progress(
        &self,
        position: &Position,
        depth: u8,
        progress: Progress,
    ) -> DividedCount<u128> {
        self.divided_count(position, depth, progress, 1)
    }

    pub(crate) fn kinds_with_progress(
        &self,
        position: &Position,
        depth: u8,
        progress: Progress,
    ) -> DividedCount<PerftKinds> {
        let empty_path = PerftKinds { nodes: 1, ..PerftKinds::default() };
        self.divided_count(position, depth, progress, empty_path)
    }

    /// `empty_path` is the count for the one path of no moves, which belongs to the first shard.
    fn divided_count<T: Countable>(
        &self,
        position: &Position,
        depth: u8,
        progress: Progress,
        empty_path: T,
    ) -> DividedCount<T> {
        if depth == 0 {
            let total = if self.shard.index == 0 { empty_path } else { T::default() };
            return DividedCount { total, by_move: Vec::new() };
        }
        let by_move = self.perft().divide(position, depth, progress);
        DividedCount { total: total(&by_move), by_move }
    }

    fn perft(&self) -> Perft<'static> {
        let Self { bytes, threads, shard } = *self;
        Perft { bytes, threads, shard, ..Perft::default() }
    }
}
