//! Perft with threads, a table and shards.

use super::{Perft, PerftTable, Shard, total};
use crate::rules::{Move, Position};
use crate::support::slots::OutOfMemory;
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
/// let half = |part| Shard::new(part, 2).map(|it| PerftCounter::default().with_shard(it));
/// let halves = [1, 2].into_iter().filter_map(half);
/// assert_eq!(halves.map(|half| half.count(&start, 4)).sum::<u128>(), 197_281);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct PerftCounter {
    table: Option<PerftTable>,
    threads: usize,
    shard: Shard,
}

impl Default for PerftCounter {
    /// The whole count, on one thread and with no table.
    fn default() -> Self {
        Self { table: None, threads: 1, shard: Shard::WHOLE }
    }
}

impl PerftCounter {
    /// Counts on so many threads, from 1 to 256.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads: threads.clamp(1, MAX_THREADS), ..self }
    }

    /// Remembers counts in a table of so many megabytes, from one call to the next. 0 turns it off.
    ///
    /// # Errors
    /// If there is no room for it.
    pub fn with_table(self, megabytes: usize) -> Result<Self, OutOfMemory> {
        let table = (megabytes > 0).then(|| PerftTable::new(megabytes)).transpose()?;
        Ok(Self { table, ..self })
    }

    /// Counts only one part. The parts add up to the whole, whichever release counts each.
    #[must_use]
    pub fn with_shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// The number of paths of so many plies.
    pub fn count(&self, position: &Position, depth: u8) -> u128 {
        self.count_with_progress(position, depth, |_, _| ()).0
    }

    /// The number that begin with each legal move, in order of coordinates. At depth 0 none does.
    pub fn divide(&self, position: &Position, depth: u8) -> Vec<(Move, u128)> {
        self.count_with_progress(position, depth, |_, _| ()).1
    }

    /// The count and its division. `progress` hears how many of how many parts are done.
    pub(crate) fn count_with_progress(
        &self,
        position: &Position,
        depth: u8,
        progress: impl Fn(usize, usize) + Sync,
    ) -> (u128, Vec<(Move, u128)>) {
        let Self { ref table, threads, shard } = *self;
        if depth == 0 {
            return ((shard.index == 0).into(), Vec::new());
        }
        let perft = Perft { table: table.as_ref(), threads, shard, ..Perft::default() };
        let divided = perft.divide(position, depth, progress);
        (total(&divided), divided)
    }
}
