//! Divides a count by first move, and shares its subtrees among shards and threads.

use std::sync::Mutex;

use super::merging::MergingCounter;
use super::{Countable, Perft, Progress, Shard};
use crate::rules::{Board, Chessbyte, Move, MoveList, Position};
use crate::support::thread_pool::ThreadPool;
use crate::support::threads::{lock, unlocked};

/// Two paths can first reach the same position after so many plies.
const FIRST_TRANSPOSITION: u8 = 3;

/// The subtree after `mv` on `board`.
struct Subtree {
    /// The index of the first move on the way to the subtree.
    first_move: usize,
    board: Board,
    mv: Move,
}

impl Subtree {
    fn children(self) -> impl Iterator<Item = Self> {
        let first_move = self.first_move;
        let board = self.board.after(self.mv);
        in_coordinate_order(&board).into_iter().map(move |mv| Self { first_move, board, mv })
    }
}

impl Perft<'_> {
    /// The shard's count below each legal move, for a depth of 1 or more.
    pub fn divide<T: Countable>(
        &self,
        position: &Position,
        depth: u8,
        progress: Progress,
    ) -> Vec<(Move, T)> {
        let board = position.board();
        let moves = in_coordinate_order(board);
        let counts = Mutex::new(vec![T::default(); moves.len()]);
        let add = |first_move: usize, count| {
            let sum = &mut lock(&counts)[first_move];
            *sum = sum.plus(count);
        };
        if self.bytes > 0 && depth >= FIRST_TRANSPOSITION + T::LAST_PLIES {
            self.merge_subtrees(board, depth, progress, add);
        } else {
            self.walk_subtrees(board, depth, progress, add);
        }
        moves.into_iter().zip(unlocked(counts)).collect()
    }

    /// Gives `add` each subtree's first move and count, counting transpositions once.
    fn merge_subtrees<T: Countable>(
        &self,
        board: &Board,
        depth: u8,
        progress: Progress,
        add: impl Fn(usize, T),
    ) {
        let split = if self.shard == Shard::WHOLE { 1 } else { split_ply(depth) };
        let number = self.number_of_subtrees(board, split);
        let mut subtrees = self.subtrees(board, split);
        let counter = MergingCounter::new(self);
        loop {
            let mut first_moves = Vec::new();
            let mut keys = Vec::new();
            for subtree in subtrees.by_ref().take(counter.most_roots(depth)) {
                first_moves.push(subtree.first_move);
                keys.push(Chessbyte::of(&subtree.board.after(subtree.mv)));
            }
            if keys.is_empty() {
                return;
            }
            let counts = counter.counts(&keys, depth - split, progress.part(keys.len(), number));
            for (first_move, count) in first_moves.into_iter().zip(counts) {
                add(first_move, count);
            }
        }
    }

    /// Gives `add` each subtree's first move and count, walking down every path.
    fn walk_subtrees<T: Countable>(
        &self,
        board: &Board,
        depth: u8,
        progress: Progress,
        add: impl Fn(usize, T) + Sync,
    ) {
        let split = split_ply(depth);
        let number = self.number_of_subtrees(board, split);
        let subtrees = self.subtrees(board, split);
        ThreadPool::new(self.threads).share_out(subtrees, |(), subtree| {
            let Subtree { first_move, board, mv } = subtree;
            let count = match depth - split {
                0 => T::of_move(&board, mv),
                rest => self.count(&board.after(mv), rest),
            };
            add(first_move, count);
            progress.part(1, number).finish();
        });
    }

    /// This shard's subtrees, `plies` moves deep.
    fn subtrees(&self, &board: &Board, plies: u8) -> impl Iterator<Item = Subtree> + Send {
        let first_moves = in_coordinate_order(&board).into_iter().enumerate();
        let mut subtrees: Box<dyn Iterator<Item = Subtree> + Send> =
            Box::new(first_moves.map(move |(first_move, mv)| Subtree { first_move, board, mv }));
        for _ in 1..plies {
            subtrees = Box::new(subtrees.flat_map(Subtree::children));
        }
        subtrees.skip(self.shard.index).step_by(self.shard.of.get())
    }

    fn number_of_subtrees(&self, board: &Board, plies: u8) -> usize {
        let in_all_shards = self.count::<u128>(board, plies) as usize;
        in_all_shards.saturating_sub(self.shard.index).div_ceil(self.shard.of.get())
    }
}

/// The ply at which a count is cut into subtrees. Shards of every release must be cut here.
fn split_ply(depth: u8) -> u8 {
    (depth / 2).clamp(1, 3)
}

/// The legal moves in an order that does not depend on the generator, so that shards from any build
/// add up.
fn in_coordinate_order(board: &Board) -> MoveList {
    let mut moves = board.moves();
    moves.sort_by_key(|mv| (mv.from(), mv.to(), mv.promotion()));
    moves
}
