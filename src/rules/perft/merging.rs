//! A count in which equal positions of a ply are counted once.
//!
//! Positions go down the plies and their counts come back, so each first move keeps its own. The
//! last ply to be merged is counted bundle by bundle, and takes no memory.

use std::marker::PhantomData;
use std::sync::Mutex;

use super::batches::{Merger, PlyBatch, PlyBatches, share_of};
use super::countable::Countable;
use super::ply::{Bundle, MergedBundle, Ply, PlyBuilder, moves_of};
use super::{Perft, Progress};
use crate::rules::Chessbyte;
use crate::support::threads::{lock, unlocked};

pub struct MergingCounter<'a, T> {
    perft: &'a Perft<'a>,
    merger: Merger,
    count_type: PhantomData<T>,
}

/// The counts of a ply's positions, as far as they are known.
struct PlyCounts<'a, T> {
    /// Empty until the first count comes, so that the plies below can use the memory until then.
    counts: Mutex<Vec<T>>,
    positions: usize,
    /// The number of moves from the ply, by which its progress is measured.
    moves: usize,
    progress: Progress<'a>,
}

impl<'a, T: Countable> PlyCounts<'a, T> {
    fn new(ply: &Ply, progress: Progress<'a>) -> Self {
        let positions = ply.keys.len();
        Self { counts: Mutex::default(), positions, moves: moves_of(&ply.groups), progress }
    }

    /// Adds the count below each of the bundle's moves to that of the position where it is made.
    /// `child_indices` has an index into `child_counts` for each move.
    fn add(&self, bundle: Bundle, mut child_indices: &[u32], child_counts: &[T]) {
        const GROUPS_PER_LOCK: usize = 256;
        let mut parts = Vec::with_capacity(GROUPS_PER_LOCK);
        for groups in bundle.chunks(GROUPS_PER_LOCK) {
            parts.extend(groups.iter().map(|group| {
                let own = child_indices.split_off(..group.moves.into()).unwrap_or_default();
                T::sum(own.iter().map(|&index| child_counts[index as usize]))
            }));
            let mut counts = lock(&self.counts);
            counts.resize(self.positions, T::default());
            for (group, part) in groups.iter().zip(parts.drain(..)) {
                counts[group.from as usize] = counts[group.from as usize].plus(part);
            }
        }
    }

    /// The part of the work that lies below so many of the ply's moves.
    fn progress_of(&self, moves: usize) -> Progress<'a> {
        self.progress.part(moves, self.moves)
    }

    fn finish(self) -> Vec<T> {
        let mut counts = unlocked(self.counts);
        counts.resize(self.positions, T::default());
        counts
    }
}

/// The memory that a thread uses for one bundle after another.
#[derive(Default)]
struct BundleBuffers<T> {
    merged: MergedBundle,
    counts: Vec<T>,
}

impl<'a, T: Countable> MergingCounter<'a, T> {
    pub fn new(perft: &'a Perft<'a>) -> Self {
        let merger = Merger::new(perft.cpu, perft.threads, perft.bytes, size_of::<T>());
        Self { perft, merger, count_type: PhantomData }
    }

    /// How many positions [`Self::counts`] should be given at once.
    pub fn most_roots(&self, depth: u8) -> usize {
        // Few positions have as many captures as this, and a batch of them has far fewer.
        const GROUPS: usize = 32;
        let bytes_per_root = PlyBuilder::bytes_for(2, GROUPS) + size_of::<T>();
        (share_of(self.merger.room, depth) / bytes_per_root).max(1)
    }

    /// The count below each position, at a depth of more than [`Countable::LAST_PLIES`].
    pub fn counts(&self, keys: &[Chessbyte], depth: u8, progress: Progress) -> Vec<T> {
        let ply = Ply::of(self.merger.cpu, &self.merger.pool, keys);
        let room = self.merger.room.saturating_sub(size_of_val(keys));
        self.count_ply(ply, depth, room, progress)
    }

    /// `room` is the memory for this ply and all below it.
    fn count_ply(&self, ply: Ply, depth: u8, room: usize, progress: Progress) -> Vec<T> {
        let counts = PlyCounts::new(&ply, progress);
        if counts.moves == 0 {
            progress.finish();
        } else if depth - 1 == T::LAST_PLIES {
            self.merger.pool.share_out(self.merger.bundles(&ply.groups), |buffers, bundle| {
                self.count_bundle(buffers, &ply.keys, bundle, depth, &counts);
            });
        } else {
            self.count_in_batches(ply, depth, room, &counts);
        }
        counts.finish()
    }

    /// Holds as much of the next ply as fits, counts it, and goes on to the rest.
    fn count_in_batches(&self, ply: Ply, depth: u8, room: usize, counts: &PlyCounts<T>) {
        let bytes_of_counts = ply.keys.len() * size_of::<T>();
        let mut room = room.saturating_sub(ply.bytes() + bytes_of_counts);
        let Ply { mut keys, groups } = ply;
        let plies_to_hold = depth - 1 - T::LAST_PLIES;
        let share = share_of(room, plies_to_hold);
        let mut batches = PlyBatches::new(&self.merger, &groups, share);
        let mut is_first = true;
        while !batches.is_finished() {
            let batch = batches.next_batch(&self.merger, &keys);
            if batch.bundles.is_empty() {
                let bundle = batches.next_bundle().unwrap_or_default();
                self.count_bundle(&mut BundleBuffers::default(), &keys, bundle, depth, counts);
            } else {
                if is_first && batches.is_finished() {
                    // The next ply is whole. This one's keys are done with, and it has no counts yet.
                    room += PlyBuilder::bytes_for(keys.len(), 0) + bytes_of_counts;
                    keys = Vec::new();
                }
                self.count_batch(batch, depth, room, counts);
            }
            is_first = false;
        }
    }

    /// `depth` and `counts` are those of the ply before the batch.
    fn count_batch(&self, batch: PlyBatch, depth: u8, room: usize, counts: &PlyCounts<T>) {
        let moves = batch.bundles.iter().map(|batched| batched.child_indices.len()).sum();
        let kept = moves * size_of::<u32>() + size_of_val(&batch.bundles[..]);
        let next = self.merger.ply_of(batch.builder);
        let child_counts = self.count_ply(next, depth - 1, room - kept, counts.progress_of(moves));
        self.merger.pool.share_out(batch.bundles.into_iter(), |(), batched| {
            counts.add(batched.bundle, &batched.child_indices, &child_counts[batched.indices]);
        });
    }

    /// Merges the positions that one bundle leads to, and counts below each with no more merging.
    /// `keys`, `depth` and `counts` are those of the bundle's ply.
    fn count_bundle(
        &self,
        buffers: &mut BundleBuffers<T>,
        keys: &[Chessbyte],
        bundle: Bundle,
        depth: u8,
        counts: &PlyCounts<T>,
    ) {
        let BundleBuffers { merged, counts: child_counts } = buffers;
        merged.fill(self.merger.cpu, keys, bundle);
        child_counts.clear();
        child_counts.reserve_exact(merged.keys().len());
        self.count_unmerged(merged.keys(), depth - 1, child_counts);
        counts.add(bundle, &merged.child_indices, child_counts);
        counts.progress_of(merged.child_indices.len()).finish();
    }

    fn count_unmerged(&self, keys: &[Chessbyte], depth: u8, counts: &mut Vec<T>) {
        if depth > T::LAST_PLIES {
            counts.extend(keys.iter().map(|key| self.perft.count::<T>(&key.board(), depth)));
        } else {
            T::of_each(self.merger.cpu, keys, |count| counts.push(count));
        }
    }
}
