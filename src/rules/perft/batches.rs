//! Takes the next ply in as few batches as the memory allows.

use std::ops::Range;
use std::sync::Mutex;

use super::ply::{Bundle, Bundles, Exit, Gathering, Merged, Ply, moves_of};
use crate::rules::{Chessbyte, MAX_MOVES};
use crate::support::Cpu;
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
}

/// Some of the positions of the next ply.
pub struct Batch<'p> {
    pub gathering: Gathering,
    pub sources: Vec<Origin<'p>>,
    pub bytes: usize,
}

/// A bundle whose positions are in a batch.
pub struct Origin<'p> {
    pub bundle: Bundle<'p>,
    pub places: Range<usize>,
    /// As in [`Merged`], if the way back is wanted.
    pub arrivals: Vec<u32>,
}

/// What is kept beside a batch.
#[derive(Clone, Copy)]
pub enum WayBack {
    Unwanted,
    /// The arrivals, and a count of so many bytes for each position.
    Counts(usize),
}

impl Merger {
    /// The threads get an eighth of the memory. `way_back` says what they hold beside each position.
    pub fn new(cpu: Cpu, threads: usize, bytes: usize, way_back: WayBack) -> Self {
        let moves = bytes / 8 / (Merged::BYTES_PER_MOVE + way_back.bytes_for(1, 0));
        let pool = ThreadPool::of(threads.min(moves / MAX_MOVES));
        let most_moves = (moves / pool.size()).min(u32::MAX as usize / 4);
        // An allocator holds on to a few megabytes of what is freed.
        let slack = (bytes / 4).min(4 << 20);
        Self { cpu, pool, most_moves, room: bytes - bytes / 8 - slack }
    }

    pub fn bundles<'p>(&self, exits: &'p [Exit]) -> Bundles<'p> {
        Bundles { rest: exits, most_moves: self.most_moves }
    }

    pub fn ply_of(&self, gathering: Gathering) -> Ply {
        gathering.into_ply(self.cpu, &self.pool)
    }
}

impl WayBack {
    pub const fn bytes_for(self, keys: usize, arrivals: usize) -> usize {
        match self {
            Self::Unwanted => 0,
            Self::Counts(bytes) => keys * bytes + arrivals * size_of::<u32>(),
        }
    }
}

/// The bytes for the first of so many plies that must be held at once.
///
/// It gets nearly twice an even share. A whole ply gives half of its memory back before the next is
/// counted, and what a small one leaves goes to the later ones.
pub fn share_of(room: usize, plies: u8) -> usize {
    room / (usize::from(plies) + 1) * 2
}

/// The bundles of a ply that are in no batch yet.
pub struct Batches<'p> {
    fresh: Bundles<'p>,
    /// These did not fit the last batch.
    put_back: Vec<Bundle<'p>>,
    moves: usize,
    room: usize,
    way_back: WayBack,
}

impl<'p> Batches<'p> {
    /// A bundle has so few moves that it fills at most a fair part of a batch.
    const BYTES_PER_MOVE: usize = 256;

    /// Each batch has `room` bytes.
    pub fn new(merger: &Merger, exits: &'p [Exit], room: usize, way_back: WayBack) -> Self {
        let most_moves = merger.most_moves.min(room / Self::BYTES_PER_MOVE);
        let fresh = Bundles { rest: exits, most_moves };
        Self { fresh, put_back: Vec::new(), moves: moves_of(exits), room, way_back }
    }

    /// Lets bundles be as large as the threads can merge.
    pub fn unparted(mut self, merger: &Merger) -> Self {
        self.fresh.most_moves = merger.most_moves;
        self
    }

    pub fn is_finished(&self) -> bool {
        self.put_back.is_empty() && self.fresh.rest.is_empty()
    }

    pub fn next_bundle(&mut self) -> Option<Bundle<'p>> {
        self.put_back.pop().or_else(|| self.fresh.next())
    }

    /// `keys` are those of the exits' ply. The batch is empty if even the next bundle does not fit.
    pub fn next_batch(&mut self, merger: &Merger, keys: &[Chessbyte]) -> Batch<'p> {
        let (room, way_back) = (self.room, self.way_back);
        let gathering = Gathering::with_room(room, self.moves);
        let batch = Mutex::new(Batch { gathering, sources: Vec::new(), bytes: 0 });
        let misfits = Mutex::new(Vec::new());
        let bundles =
            std::iter::from_fn(|| lock(&misfits).is_empty().then(|| self.next_bundle())?);
        merger.pool.share_out(bundles, |merged: &mut Merged, bundle| {
            merged.fill(merger.cpu, keys, bundle);
            let (count, exits) = (merged.keys.len(), Gathering::exits_of(merger.cpu, &merged.keys));
            let bytes = Gathering::bytes_for(count, exits)
                + way_back.bytes_for(count, merged.arrivals.len())
                + 2 * size_of::<Origin>();
            let mut batch = lock(&batch);
            if batch.bytes + bytes > room || !batch.gathering.can_number(count) {
                return lock(&misfits).push(bundle);
            }
            let arrivals = match way_back {
                WayBack::Unwanted => Vec::new(),
                WayBack::Counts(_) => merged.arrivals.clone(),
            };
            let first = batch.gathering.len();
            batch.sources.push(Origin { bundle, places: first..first + count, arrivals });
            batch.gathering.add(&merged.keys, exits);
            batch.bytes += bytes;
        });
        self.put_back.extend(unlocked(misfits));
        unlocked(batch)
    }
}
