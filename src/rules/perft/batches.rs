//! Takes the next ply in as few batches as the memory allows.

use std::ops::Range;
use std::sync::Mutex;

use super::ply::{Bundle, Bundles, MergedBundle, MoveGroup, Ply, PlyBuilder, moves_of};
use crate::rules::{Chessbyte, MAX_MOVES};
use crate::support::Cpu;
use crate::support::slots::granted;
use crate::support::thread_pool::ThreadPool;
use crate::support::threads::{lock, unlocked};

/// The threads that merge, and the memory in which they do it.
pub struct Merger {
    pub cpu: Cpu,
    pub pool: ThreadPool,
    /// The most moves that a thread can merge at once.
    pub most_moves: usize,
    /// The bytes that are left for plies.
    pub room: usize,
    count_bytes: usize,
}

/// Some of the positions of the next ply.
pub struct PlyBatch<'p> {
    pub builder: PlyBuilder,
    pub bundles: Vec<BatchedBundle<'p>>,
    pub bytes: usize,
}

/// A bundle whose positions are in a batch.
pub struct BatchedBundle<'p> {
    pub bundle: Bundle<'p>,
    /// Where the bundle's positions are among the batch's.
    pub indices: Range<usize>,
    /// As in [`MergedBundle`].
    pub child_indices: Vec<u32>,
}

impl Merger {
    /// The threads get an eighth of the memory. A position's count takes `count_bytes`.
    pub fn new(cpu: Cpu, threads: usize, bytes: usize, count_bytes: usize) -> Self {
        let moves_within = |bytes| bytes / 8 / (MergedBundle::BYTES_PER_MOVE + count_bytes);
        let pool = ThreadPool::new(threads.min(moves_within(bytes) / MAX_MOVES));
        let bytes = granted(bytes);
        let most_moves = (moves_within(bytes) / pool.size()).min(u32::MAX as usize / 4);
        // An allocator holds on to a few megabytes of what is freed.
        let slack = (bytes / 4).min(4 << 20);
        Self { cpu, pool, most_moves, room: bytes - bytes / 8 - slack, count_bytes }
    }

    pub fn bundles<'p>(&self, groups: &'p [MoveGroup]) -> Bundles<'p> {
        Bundles { rest: groups, most_moves: self.most_moves }
    }

    pub fn ply_of(&self, builder: PlyBuilder) -> Ply {
        builder.into_ply(self.cpu, &self.pool)
    }
}

/// The bytes for the first of so many plies that must be held at once.
///
/// That ply gets nearly twice an even share. A whole ply gives half of its memory back before the next is
/// counted, and what a small one leaves goes to the later ones.
pub fn share_of(room: usize, plies: u8) -> usize {
    room / (usize::from(plies) + 1) * 2
}

/// The bundles of a ply that are in no batch yet.
pub struct PlyBatches<'p> {
    fresh: Bundles<'p>,
    /// The bundles that did not fit the last batch.
    put_back: Vec<Bundle<'p>>,
    moves: usize,
    room: usize,
}

impl<'p> PlyBatches<'p> {
    /// A bundle has so few moves that it fills at most a fair part of a batch.
    const BYTES_PER_MOVE: usize = 256;

    /// Each batch has `room` bytes.
    pub fn new(merger: &Merger, groups: &'p [MoveGroup], room: usize) -> Self {
        let most_moves = merger.most_moves.min(room / Self::BYTES_PER_MOVE);
        let fresh = Bundles { rest: groups, most_moves };
        Self { fresh, put_back: Vec::new(), moves: moves_of(groups), room }
    }

    pub fn is_finished(&self) -> bool {
        self.put_back.is_empty() && self.fresh.rest.is_empty()
    }

    pub fn next_bundle(&mut self) -> Option<Bundle<'p>> {
        self.put_back.pop().or_else(|| self.fresh.next())
    }

    /// `keys` are those of the groups' ply. The batch is empty if even the next bundle does not fit.
    pub fn next_batch(&mut self, merger: &Merger, keys: &[Chessbyte]) -> PlyBatch<'p> {
        let room = self.room;
        let builder = PlyBuilder::with_room(room, self.moves);
        let batch = Mutex::new(PlyBatch { builder, bundles: Vec::new(), bytes: 0 });
        let misfits = Mutex::new(Vec::new());
        // The batch ends at the first bundle that does not fit.
        let bundles =
            std::iter::from_fn(
                || if lock(&misfits).is_empty() { self.next_bundle() } else { None },
            );
        merger.pool.share_out(bundles, |merged: &mut MergedBundle, bundle| {
            merged.fill(merger.cpu, keys, bundle);
            let count = merged.keys().len();
            let groups = PlyBuilder::most_groups(merger.cpu, merged.keys());
            let bytes = PlyBuilder::bytes_for(count, groups)
                + count * merger.count_bytes
                + size_of_val(&merged.child_indices[..])
                + 2 * size_of::<BatchedBundle>();
            let mut batch = lock(&batch);
            if batch.bytes + bytes > room || !batch.builder.can_index(count) {
                lock(&misfits).push(bundle);
                return;
            }
            let child_indices = merged.child_indices.clone();
            let first = batch.builder.len();
            batch.bundles.push(BatchedBundle {
                bundle,
                indices: first..first + count,
                child_indices,
            });
            batch.builder.add(merged.keys(), groups);
            batch.bytes += bytes;
        });
        self.put_back.extend(unlocked(misfits));
        unlocked(batch)
    }
}
