//! Counting move paths: the standard test of a move generator.

mod batches;
mod countable;
mod counter;
mod distinct;
mod merging;
mod ply;
#[cfg(test)]
mod tests;
mod walk;

use std::num::NonZeroUsize;
use std::sync::Mutex;

pub(crate) use countable::Countable;
pub use countable::PerftKinds;
pub use counter::PerftCounter;
use merging::Merging;

use super::{Board, Chessbyte, Move, MoveList, Position};
use crate::support::Cpu;
use crate::support::thread_pool::ThreadPool;
use crate::support::threads::{lock, unlocked};

/// The deepest count. Only a position with next to no moves could finish one so deep.
pub(crate) const MAX_DEPTH: u8 = 64;

/// Two paths can first meet after so many plies.
const FIRST_MEETING: u8 = 3;

/// Counts the move paths of a given length from a position, on one thread.
///
/// ```
/// use chessbyte::{Position, perft};
///
/// assert_eq!(perft(&Position::start(), 4), 197_281);
/// ```
pub fn perft(position: &Position, depth: u8) -> u128 {
    if depth == 0 { 1 } else { Perft::default().count(position.board(), depth) }
}

/// One of several equal parts of a count, so that machines can share it. See [`PerftCounter`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    /// From 0.
    index: usize,
    of: NonZeroUsize,
}

impl Shard {
    /// Part so-and-so of so many, if it is from 1 to that many.
    pub fn new(part: usize, of: usize) -> Option<Self> {
        let (index, of) = (part.checked_sub(1)?, NonZeroUsize::new(of)?);
        (part <= of.get()).then_some(Self { index, of })
    }

    pub(crate) const WHOLE: Self = Self { index: 0, of: NonZeroUsize::MIN };
}

/// A part of the work, and who is to hear what fraction of the whole has just been done.
#[derive(Clone, Copy)]
pub(crate) struct Progress<'a> {
    fraction: f64,
    listener: &'a (dyn Fn(f64) + Sync),
}

impl<'a> Progress<'a> {
    pub const UNHEARD: Self = Self::heard_by(&|_| ());

    pub const fn heard_by(listener: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self { fraction: 1.0, listener }
    }

    pub fn part(self, part: usize, of: usize) -> Self {
        Self { fraction: self.fraction * part as f64 / of.max(1) as f64, ..self }
    }

    fn finish(self) {
        (self.listener)(self.fraction);
    }
}

/// The means of counting.
#[derive(Clone, Copy)]
pub(crate) struct Perft<'a> {
    pub cpu: Cpu,
    /// The memory in which to merge equal positions. With none, every path is walked.
    pub bytes: usize,
    pub threads: usize,
    pub shard: Shard,
    /// Once this says so, a walk ends within milliseconds and its counts mean nothing.
    pub is_stopped: Option<&'a (dyn Fn() -> bool + Sync)>,
}

impl Default for Perft<'_> {
    fn default() -> Self {
        Self { cpu: Cpu::detect(), bytes: 0, threads: 1, shard: Shard::WHOLE, is_stopped: None }
    }
}

/// A subtree to count: the one after `mv` on `board`.
struct Task {
    /// The place of the first move on the way to it.
    first_move: usize,
    board: Board,
    mv: Move,
}

impl Perft<'_> {
    /// The shard's count below each legal move, for a depth of 1 or more.
    pub fn divide<T: Countable>(
        &self,
        position: &Position,
        depth: u8,
        progress: Progress,
    ) -> Vec<(Move, T)> {
        let (board, moves) = (position.board(), in_coordinate_order(position.board()));
        let counts = Mutex::new(vec![T::default(); moves.len()]);
        let add = |first_move: usize, count| {
            let sum = &mut lock(&counts)[first_move];
            *sum = sum.plus(count);
        };
        // Shards of every release must be cut at this ply.
        let split = (depth / 2).clamp(1, 3);
        if self.bytes > 0 && depth >= FIRST_MEETING + T::LAST_PLIES {
            let split = if self.shard == Shard::WHOLE { 1 } else { split };
            let ((mut tasks, all), merging) = (self.tasks(board, split), Merging::new(self));
            let key = |task: &Task| Chessbyte::of(&task.board.after(task.mv));
            loop {
                let some = tasks.by_ref().take(merging.most_roots(depth));
                let (first_moves, keys): (Vec<_>, Vec<_>) =
                    some.map(|task| (task.first_move, key(&task))).unzip();
                if keys.is_empty() {
                    break;
                }
                let found = merging.counts(&keys, depth - split, progress.part(keys.len(), all));
                first_moves.into_iter().zip(found).for_each(|(first, count)| add(first, count));
            }
        } else {
            let (tasks, all) = self.tasks(board, split);
            ThreadPool::of(self.threads).share_out(tasks, |(), Task { first_move, board, mv }| {
                let count = match depth - split {
                    0 => T::of_move(&board, mv),
                    rest => self.count(&board.after(mv), rest),
                };
                add(first_move, count);
                progress.part(1, all).finish();
            });
        }
        moves.into_iter().zip(unlocked(counts)).collect()
    }

    /// This shard's subtrees `plies` moves deep, and their number.
    fn tasks(&self, &board: &Board, plies: u8) -> (impl Iterator<Item = Task> + Send, usize) {
        let first = move |(first_move, mv)| Task { first_move, board, mv };
        let mut tasks: Box<dyn Iterator<Item = Task> + Send> =
            Box::new(in_coordinate_order(&board).into_iter().enumerate().map(first));
        for _ in 1..plies {
            tasks = Box::new(tasks.flat_map(|Task { first_move, board, mv }| {
                let board = board.after(mv);
                in_coordinate_order(&board).into_iter().map(move |mv| Task {
                    first_move,
                    board,
                    mv,
                })
            }));
        }
        let Shard { index, of } = self.shard;
        let all = self.count::<u128>(&board, plies) as usize;
        (tasks.skip(index).step_by(of.get()), all.saturating_sub(index).div_ceil(of.get()))
    }
}

/// The sum of a divided count.
pub(crate) fn total<T: Countable>(counts: &[(Move, T)]) -> T {
    T::sum(counts.iter().map(|&(_, count)| count))
}

/// An order that does not depend on the generator, so that shards from any build add up.
fn in_coordinate_order(board: &Board) -> MoveList {
    let mut moves = board.moves();
    moves.sort_by_key(|mv| (mv.from(), mv.to(), mv.promotion()));
    moves
}
