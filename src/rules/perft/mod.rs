//! Counting move paths: the standard test of a move generator.

mod counter;
mod table;

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};

pub use counter::PerftCounter;
pub(crate) use table::PerftTable;

use super::{Board, Move, MoveList, Position};
use crate::support::Cpu;
use crate::support::crew::Crew;

/// The deepest count. Only a position with next to no moves could finish one so deep.
pub(crate) const MAX_DEPTH: u8 = 64;

/// Up to this depth a count fits 64 bits even with the most moves a position can have.
const NARROW_DEPTH: u8 = 7;

/// A count of this depth takes a few milliseconds, so it need not listen for a stop.
const UNWATCHED_DEPTH: u8 = 4;

/// Counts the move paths of a given length from a position, on one thread.
///
/// ```
/// use chessbyte::{Position, perft};
///
/// assert_eq!(perft(&Position::start(), 4), 197_281);
/// ```
pub fn perft(position: &Position, depth: u8) -> u128 {
    Perft::default().count(position, depth)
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

/// The means of counting.
#[derive(Clone, Copy)]
pub(crate) struct Perft<'a> {
    pub cpu: Cpu,
    pub table: Option<&'a PerftTable>,
    pub threads: usize,
    pub shard: Shard,
    /// Once this says so, counting ends within milliseconds and the counts mean nothing.
    pub is_stopped: Option<&'a (dyn Fn() -> bool + Sync)>,
}

impl Default for Perft<'_> {
    fn default() -> Self {
        Self { cpu: Cpu::detect(), table: None, threads: 1, shard: Shard::WHOLE, is_stopped: None }
    }
}

/// A subtree to count, and the first move on the way to it.
struct Task {
    first_move: usize,
    position: Position,
}

impl Perft<'_> {
    /// The count on this thread, whatever the shard. It saturates rather than wraps.
    pub fn count(&self, position: &Position, depth: u8) -> u128 {
        match self.table {
            Some(table) if depth >= 2 => self.cpu.run(
                #[inline(always)]
                || {
                    table.remembered(&position.key(), depth, || {
                        self.count_afresh(position, depth, 2)
                    })
                },
            ),
            _ if self.is_stopped.is_some() => self.count_afresh(position, depth, UNWATCHED_DEPTH),
            _ => self.count_afresh(position, depth, NARROW_DEPTH),
        }
    }

    /// Up to the depth `bottom`, the count is left to plain boards.
    fn count_afresh(&self, position: &Position, depth: u8, bottom: u8) -> u128 {
        if self.is_stopped.is_some_and(|is_stopped| is_stopped()) {
            0
        } else if depth <= bottom {
            count_paths(self.cpu, position.board(), depth).into()
        } else {
            self.sum_children(position, depth)
        }
    }

    /// All the children's slots are asked for before any is read, so that the waits overlap.
    fn sum_children(&self, position: &Position, depth: u8) -> u128 {
        let mut children = Vec::with_capacity(64);
        self.cpu.run(
            #[inline(always)]
            || {
                for mv in position.board().moves() {
                    let child = position.after(mv);
                    self.table.inspect(|table| table.prefetch(&child.chessbyte(), depth - 1));
                    children.push(child);
                }
            },
        );
        children.iter().fold(0, |sum, child| self.count(child, depth - 1).saturating_add(sum))
    }

    /// The shard's count below each legal move, for a depth of 1 or more.
    ///
    /// `progress` hears how many of how many parts are done.
    pub fn divide(
        &self,
        position: &Position,
        depth: u8,
        progress: impl Fn(usize, usize) + Sync,
    ) -> Vec<(Move, u128)> {
        let moves = in_coordinate_order(position);
        let split = (depth / 2).clamp(1, 3);
        let tasks = self.tasks(position, &moves, split);
        let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let work = || {
            let mut counts = vec![0u128; moves.len()];
            while let Some(task) = tasks.get(next.fetch_add(1, Ordering::Relaxed)) {
                let count = self.count(&task.position, depth - split);
                counts[task.first_move] = counts[task.first_move].saturating_add(count);
                progress(done.fetch_add(1, Ordering::Relaxed) + 1, tasks.len());
            }
            counts
        };
        let crew = Crew::of(self.threads);
        let (own, mut shares) = crew.share(vec![work; crew.size() - 1], work);
        shares.push(own);
        let total =
            |index: usize| shares.iter().fold(0, |sum, counts| counts[index].saturating_add(sum));
        moves.iter().enumerate().map(|(index, &mv)| (mv, total(index))).collect()
    }

    /// This shard's positions `plies` moves deep.
    fn tasks(&self, position: &Position, moves: &[Move], plies: u8) -> Vec<Task> {
        let first = |(first_move, &mv)| Task { first_move, position: position.after(mv) };
        let mut tasks: Vec<_> = moves.iter().enumerate().map(first).collect();
        for _ in 1..plies {
            let deeper = |Task { first_move, position }| {
                let moves = in_coordinate_order(&position).into_iter();
                moves.map(move |mv| Task { first_move, position: position.after(mv) })
            };
            tasks = tasks.into_iter().flat_map(deeper).collect();
        }
        tasks.into_iter().skip(self.shard.index).step_by(self.shard.of.get()).collect()
    }
}

/// The sum of a divided count.
pub(crate) fn total(counts: &[(Move, u128)]) -> u128 {
    counts.iter().fold(0, |sum, (_, count)| count.saturating_add(sum))
}

/// An order that does not depend on the generator, so that shards from any build add up.
fn in_coordinate_order(position: &Position) -> MoveList {
    let mut moves = position.board().moves();
    moves.sort_by_key(|mv| (mv.from(), mv.to(), mv.promotion()));
    moves
}

fn count_paths(cpu: Cpu, board: &Board, depth: u8) -> u64 {
    match depth {
        0 => 1,
        1 => board.count_moves().into(),
        2 => board.count_two_plies(cpu),
        _ => board.moves().iter().map(|&mv| count_paths(cpu, &board.after(mv), depth - 1)).sum(),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{KIWIPETE, games, position, seeded};

    fn total(perft: Perft, position: &Position, depth: u8) -> u128 {
        super::total(&perft.divide(position, depth, |_, _| {}))
    }

    #[test]
    fn threads_tables_and_shards_keep_the_published_count() {
        let (kiwipete, expected) = (position(KIWIPETE), 4_085_603);
        let table = PerftTable::new(1).unwrap();
        let both = Perft { table: Some(&table), threads: 3, ..Perft::default() };
        assert_eq!(total(both, &kiwipete, 4), expected);

        let of = NonZeroUsize::new(7).unwrap();
        let shards = (0..7).map(|index| Perft { shard: Shard { index, of }, ..Perft::default() });
        assert_eq!(shards.map(|perft| total(perft, &kiwipete, 4)).sum::<u128>(), expected);
    }

    #[test]
    fn counts_past_64_bits_do_not_wrap() {
        // Bare kings, counted independently by walking pairs of squares.
        let mut ways = std::collections::HashMap::from([((0i32, 0i32, 7i32, 7i32), 1u128)]);
        for _ in 0..30 {
            let mut next = std::collections::HashMap::new();
            for (&(file, rank, other_file, other_rank), &count) in &ways {
                for step in (0..9).filter(|&step| step != 4) {
                    let (file, rank) = (file + step % 3 - 1, rank + step / 3 - 1);
                    let apart = (file - other_file).abs().max((rank - other_rank).abs()) > 1;
                    if apart && (0..8).contains(&file) && (0..8).contains(&rank) {
                        *next.entry((other_file, other_rank, file, rank)).or_default() += count;
                    }
                }
            }
            ways = next;
        }
        let expected: u128 = ways.values().sum();
        assert!(expected > u128::from(u64::MAX));
        let table = PerftTable::new(64).unwrap();
        let perft = Perft { table: Some(&table), ..Perft::default() };
        assert_eq!(perft.count(&position("7k/8/8/8/8/8/8/K7 w - -"), 30), expected);
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn the_last_ply_counts_the_moves_that_would_be_listed(game in games(60)) {
            let root = game.position();
            let listed = root.legal_moves().flat_map(|mv| {
                let next = root.after(mv);
                next.legal_moves().map(move |reply| next.after(reply).legal_moves().len())
            });
            let listed = listed.sum::<usize>() as u128;
            for cpu in Cpu::all() {
                prop_assert_eq!(Perft { cpu, ..Perft::default() }.count(root, 3), listed);
            }
        }
    }
}
