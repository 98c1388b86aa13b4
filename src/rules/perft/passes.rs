//! Finds each position of the next ply exactly once, in as many passes as the memory calls for.
//!
//! Two moves can reach the same position only if they leave the waiting side's men on the same
//! squares. Those squares are hashed to a *bucket*. A pass reads the packed ply, gathers the moves of
//! as many buckets as fit, and merges them a few buckets at a time.

use std::ops::Range;
use std::sync::Mutex;

use super::Progress;
use super::key_set::ReachedSet;
use super::packed::{PackedPly, Reached};
use super::ply::{PREFERRED_BUNDLE_MOVES, for_each_child, for_each_group};
use crate::rules::{Bitboard, Board, MAX_MOVES, Move, MoveList, Scope};
use crate::support::Cpu;
use crate::support::slots::Key;
use crate::support::thread_pool::ThreadPool;
use crate::support::threads::{lock, unlocked};

const BUCKETS: u32 = 1 << 31;

/// A set must hold the children of any one position.
pub const FEWEST_SET_KEYS: usize = 2 * MAX_MOVES;

#[inline(always)]
fn bucket_of(waiting: Bitboard) -> u32 {
    (waiting.0.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 33) as u32
}

/// Moves from one position that fall in one bucket: a capture, or all the moves that capture nothing.
#[derive(Clone, Copy)]
pub struct BucketedGroup {
    from: Reached,
    bucket: u32,
    moves: u16,
    capture: Option<Move>,
}

/// The positions whose moves are made.
#[derive(Clone, Copy)]
pub struct Parents<'a> {
    pub ply: PackedPly<'a>,
    /// The parents lie so many plies beyond `ply`. Those plies did not fit, and each pass finds them again.
    pub plies_ahead: u8,
    /// The memory in which those plies are merged as far as they can be.
    pub bytes_ahead: usize,
}

/// What is given each set of new positions. No position is in two sets.
pub type TakeSet<'a> = &'a (dyn Fn(&ReachedSet) + Sync);

pub struct Passes<'a> {
    pub cpu: Cpu,
    pub pool: &'a ThreadPool,
    /// The most positions that a thread may merge at once.
    pub set_keys: usize,
    pub parents: Parents<'a>,
    /// The buckets before this one are done.
    pub next_bucket: u32,
}

impl Passes<'_> {
    pub const fn is_finished(&self) -> bool {
        self.next_bucket == BUCKETS
    }

    /// Makes one pass, with as many groups as `groups` has capacity for.
    pub fn run(&mut self, groups: &mut Vec<BucketedGroup>, take: TakeSet, progress: Progress) {
        let start = self.next_bucket;
        let mut end = self.gather(groups);
        let progress_to = |end: u32| progress.part((end - start) as usize, BUCKETS as usize);
        if !groups.is_empty() {
            self.merge_gathered(groups, take, progress_to(end));
        } else {
            if end < BUCKETS {
                self.merge_large_bucket(end, take);
                end += 1;
            }
            progress_to(end).finish();
        }
        self.next_bucket = end;
    }

    /// Fills `groups` with those of the next buckets, and returns the first bucket that is left out.
    fn gather(&self, groups: &mut Vec<BucketedGroup>) -> u32 {
        groups.clear();
        let buckets = self.next_bucket..BUCKETS;
        let has_repeats = self.parents.plies_ahead > 0;
        let gathering = Mutex::new(Gathering { groups, end: BUCKETS, has_repeats });
        self.read_groups(buckets, &|found| {
            let mut gathering = lock(&gathering);
            for &group in found {
                gathering.add(group);
            }
            gathering.end
        });
        unlocked(gathering).end
    }

    fn merge_gathered(&self, groups: &mut [BucketedGroup], take: TakeSet, progress: Progress) {
        self.pool.sort_by_key(groups, |group| group.bucket);
        self.pool.share_out(bundles(groups), |set: &mut ReachedSet, bundle| {
            let moves: usize = bundle.iter().map(|group| usize::from(group.moves)).sum();
            let mut parts = vec![HashPart::WHOLE];
            while let Some(part) = parts.pop() {
                set.reset(moves.min(self.set_keys));
                match add_children(self.cpu, bundle, part, set) {
                    Ok(()) => take(set),
                    Err(SetIsFull) => parts.extend(part.halves()),
                }
            }
            progress.part(bundle.len(), groups.len()).finish();
        });
    }

    /// Merges a bucket whose groups are too many to gather, straight from the ply.
    fn merge_large_bucket(&self, bucket: u32, take: TakeSet) {
        let mut set = ReachedSet::default();
        let mut parts = vec![HashPart::WHOLE];
        while let Some(part) = parts.pop() {
            set.reset(self.set_keys * self.pool.size());
            let filling = Mutex::new(Ok(&mut set));
            self.read_groups(bucket..bucket + 1, &|found| {
                let mut filling = lock(&filling);
                if let Ok(set) = &mut *filling
                    && add_children(self.cpu, found, part, set).is_ok()
                {
                    return bucket + 1;
                }
                *filling = Err(SetIsFull);
                bucket
            });
            match unlocked(filling) {
                Ok(set) => take(set),
                Err(SetIsFull) => parts.extend(part.halves()),
            }
        }
    }

    /// Gives `take` the parents' groups in these buckets, a few at a time. It returns the first bucket
    /// that it no longer wants.
    fn read_groups(&self, buckets: Range<u32>, take: &(dyn Fn(&[BucketedGroup]) -> u32 + Sync)) {
        const GROUPS_PER_LOCK: usize = 64;
        let blocks = Mutex::new(self.parents.ply.blocks());
        let next_block = || lock(&blocks).next();
        self.pool.share_out(0..self.pool.size(), |(), _| {
            let mut buckets = buckets.clone();
            let mut found = Vec::new();
            let mut visit = |parent| {
                list_groups(self.cpu, parent, &buckets, &mut found);
                if found.len() >= GROUPS_PER_LOCK {
                    buckets.end = take(&found);
                    found.clear();
                }
            };
            let mut ahead = PliesAhead::new(self.cpu, self.parents, self.pool.size());
            while let Some(block) = next_block() {
                for reached in block {
                    ahead.add(0, reached, &mut visit);
                }
            }
            ahead.finish(&mut visit);
            take(&found);
        });
    }
}

/// Adds the parent's groups that are in these buckets.
fn list_groups(cpu: Cpu, from: Reached, buckets: &Range<u32>, groups: &mut Vec<BucketedGroup>) {
    cpu.run(
        #[inline(always)]
        || {
            let board = from.key.board();
            let width = buckets.end.saturating_sub(buckets.start);
            let is_wanted = |waiting| bucket_of(waiting).wrapping_sub(buckets.start) < width;
            if !may_leave(&board, is_wanted) {
                return;
            }
            for_each_group(&board, |waiting, moves, capture| {
                if is_wanted(waiting) {
                    groups.push(BucketedGroup { from, bucket: bucket_of(waiting), moves, capture });
                }
            });
        },
    );
}

/// Whether a move may leave the waiting men as they are wanted. In one of many passes, this rules out
/// most parents with no move generated.
#[inline(always)]
fn may_leave(board: &Board, is_wanted: impl Fn(Bitboard) -> bool) -> bool {
    let waiting = board.side(!board.turn);
    if is_wanted(waiting) || !board.en_passant.is_empty() {
        return true;
    }
    let mut victims = Bitboard::EMPTY;
    for man in waiting {
        victims |= Bitboard::of(man) & Bitboard::all_if(is_wanted(waiting - Bitboard::of(man)));
    }
    victims.any(|man| !board.attackers(board.turn, man, board.occupied()).is_empty())
}

/// The groups of a pass so far. When memory is full, the last buckets are left to a later pass.
struct Gathering<'a> {
    groups: &'a mut Vec<BucketedGroup>,
    /// The first bucket that is left out.
    end: u32,
    /// Whether a parent may come more than once.
    has_repeats: bool,
}

impl Gathering<'_> {
    fn add(&mut self, group: BucketedGroup) {
        if self.groups.len() == self.groups.capacity() {
            self.make_room();
        }
        if group.bucket < self.end {
            self.groups.push(group);
        }
    }

    fn make_room(&mut self) {
        if self.has_repeats {
            self.merge_repeats();
        }
        let kept = self.groups.capacity() / 4 * 3;
        if self.groups.len() > kept {
            let (_, first_dropped, _) =
                self.groups.select_nth_unstable_by_key(kept, |group| group.bucket);
            self.end = first_dropped.bucket;
            self.groups.retain(|group| group.bucket < self.end);
        }
    }

    fn merge_repeats(&mut self) {
        let identity =
            |group: &BucketedGroup| (group.bucket, group.from.key, group.capture.map(Move::bits));
        self.groups.sort_unstable_by_key(identity);
        self.groups.dedup_by(|later, first| {
            let is_repeat = identity(later) == identity(first);
            if is_repeat {
                first.from.paths = first.from.paths.saturating_add(later.from.paths);
            }
            is_repeat
        });
    }
}

/// Cuts sorted groups into bundles of whole buckets.
fn bundles(mut groups: &[BucketedGroup]) -> impl Iterator<Item = &[BucketedGroup]> {
    std::iter::from_fn(move || {
        let mut length = 0;
        let mut moves = 0;
        for bucket in groups.chunk_by(|one, other| one.bucket == other.bucket) {
            moves += bucket.iter().map(|group| usize::from(group.moves)).sum::<usize>();
            if length > 0 && moves > PREFERRED_BUNDLE_MOVES {
                break;
            }
            length += bucket.len();
        }
        if length == 0 { None } else { groups.split_off(..length) }
    })
}

/// The positions whose hash has certain low bits. What overfills a set is merged in such parts.
#[derive(Clone, Copy)]
struct HashPart {
    mask: u64,
    bits: u64,
}

impl HashPart {
    const WHOLE: Self = Self { mask: 0, bits: 0 };

    fn halves(self) -> [Self; 2] {
        let next_bit = self.mask + 1;
        [0, next_bit].map(|bit| Self { mask: self.mask | next_bit, bits: self.bits | bit })
    }
}

struct SetIsFull;

/// Adds the positions in `part` that the groups lead to.
fn add_children(
    cpu: Cpu,
    groups: &[BucketedGroup],
    part: HashPart,
    set: &mut ReachedSet,
) -> Result<(), SetIsFull> {
    cpu.run(
        #[inline(always)]
        || {
            for group in groups {
                if !set.has_room_for(group.moves.into()) {
                    return Err(SetIsFull);
                }
                for_each_child(
                    group.from.key,
                    group.capture,
                    #[inline(always)]
                    |child| {
                        if child.stir() & part.mask == part.bits {
                            set.add(child, group.from.paths);
                        }
                    },
                );
            }
            Ok(())
        },
    )
}

/// One thread's way through the plies that did not fit. Each has a set, which is passed on when full.
struct PliesAhead {
    cpu: Cpu,
    sets: Vec<ReachedSet>,
    set_keys: usize,
}

impl PliesAhead {
    fn new(cpu: Cpu, parents: Parents, threads: usize) -> Self {
        let plies = usize::from(parents.plies_ahead);
        let set_keys = parents.bytes_ahead / threads / plies.max(1) / ReachedSet::BYTES_PER_KEY;
        let set_keys = set_keys.clamp(FEWEST_SET_KEYS, u32::MAX as usize / 4);
        let mut sets: Vec<_> = (0..plies).map(|_| ReachedSet::default()).collect();
        for set in &mut sets {
            set.reset(set_keys);
        }
        Self { cpu, sets, set_keys }
    }

    /// Takes a position that lies `ply` plies beyond the packed one. `visit` is given the parents.
    #[inline]
    fn add(&mut self, ply: usize, from: Reached, visit: &mut impl FnMut(Reached)) {
        if ply == self.sets.len() {
            visit(from);
            return;
        }
        if !self.sets[ply].has_room_for(MAX_MOVES) {
            self.pass_on(ply, visit);
        }
        let set = &mut self.sets[ply];
        self.cpu.run(
            #[inline(always)]
            || {
                let board = from.key.board();
                let mut moves = MoveList::new();
                board.for_each_move(Scope::All, |mv| moves.push(mv));
                for &mv in &moves {
                    let next = board.after(mv);
                    set.add(from.key.after(&board, mv, &next).key(&next), from.paths);
                }
            },
        );
    }

    fn pass_on(&mut self, ply: usize, visit: &mut impl FnMut(Reached)) {
        let mut set = std::mem::take(&mut self.sets[ply]);
        for reached in set.iter() {
            self.add(ply + 1, reached, visit);
        }
        set.reset(self.set_keys);
        self.sets[ply] = set;
    }

    fn finish(mut self, visit: &mut impl FnMut(Reached)) {
        for ply in 0..self.sets.len() {
            self.pass_on(ply, visit);
        }
    }
}
