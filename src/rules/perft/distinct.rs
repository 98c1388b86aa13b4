//! The number of different positions after so many plies.
//!
//! Each ply is made from the one before, and packed. The last ply is only counted.

use std::sync::Mutex;

use super::key_set::ReachedSet;
use super::packed::{PlyStore, pack_block};
use super::passes::{BucketedGroup, FEWEST_SET_KEYS, Parents, Passes};
use super::{Countable, Perft, Progress};
use crate::rules::Position;
use crate::support::Cpu;
use crate::support::slots::granted;
use crate::support::thread_pool::ThreadPool;
use crate::support::threads::{lock, unlocked};

/// The most memory that a census takes unless it is given a limit.
const DEFAULT_BYTES: usize = 1_024 << 20;

/// The size of a ply.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct PlyCensus {
    pub positions: u64,
    /// The paths that reach those positions, or `u128::MAX` if they are more.
    pub paths: u128,
}

impl Perft<'_> {
    pub fn distinct(&self, position: &Position, depth: u8, progress: Progress) -> u64 {
        self.census(position, depth, progress).positions
    }

    pub fn census(&self, position: &Position, depth: u8, progress: Progress) -> PlyCensus {
        if depth == 0 {
            return PlyCensus { positions: 1, paths: 1 };
        }
        let bytes = if self.bytes == 0 { DEFAULT_BYTES } else { self.bytes };
        let taker = CensusTaker::new(self.cpu, self.threads, bytes);
        let (mut store, plies) = taker.deepest_whole_ply(position, depth - 1);
        let plies_ahead = depth - 1 - plies;
        let ply = store.shrink();
        let room = taker.room.saturating_sub(ply.bytes());
        let bytes_ahead = if plies_ahead > 0 { room / 3 } else { 0 };
        let parents = Parents { ply, plies_ahead, bytes_ahead };
        taker.count_children(parents, groups_within(room - bytes_ahead), progress)
    }
}

fn groups_within(bytes: usize) -> Vec<BucketedGroup> {
    const FEWEST: usize = 16;
    Vec::with_capacity((bytes / size_of::<BucketedGroup>()).max(FEWEST))
}

/// The threads and the memory of a census.
struct CensusTaker {
    cpu: Cpu,
    pool: ThreadPool,
    /// The most positions that a thread may merge at once.
    set_keys: usize,
    /// The bytes that the threads' sets leave.
    room: usize,
}

impl CensusTaker {
    fn new(cpu: Cpu, threads: usize, bytes: usize) -> Self {
        // A larger set would only be slow to empty.
        const MOST_SET_KEYS: usize = 1 << 20;
        let keys_within = |bytes| bytes / 12 / ReachedSet::BYTES_PER_KEY;
        let pool = ThreadPool::new(threads.min(keys_within(bytes) / FEWEST_SET_KEYS));
        let bytes = granted(bytes);
        let set_keys = (keys_within(bytes) / pool.size()).clamp(FEWEST_SET_KEYS, MOST_SET_KEYS);
        Self { cpu, pool, set_keys, room: bytes - bytes / 12 }
    }

    fn passes<'a>(&'a self, parents: Parents<'a>) -> Passes<'a> {
        Passes { cpu: self.cpu, pool: &self.pool, set_keys: self.set_keys, parents, next_bucket: 0 }
    }

    /// Goes up to so many plies on, and returns the last that fits, with its number.
    fn deepest_whole_ply(&self, root: &Position, most_plies: u8) -> (PlyStore, u8) {
        let bytes_for_groups = self.room / 6;
        let mut store = PlyStore::of_root(root.key(), self.room - bytes_for_groups);
        let mut groups = groups_within(bytes_for_groups);
        let mut plies = 0;
        while plies < most_plies
            && let Some(length) = self.write_next_ply(&mut store, &mut groups)
        {
            store.advance(length);
            plies += 1;
        }
        (store, plies)
    }

    /// Returns the length of the next ply, if it fits in the store.
    fn write_next_ply(
        &self,
        store: &mut PlyStore,
        groups: &mut Vec<BucketedGroup>,
    ) -> Option<usize> {
        let (ply, writer) = store.split();
        let writer = Mutex::new(writer);
        let write = |set: &ReachedSet| {
            let mut positions = set.sorted().peekable();
            while positions.peek().is_some() {
                let block = pack_block(&mut positions);
                lock(&writer).add(&block);
            }
        };
        let mut passes = self.passes(Parents { ply, plies_ahead: 0, bytes_ahead: 0 });
        while !passes.is_finished() && lock(&writer).length().is_some() {
            passes.run(groups, &write, Progress::UNHEARD);
        }
        unlocked(writer).length()
    }

    fn count_children(
        &self,
        parents: Parents,
        mut groups: Vec<BucketedGroup>,
        progress: Progress,
    ) -> PlyCensus {
        let census = Mutex::new(PlyCensus::default());
        let count = |set: &ReachedSet| {
            let paths = Countable::sum(set.iter().map(|reached| reached.paths));
            let mut census = lock(&census);
            census.positions += set.len() as u64;
            census.paths = census.paths.plus(paths);
        };
        let mut passes = self.passes(parents);
        while !passes.is_finished() {
            passes.run(&mut groups, &count, progress);
        }
        unlocked(census)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::rules::testing::position;

    /// For a position with no pawns, so that no right to take en passant can differ.
    fn census_by_cozy_chess(fen: &str, depth: u8) -> PlyCensus {
        let mut ply = HashMap::from([(fen.parse::<cozy_chess::Board>().unwrap(), 1)]);
        for _ in 0..depth {
            for (board, paths) in std::mem::take(&mut ply) {
                board.generate_moves(|moves| {
                    for mv in moves {
                        let mut child = board.clone();
                        child.play_unchecked(mv);
                        child.set_halfmove_clock(0);
                        *ply.entry(child).or_default() += paths;
                    }
                    false
                });
            }
        }
        PlyCensus { positions: ply.len() as u64, paths: ply.values().sum() }
    }

    /// A lone king makes few buckets. In the least memory they overfill both a pass and a set, and
    /// the last plies do not fit.
    #[test]
    fn an_ending_has_the_same_census_in_any_memory() {
        let fen = "4k3/8/8/8/8/8/8/RNBQK3 w - - 0 1";
        for (depth, kilobytes, threads) in [(3, 1, 1), (4, 12, 1), (4, 1_000, 3), (4, 64_000, 2)] {
            let perft = Perft { bytes: kilobytes << 10, threads, ..Perft::default() };
            let census = perft.census(&position(fen), depth, Progress::UNHEARD);
            assert_eq!(census, census_by_cozy_chess(fen, depth), "{kilobytes} KB");
        }
    }

    #[test]
    fn ten_plies_of_an_ending_fit_in_two_megabytes() {
        let taker = CensusTaker::new(Cpu::detect(), 1, 2 << 20);
        let (_, plies) = taker.deepest_whole_ply(&position("8/8/8/4k3/8/8/8/R3K3 w - -"), 10);
        assert_eq!(plies, 10);
    }

    #[test]
    fn half_the_memory_takes_about_twice_the_passes() {
        let taker = CensusTaker::new(Cpu::detect(), 1, 1 << 20);
        let (mut store, _) = taker.deepest_whole_ply(&Position::start(), 3);
        let parents = Parents { ply: store.shrink(), plies_ahead: 0, bytes_ahead: 0 };
        let [few, many] = [64, 32].map(|kilobytes| {
            let mut groups = groups_within(kilobytes << 10);
            let mut passes = taker.passes(parents);
            let mut count = 0;
            while !passes.is_finished() {
                passes.run(&mut groups, &|_| (), Progress::UNHEARD);
                count += 1;
            }
            count
        });
        assert!(few > 4 && many <= few * 5 / 2, "{few} and {many}");
    }
}
