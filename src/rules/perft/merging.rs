//! A count in which equal positions of a ply are counted once.
//!
//! Positions go down the plies and their counts come back, so each first move keeps its own. The
//! last ply to be merged is counted bundle by bundle, and takes no memory.

use std::sync::Mutex;

use super::batches::{Batches, Merger, WayBack, share_of};
use super::countable::Countable;
use super::ply::{Bundle, Gathering, Merged, Ply, moves_of};
use super::{Perft, Progress};
use crate::rules::Chessbyte;
use crate::support::threads::{lock, unlocked};

pub struct Merging<'a, T> {
    perft: &'a Perft<'a>,
    merger: Merger,
    tally: std::marker::PhantomData<T>,
}

/// The counts of a ply's positions, as far as they are known. They take no memory until one is.
struct Sums<T>(Mutex<Vec<T>>, usize);

impl<T: Countable> Sums<T> {
    /// `counts` are those of the positions that `arrivals` names.
    fn add(&self, bundle: Bundle, mut arrivals: &[u32], counts: &[T]) {
        const BLOCK: usize = 256;
        let mut parts = Vec::with_capacity(BLOCK);
        for exits in bundle.chunks(BLOCK) {
            parts.extend(exits.iter().map(|exit| {
                let own = arrivals.split_off(..exit.moves.into()).unwrap_or_default();
                T::sum(own.iter().map(|&place| counts[place as usize]))
            }));
            let mut sums = lock(&self.0);
            sums.resize(self.1, T::default());
            for (exit, part) in exits.iter().zip(parts.drain(..)) {
                sums[exit.from as usize] = sums[exit.from as usize].plus(part);
            }
        }
    }

    fn finish(self) -> Vec<T> {
        let mut sums = unlocked(self.0);
        sums.resize(self.1, T::default());
        sums
    }
}

impl<'a, T: Countable> Merging<'a, T> {
    const WAY_BACK: WayBack = WayBack::Counts(size_of::<T>());

    pub fn new(perft: &'a Perft<'a>) -> Self {
        let merger = Merger::new(perft.cpu, perft.threads, perft.bytes, Self::WAY_BACK);
        Self { perft, merger, tally: std::marker::PhantomData }
    }

    /// How many positions [`Self::counts`] should be given at once.
    pub fn most_roots(&self, depth: u8) -> usize {
        // Few positions have as many captures as this, and a batch of them has far fewer.
        const EXITS: usize = 32;
        let each = Gathering::bytes_for(2, EXITS) + size_of::<T>();
        (share_of(self.merger.room, depth) / each).max(1)
    }

    /// The count below each position, at a depth of more than [`Countable::LAST_PLIES`].
    pub fn counts(&self, keys: &[Chessbyte], depth: u8, progress: Progress) -> Vec<T> {
        let ply = Ply::of(self.merger.cpu, &self.merger.pool, keys);
        let room = self.merger.room.saturating_sub(size_of_val(keys));
        self.count_ply(ply, depth, room, progress)
    }

    /// `room` is for this ply and all below it.
    fn count_ply(&self, ply: Ply, depth: u8, room: usize, progress: Progress) -> Vec<T> {
        let freed = Gathering::bytes_for(ply.keys.len(), 0) + ply.keys.len() * size_of::<T>();
        let mut room = room.saturating_sub(ply.bytes() + ply.keys.len() * size_of::<T>());
        let Ply { mut keys, exits } = ply;
        let (sums, moves) = (Sums(Mutex::default(), keys.len()), moves_of(&exits));
        let count_bundle = |(merged, counts): &mut (Merged, Vec<T>), keys: &[_], bundle| {
            merged.fill(self.merger.cpu, keys, bundle);
            counts.clear();
            counts.reserve_exact(merged.keys.len());
            self.count_unmerged(&merged.keys, depth - 1, counts);
            sums.add(bundle, &merged.arrivals, counts);
            progress.part(merged.arrivals.len(), moves).finish();
        };
        let plies_to_hold = depth - 1 - T::LAST_PLIES;
        if moves == 0 {
            progress.finish();
        } else if plies_to_hold == 0 {
            let bundles = self.merger.bundles(&exits);
            self.merger.pool.share_out(bundles, |own, bundle| count_bundle(own, &keys, bundle));
        } else {
            let share = share_of(room, plies_to_hold);
            let mut batches = Batches::new(&self.merger, &exits, share, Self::WAY_BACK);
            let mut is_first = true;
            while !batches.is_finished() {
                let batch = batches.next_batch(&self.merger, &keys);
                if batch.sources.is_empty() {
                    let bundle = batches.next_bundle().unwrap_or_default();
                    count_bundle(&mut Default::default(), &keys, bundle);
                    is_first = false;
                    continue;
                }
                let arrivals = batch.sources.iter().map(|source| source.arrivals.len()).sum();
                let kept = Self::WAY_BACK.bytes_for(0, arrivals) + size_of_val(&batch.sources[..]);
                if is_first && batches.is_finished() {
                    (keys, room) = (Vec::new(), room + freed);
                }
                let (next, progress) =
                    (self.merger.ply_of(batch.gathering), progress.part(arrivals, moves));
                let counts = self.count_ply(next, depth - 1, room - kept, progress);
                self.merger.pool.share_out(batch.sources.into_iter(), |(), source| {
                    sums.add(source.bundle, &source.arrivals, &counts[source.places]);
                });
                is_first = false;
            }
        }
        sums.finish()
    }

    fn count_unmerged(&self, keys: &[Chessbyte], depth: u8, counts: &mut Vec<T>) {
        if depth > T::LAST_PLIES {
            return counts
                .extend(keys.iter().map(|key| self.perft.count::<T>(&key.board(), depth)));
        }
        T::of_each(self.merger.cpu, keys, |count| counts.push(count));
    }
}
