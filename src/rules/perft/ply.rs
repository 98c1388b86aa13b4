//! Positions of one ply, and the merging of the positions that follow them.
//!
//! Two moves can reach the same position only if they leave the men of the side that waits on the
//! same squares. So the moves are sorted by those squares, and each small bundle of them is merged by
//! one thread, within its cache. No table is shared, and the next ply need never be held whole.

use std::sync::Mutex;

use super::key_set::KeySet;
use crate::rules::{Bitboard, Board, Chessbyte, MAX_MOVES, Move, MoveList, Scope};
use crate::support::Cpu;
use crate::support::thread_pool::ThreadPool;
use crate::support::threads::{lock, unlocked};

/// So many moves repay taking a lock. A bundle that has them ends where the waiting men next differ.
pub const PREFERRED_BUNDLE_MOVES: usize = 2_048;

/// Moves from one position that leave the waiting side's men on the same squares: one capture, or all
/// the moves that capture nothing.
#[derive(Clone, Copy)]
pub struct MoveGroup {
    /// The squares of the waiting side's men afterwards.
    pub waiting: Bitboard,
    /// The position's index in its ply.
    pub from: u32,
    pub moves: u16,
    capture: Option<Move>,
}

/// Groups of moves that are merged together.
pub type Bundle<'p> = &'p [MoveGroup];

pub fn moves_of(groups: &[MoveGroup]) -> usize {
    groups.iter().map(|group| usize::from(group.moves)).sum()
}

/// The positions of a ply, or some of them, on their way to becoming a [`Ply`].
#[derive(Default)]
pub struct PlyBuilder {
    keys: Vec<Chessbyte>,
    groups: usize,
}

impl PlyBuilder {
    /// Room is set aside at once, since a vector that grows may hold its contents twice.
    pub fn with_room(bytes: usize, most_keys: usize) -> Self {
        let keys = most_keys.min(bytes / Self::bytes_for(1, 1));
        let mut builder = Self::default();
        // A refusal is no error: the ply may well be smaller.
        let _ = builder.keys.try_reserve_exact(keys);
        builder
    }

    /// An upper bound on the number of groups that these positions have.
    pub fn most_groups(cpu: Cpu, keys: &[Chessbyte]) -> usize {
        cpu.run(
            #[inline(always)]
            || {
                let mut groups = keys.len();
                for key in keys {
                    groups += key.board().count_captures() as usize;
                }
                groups
            },
        )
    }

    /// The size in memory of a ply.
    pub const fn bytes_for(keys: usize, groups: usize) -> usize {
        keys * size_of::<Chessbyte>() + groups * size_of::<MoveGroup>()
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// Whether so many more positions would still have indices of 32 bits.
    pub fn can_index(&self, more: usize) -> bool {
        u32::try_from(self.len() + more).is_ok()
    }

    pub fn add(&mut self, keys: &[Chessbyte], groups: usize) {
        self.keys.extend_from_slice(keys);
        self.groups += groups;
    }

    pub fn into_ply(mut self, cpu: Cpu, pool: &ThreadPool) -> Ply {
        const BLOCK: usize = 16;
        self.keys.shrink_to_fit();
        let groups = Mutex::new(Vec::with_capacity(self.groups));
        pool.share_out(self.keys.chunks(BLOCK).enumerate(), |found: &mut Vec<_>, (block, keys)| {
            cpu.run(
                #[inline(always)]
                || {
                    for (key, from) in keys.iter().zip((block * BLOCK) as u32..) {
                        for_each_group(&key.board(), |waiting, moves, capture| {
                            found.push(MoveGroup { waiting, from, moves, capture });
                        });
                    }
                },
            );
            lock(&groups).append(found);
        });
        let mut groups = unlocked(groups);
        pool.sort_by_key(&mut groups, |group| group.waiting);
        Ply { keys: self.keys, groups }
    }
}

/// Gives `visit` the waiting men, the number of moves and the capture of each [`MoveGroup`].
#[inline(always)]
pub fn for_each_group(board: &Board, mut visit: impl FnMut(Bitboard, u16, Option<Move>)) {
    let waiting = board.side(!board.turn);
    let mut captures = MoveList::new();
    board.for_each_move(Scope::Captures, |mv| captures.push(mv));
    for &mv in &captures {
        let taken = if mv.is_en_passant() { mv.passed_pawn() } else { mv.to() };
        visit(waiting - Bitboard::of(taken), 1, Some(mv));
    }
    let moves = board.count_moves_by(board.turn) as u16 - captures.len() as u16;
    if moves > 0 {
        visit(waiting, moves, None);
    }
}

/// Gives `visit` the position after the capture, or if there is none, after each move that captures nothing.
#[inline(always)]
pub fn for_each_child(key: Chessbyte, capture: Option<Move>, mut visit: impl FnMut(Chessbyte)) {
    let board = key.board();
    let mut moves = MoveList::new();
    match capture {
        Some(mv) => moves.push(mv),
        None => board.for_each_move(Scope::NoCaptures, |mv| moves.push(mv)),
    }
    for &mv in &moves {
        let next = board.after(mv);
        visit(key.after(&board, mv, &next).key(&next));
    }
}

/// The positions of a ply, and the moves from them.
pub struct Ply {
    pub keys: Vec<Chessbyte>,
    /// The groups, sorted by [`MoveGroup::waiting`].
    pub groups: Vec<MoveGroup>,
}

impl Ply {
    pub fn of(cpu: Cpu, pool: &ThreadPool, keys: &[Chessbyte]) -> Self {
        let groups = PlyBuilder::most_groups(cpu, keys);
        PlyBuilder { keys: keys.to_vec(), groups }.into_ply(cpu, pool)
    }

    pub fn bytes(&self) -> usize {
        PlyBuilder::bytes_for(self.keys.capacity(), self.groups.capacity())
    }
}

/// Cuts sorted groups into bundles of at most `most_moves`. A run of groups with the same waiting men
/// is split only if it has more moves than that.
pub struct Bundles<'p> {
    pub rest: &'p [MoveGroup],
    pub most_moves: usize,
}

impl<'p> Iterator for Bundles<'p> {
    type Item = Bundle<'p>;

    fn next(&mut self) -> Option<Bundle<'p>> {
        let mut moves = 0;
        let mut length = 0;
        let mut start_of_run = None;
        for (index, group) in self.rest.iter().enumerate() {
            if index > 0 && group.waiting != self.rest[index - 1].waiting {
                start_of_run = Some(index);
                if moves >= PREFERRED_BUNDLE_MOVES {
                    break;
                }
            }
            moves += usize::from(group.moves);
            if moves > self.most_moves.max(MAX_MOVES) {
                length = start_of_run.unwrap_or(index);
                break;
            }
            length += 1;
        }
        if length == 0 {
            return None;
        }
        self.rest.split_off(..length)
    }
}

/// The different positions to which a bundle leads. A thread uses one again and again.
#[derive(Default)]
pub struct MergedBundle {
    children: KeySet,
    /// For each move of the bundle, the index in [`Self::keys`] of the position that it leads to.
    pub child_indices: Vec<u32>,
}

impl MergedBundle {
    pub const BYTES_PER_MOVE: usize = KeySet::BYTES_PER_KEY + size_of::<u32>();

    pub fn keys(&self) -> &[Chessbyte] {
        self.children.keys()
    }

    /// Makes the bundle's moves, and merges their positions. `keys` are those of the bundle's ply.
    pub fn fill(&mut self, cpu: Cpu, keys: &[Chessbyte], bundle: Bundle) {
        let moves = moves_of(bundle);
        self.children.reset(moves);
        self.child_indices.clear();
        self.child_indices.reserve_exact(moves);
        cpu.run(
            #[inline(always)]
            || {
                const AHEAD: usize = 4;
                for (index, group) in bundle.iter().enumerate() {
                    if let Some(later) = bundle.get(index + AHEAD) {
                        Cpu::prefetch(&keys[later.from as usize]);
                    }
                    for_each_child(
                        keys[group.from as usize],
                        group.capture,
                        #[inline(always)]
                        |child| self.child_indices.push(self.children.find_or_insert(child)),
                    );
                }
            },
        );
    }
}
