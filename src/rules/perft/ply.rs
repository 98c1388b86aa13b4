//! Positions of one ply, and the merging of the positions that follow them.
//!
//! Two moves can reach the same position only if they leave the men of the side that waits on the
//! same squares. So the moves are sorted by those squares, and each small bundle of them is merged by
//! one thread, within its cache. No table is shared, and the next ply need never be held whole.

use std::sync::Mutex;

use crate::rules::{Bitboard, Board, Chessbyte, MAX_MOVES, Move, MoveList, Scope};
use crate::support::Cpu;
use crate::support::slots::slot_index;
use crate::support::thread_pool::ThreadPool;
use crate::support::threads::{lock, unlocked};

/// A bundle ends where it can once it has so many moves, which repay taking a lock.
const ENOUGH_MOVES: usize = 2_048;

/// One capture from a position, or all of its other moves.
#[derive(Clone, Copy)]
pub struct Exit {
    /// The squares of the waiting side's men afterwards.
    pub waiting: Bitboard,
    /// The position's place in its ply.
    pub from: u32,
    pub moves: u16,
    capture: Option<Move>,
}

/// Exits that are merged together.
pub type Bundle<'p> = &'p [Exit];

pub fn moves_of(exits: &[Exit]) -> usize {
    exits.iter().map(|exit| usize::from(exit.moves)).sum()
}

/// The positions of a ply, or some of them, on their way to becoming a [`Ply`].
#[derive(Default)]
pub struct Gathering {
    keys: Vec<Chessbyte>,
    exits: usize,
}

impl Gathering {
    /// Room is set aside at once, since a vector that grows may hold its contents twice.
    pub fn with_room(bytes: usize, most_keys: usize) -> Self {
        let keys = most_keys.min(bytes / Self::bytes_for(1, 1));
        let mut gathering = Self::default();
        // A refusal is no error: the ply may well be smaller.
        let _ = gathering.keys.try_reserve_exact(keys);
        gathering
    }

    /// The most exits that these positions have.
    pub fn exits_of(cpu: Cpu, keys: &[Chessbyte]) -> usize {
        cpu.run(
            #[inline(always)]
            || {
                let mut exits = keys.len();
                for key in keys {
                    exits += key.board().count_captures() as usize;
                }
                exits
            },
        )
    }

    /// The size of a ply.
    pub const fn bytes_for(keys: usize, exits: usize) -> usize {
        keys * size_of::<Chessbyte>() + exits * size_of::<Exit>()
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn can_number(&self, more: usize) -> bool {
        u32::try_from(self.len() + more).is_ok()
    }

    pub fn add(&mut self, keys: &[Chessbyte], exits: usize) {
        self.keys.extend_from_slice(keys);
        self.exits += exits;
    }

    pub fn into_ply(mut self, cpu: Cpu, pool: &ThreadPool) -> Ply {
        const BLOCK: usize = 16;
        self.keys.shrink_to_fit();
        let exits = Mutex::new(Vec::with_capacity(self.exits));
        pool.share_out(self.keys.chunks(BLOCK).enumerate(), |found: &mut Vec<_>, (block, keys)| {
            cpu.run(
                #[inline(always)]
                || {
                    for (key, from) in keys.iter().zip((block * BLOCK) as u32..) {
                        list_exits(&key.board(), from, found);
                    }
                },
            );
            lock(&exits).append(found);
        });
        let mut exits = unlocked(exits);
        pool.sort_by_key(&mut exits, |exit| exit.waiting);
        Ply { keys: self.keys, exits }
    }
}

#[inline(always)]
fn list_exits(board: &Board, from: u32, exits: &mut Vec<Exit>) {
    let (waiting, mut captures) = (board.side(!board.turn), MoveList::new());
    board.for_each_move(Scope::Captures, |mv| captures.push(mv));
    for &mv in &captures {
        let taken = if mv.is_en_passant() { mv.passed_pawn() } else { mv.to() };
        let waiting = waiting - Bitboard::of(taken);
        exits.push(Exit { waiting, from, moves: 1, capture: Some(mv) });
    }
    let moves = board.count_moves_by(board.turn) as u16 - captures.len() as u16;
    if moves > 0 {
        exits.push(Exit { waiting, from, moves, capture: None });
    }
}

pub struct Ply {
    pub keys: Vec<Chessbyte>,
    /// In the order of `waiting`.
    pub exits: Vec<Exit>,
}

impl Ply {
    pub fn of(cpu: Cpu, pool: &ThreadPool, keys: &[Chessbyte]) -> Self {
        Gathering { keys: keys.to_vec(), exits: Gathering::exits_of(cpu, keys) }.into_ply(cpu, pool)
    }

    pub fn bytes(&self) -> usize {
        Gathering::bytes_for(self.keys.capacity(), self.exits.capacity())
    }
}

/// Cuts exits into bundles of at most so many moves. Like exits are parted only if they have more.
pub struct Bundles<'p> {
    pub rest: &'p [Exit],
    pub most_moves: usize,
}

impl<'p> Iterator for Bundles<'p> {
    type Item = Bundle<'p>;

    fn next(&mut self) -> Option<Bundle<'p>> {
        let (mut moves, mut length, mut unparted) = (0, 0, None);
        for (index, exit) in self.rest.iter().enumerate() {
            if index > 0 && exit.waiting != self.rest[index - 1].waiting {
                unparted = Some(index);
                if moves >= ENOUGH_MOVES {
                    break;
                }
            }
            moves += usize::from(exit.moves);
            if moves > self.most_moves.max(MAX_MOVES) {
                length = unparted.unwrap_or(index);
                break;
            }
            length += 1;
        }
        self.rest.split_off(..length).filter(|bundle| !bundle.is_empty())
    }
}

/// The different positions to which a bundle leads. A thread uses one again and again.
#[derive(Default)]
pub struct Merged {
    pub keys: Vec<Chessbyte>,
    /// For each move of the bundle, the place of its position in `keys`.
    pub arrivals: Vec<u32>,
    /// Places in `keys`, by their stirred bits.
    index: Vec<u32>,
}

impl Merged {
    const SLOTS_PER_MOVE: usize = 2;
    const EMPTY: u32 = u32::MAX;
    pub const BYTES_PER_MOVE: usize =
        size_of::<Chessbyte>() + (1 + Self::SLOTS_PER_MOVE) * size_of::<u32>();

    /// `keys` are those of the bundle's ply.
    pub fn fill(&mut self, cpu: Cpu, keys: &[Chessbyte], bundle: Bundle) {
        let moves = moves_of(bundle);
        if self.keys.capacity() < moves {
            *self = Self::default();
            self.keys.reserve_exact(moves);
            self.arrivals.reserve_exact(moves);
            self.index.reserve_exact(Self::SLOTS_PER_MOVE * moves);
        }
        self.keys.clear();
        self.arrivals.clear();
        self.index.clear();
        self.index.resize(Self::SLOTS_PER_MOVE * moves, Self::EMPTY);
        cpu.run(
            #[inline(always)]
            || {
                const AHEAD: usize = 4;
                for (index, exit) in bundle.iter().enumerate() {
                    if let Some(later) = bundle.get(index + AHEAD) {
                        Cpu::prefetch(&keys[later.from as usize]);
                    }
                    self.follow(keys[exit.from as usize], exit.capture);
                }
            },
        );
    }

    #[inline(always)]
    fn follow(&mut self, key: Chessbyte, capture: Option<Move>) {
        let (board, mut moves) = (key.board(), MoveList::new());
        match capture {
            Some(mv) => moves.push(mv),
            None => board.for_each_move(Scope::NoCaptures, |mv| moves.push(mv)),
        }
        for &mv in &moves {
            let next = board.after(mv);
            let place = self.place_of(key.after(&board, mv, &next).key(&next));
            self.arrivals.push(place);
        }
    }

    /// Whether the key is new cannot be foreseen, so nothing here branches on that: an empty slot is
    /// read as the place of the key itself, which is taken off again if it is found elsewhere.
    #[inline(always)]
    fn place_of(&mut self, key: Chessbyte) -> u32 {
        let (mut slot, fresh) = (slot_index(&key, 0, self.index.len()), self.keys.len() as u32);
        self.keys.push(key);
        loop {
            let place = self.index[slot].min(fresh);
            if self.keys[place as usize].difference(&key).is_empty() {
                self.index[slot] = place;
                self.keys.truncate(fresh as usize + usize::from(place == fresh));
                return place;
            }
            slot = if slot == 0 { self.index.len() - 1 } else { slot - 1 };
        }
    }
}
