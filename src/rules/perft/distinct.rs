//! The number of different positions after so many plies.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use super::batches::{BackLinks, Merger, PlyBatches, share_of};
use super::ply::{Bundle, MergedBundle, MoveGroup, Ply, PlyBuilder, moves_of};
use super::{Perft, Progress};
use crate::rules::{Bitboard, Chessbyte, Position};
use crate::support::threads::{lock, unlocked};

impl Perft<'_> {
    pub fn distinct(&self, position: &Position, depth: u8, progress: Progress) -> u64 {
        if depth == 0 {
            return 1;
        }
        let merger = Merger::new(self.cpu, self.threads, self.bytes, BackLinks::Unwanted);
        let root = position.key();
        count_in_one_pass(&merger, root, depth, progress)
            .unwrap_or_else(|| count_in_passes(&merger, root, depth, progress))
    }
}

fn ply_of_one(merger: &Merger, key: Chessbyte) -> Ply {
    Ply::of(merger.cpu, &merger.pool, &[key])
}

/// The count, if every ply before the last fits whole and all its equal positions can be merged.
fn count_in_one_pass(
    merger: &Merger,
    root: Chessbyte,
    depth: u8,
    progress: Progress,
) -> Option<u64> {
    let mut ply = ply_of_one(merger, root);
    for _ in 1..depth {
        ply = merger.ply_of(whole_next_ply(merger, ply)?);
    }
    if !merges_fully(merger, &ply) {
        return None;
    }
    let count = AtomicU64::new(0);
    let moves = moves_of(&ply.groups);
    merger.pool.share_out(merger.bundles(&ply.groups), |merged: &mut MergedBundle, bundle| {
        merged.fill(merger.cpu, &ply.keys, bundle);
        count.fetch_add(merged.keys.len() as u64, Ordering::Relaxed);
        progress.part(merged.child_indices.len(), moves).finish();
    });
    Some(count.into_inner())
}

/// The different positions of the next ply, if they fit. `ply` is freed, to make room for their moves.
fn whole_next_ply(merger: &Merger, ply: Ply) -> Option<PlyBuilder> {
    if !merges_fully(merger, &ply) {
        return None;
    }
    let room = merger.room.checked_sub(ply.bytes())?;
    let mut batches = PlyBatches::new(merger, &ply.groups, room, BackLinks::Unwanted)
        .with_largest_bundles(merger);
    let batch = batches.next_batch(merger, &ply.keys);
    if batches.is_finished() { Some(batch.builder) } else { None }
}

/// Whether the moves that could lead to the same position always fit in one bundle.
fn merges_fully(merger: &Merger, ply: &Ply) -> bool {
    let mut runs = ply.groups.chunk_by(|one, other| one.waiting == other.waiting);
    runs.all(|run| moves_of(run) <= merger.most_moves)
}

/// A position, in an order that keeps those of a bundle together.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct SortKey {
    /// The men of the side to move, which was the waiting side a ply before.
    waiting: Bitboard,
    key: Chessbyte,
}

/// The positions that one pass counts: as many as fit, in sorted order from some point on.
struct KeyRange {
    found: Vec<SortKey>,
    from: SortKey,
    /// The first position that is left for the next pass.
    until: Option<SortKey>,
}

impl KeyRange {
    fn new(from: SortKey, bytes: usize) -> Self {
        Self { found: Vec::with_capacity(bytes / size_of::<SortKey>()), from, until: None }
    }

    fn overlaps(&self, bundle: Bundle) -> bool {
        bundle.last().is_some_and(|last| last.waiting >= self.from.waiting)
            && self.until.is_none_or(|until| bundle[0].waiting <= until.waiting)
    }

    fn contains(&self, position: &SortKey) -> bool {
        *position >= self.from && self.until.is_none_or(|until| *position < until)
    }

    /// Adds a position that is in the range. When memory is full, the range is cut short.
    fn add(&mut self, position: SortKey) {
        if self.found.len() == self.found.capacity() {
            self.sort_and_dedup();
            let kept = self.found.capacity() * 3 / 4;
            if let Some(&first_dropped) = self.found.get(kept) {
                self.until = Some(first_dropped);
                self.found.truncate(kept);
            }
        }
        if self.contains(&position) {
            self.found.push(position);
        }
    }

    fn sort_and_dedup(&mut self) {
        self.found.sort_unstable();
        self.found.dedup();
    }
}

/// Goes through the plies again for each range of the last one's positions.
fn count_in_passes(merger: &Merger, root: Chessbyte, depth: u8, progress: Progress) -> u64 {
    let room = merger.room / 2;
    let visit_last_parents = |visit: &mut dyn FnMut(&Ply)| {
        visit_batches(merger, ply_of_one(merger, root), depth - 1, room, visit);
    };
    let mut all_moves = 0;
    visit_last_parents(&mut |ply| all_moves += moves_of(&ply.groups));

    let mut count = 0;
    let mut moves_done = 0;
    let mut next_start = Some(SortKey::default());
    while let Some(start) = next_start {
        let range = Mutex::new(KeyRange::new(start, room));
        let mut moves_skipped = 0;
        visit_last_parents(&mut |ply| {
            let skipped = ply.groups.partition_point(|group| group.waiting < start.waiting);
            moves_skipped += moves_of(&ply.groups[..skipped]);
            add_children(merger, &ply.keys, &ply.groups[skipped..], &range);
        });
        let mut range = unlocked(range);
        range.sort_and_dedup();
        count += range.found.len() as u64;
        next_start = range.until;
        progress.part(moves_skipped.saturating_sub(moves_done), all_moves).finish();
        moves_done = moves_done.max(moves_skipped);
    }
    progress.part(all_moves.saturating_sub(moves_done), all_moves).finish();
    count
}

/// Adds the positions that the sorted `groups` lead to, up to the end of the range.
fn add_children(
    merger: &Merger,
    keys: &[Chessbyte],
    groups: &[MoveGroup],
    range: &Mutex<KeyRange>,
) {
    let bundles = merger.bundles(groups).take_while(|bundle| lock(range).overlaps(bundle));
    merger.pool.share_out(bundles, |merged: &mut MergedBundle, bundle| {
        merged.fill(merger.cpu, keys, bundle);
        let mut range = lock(range);
        for &key in &merged.keys {
            let board = key.board();
            range.add(SortKey { waiting: board.side(board.turn), key });
        }
    });
}

/// Shows `visit` every position so many plies on, in batches. Some may come more than once.
fn visit_batches(merger: &Merger, ply: Ply, plies: u8, room: usize, visit: &mut dyn FnMut(&Ply)) {
    if plies == 0 {
        visit(&ply);
        return;
    }
    let room = room.saturating_sub(ply.bytes());
    let mut batches =
        PlyBatches::new(merger, &ply.groups, share_of(room, plies), BackLinks::Unwanted);
    while !batches.is_finished() {
        let batch = batches.next_batch(merger, &ply.keys);
        if !batch.bundles.is_empty() {
            visit_batches(merger, merger.ply_of(batch.builder), plies - 1, room, visit);
        } else if let Some(bundle) = batches.next_bundle() {
            let mut merged = MergedBundle::default();
            merged.fill(merger.cpu, &ply.keys, bundle);
            for key in merged.keys {
                visit_batches(merger, ply_of_one(merger, key), plies - 1, room, visit);
            }
        }
    }
}
