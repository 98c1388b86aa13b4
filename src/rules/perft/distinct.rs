//! The number of different positions after so many plies.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use super::batches::{Batches, Merger, WayBack, share_of};
use super::ply::{Bundle, Merged, Ply, moves_of};
use super::{Perft, Progress};
use crate::rules::{Bitboard, Chessbyte, Position};
use crate::support::threads::{lock, unlocked};

impl Perft<'_> {
    pub fn distinct(&self, position: &Position, depth: u8, progress: Progress) -> u64 {
        let merger = Merger::new(self.cpu, self.threads, self.bytes, WayBack::Unwanted);
        let root = || Ply::of(self.cpu, &merger.pool, &[position.key()]);
        match depth {
            0 => 1,
            _ => at_once(&merger, root(), depth, progress)
                .unwrap_or_else(|| in_passes(&merger, root, depth, progress)),
        }
    }
}

/// The count, if every ply before the last fits whole and no like exits must be parted.
fn at_once(merger: &Merger, mut ply: Ply, depth: u8, progress: Progress) -> Option<u64> {
    let can_merge = |ply: &Ply| {
        let mut like_exits = ply.exits.chunk_by(|one, other| one.waiting == other.waiting);
        like_exits.all(|exits| moves_of(exits) <= merger.most_moves).then_some(())
    };
    for _ in 1..depth {
        can_merge(&ply)?;
        let room = merger.room.checked_sub(ply.bytes())?;
        let mut batches =
            Batches::new(merger, &ply.exits, room, WayBack::Unwanted).unparted(merger);
        let gathering = batches.next_batch(merger, &ply.keys).gathering;
        batches.is_finished().then_some(())?;
        drop(ply);
        ply = merger.ply_of(gathering);
    }
    can_merge(&ply)?;
    let (count, moves) = (AtomicU64::new(0), moves_of(&ply.exits));
    merger.pool.share_out(merger.bundles(&ply.exits), |merged: &mut Merged, bundle| {
        merged.fill(merger.cpu, &ply.keys, bundle);
        count.fetch_add(merged.keys.len() as u64, Ordering::Relaxed);
        progress.part(merged.arrivals.len(), moves).finish();
    });
    Some(count.into_inner())
}

/// A position, in an order that keeps those of a bundle together.
type Ranked = (Bitboard, Chessbyte);

/// The first positions from some point on: as many as fit.
struct Page {
    found: Vec<Ranked>,
    from: Ranked,
    /// The first that is left for the next page.
    until: Option<Ranked>,
}

impl Page {
    fn may_hold(&self, bundle: Bundle) -> bool {
        bundle.last().is_some_and(|last| last.waiting >= self.from.0)
            && self.until.is_none_or(|until| bundle[0].waiting <= until.0)
    }

    fn holds(&self, position: &Ranked) -> bool {
        *position >= self.from && self.until.is_none_or(|until| *position < until)
    }

    fn add(&mut self, position: Ranked) {
        if self.found.len() == self.found.capacity() {
            self.tidy();
            let kept = self.found.capacity() * 3 / 4;
            self.until = self.found.get(kept).copied().or(self.until);
            self.found.truncate(kept);
        }
        if self.holds(&position) {
            self.found.push(position);
        }
    }

    fn tidy(&mut self) {
        self.found.sort_unstable();
        self.found.dedup();
    }
}

/// Goes through the plies again for each page of the last one's positions.
fn in_passes(merger: &Merger, root: impl Fn() -> Ply, depth: u8, progress: Progress) -> u64 {
    let (mut count, mut from, room) = (0, Some(Ranked::default()), merger.room / 2);
    let mut all_moves = 0;
    walk(merger, root(), depth - 1, room, &mut |ply| all_moves += moves_of(&ply.exits));
    let mut moves_done = 0;
    while let Some(first) = from {
        let found = Vec::with_capacity(room / size_of::<Ranked>());
        let (page, mut moves_passed) = (Mutex::new(Page { found, from: first, until: None }), 0);
        walk(merger, root(), depth - 1, room, &mut |ply| {
            let (passed, rest) =
                ply.exits.split_at(ply.exits.partition_point(|exit| exit.waiting < first.0));
            moves_passed += moves_of(passed);
            let bundles = merger.bundles(rest).take_while(|bundle| lock(&page).may_hold(bundle));
            merger.pool.share_out(bundles, |merged: &mut Merged, bundle| {
                merged.fill(merger.cpu, &ply.keys, bundle);
                let mut page = lock(&page);
                for (key, board) in merged.keys.iter().map(|key| (key, key.board())) {
                    page.add((board.side(board.turn), *key));
                }
            });
        });
        let mut page = unlocked(page);
        page.tidy();
        (count, from) = (count + page.found.len() as u64, page.until);
        progress.part(moves_passed.saturating_sub(moves_done), all_moves).finish();
        moves_done = moves_done.max(moves_passed);
    }
    progress.part(all_moves.saturating_sub(moves_done), all_moves).finish();
    count
}

/// Shows `visit` every position so many plies on, in batches. Some may come more than once.
fn walk(merger: &Merger, ply: Ply, plies: u8, room: usize, visit: &mut dyn FnMut(&Ply)) {
    if plies == 0 {
        return visit(&ply);
    }
    let room = room.saturating_sub(ply.bytes());
    let mut batches = Batches::new(merger, &ply.exits, share_of(room, plies), WayBack::Unwanted);
    while !batches.is_finished() {
        let batch = batches.next_batch(merger, &ply.keys);
        if !batch.sources.is_empty() {
            walk(merger, merger.ply_of(batch.gathering), plies - 1, room, visit);
        } else if let Some(bundle) = batches.next_bundle() {
            let mut merged = Merged::default();
            merged.fill(merger.cpu, &ply.keys, bundle);
            for key in merged.keys {
                walk(merger, Ply::of(merger.cpu, &merger.pool, &[key]), plies - 1, room, visit);
            }
        }
    }
}
