//! A count that goes down every path.

use super::{Countable, Perft};
use crate::rules::{Board, Chessbyte, MAX_MOVES, MoveList, Scope};
use crate::support::Cpu;

/// A count of this depth takes a few milliseconds, so it need not listen for a stop.
const UNWATCHED_DEPTH: u8 = 4;

/// So many positions are gathered before their last plies are counted.
const ENOUGH: usize = 256;

impl Perft<'_> {
    /// The count for 1 ply or more on this thread, whatever the shard.
    pub(super) fn count<T: Countable>(&self, board: &Board, depth: u8) -> T {
        if depth <= T::LAST_PLIES {
            T::of_last_plies(self.cpu, board, depth)
        } else if depth >= UNWATCHED_DEPTH && self.is_stopped.is_some_and(|is_stopped| is_stopped())
        {
            T::default()
        } else if depth <= T::LAST_PLIES + 2 && T::gains_by_gathering(self.cpu, board) {
            self.count_gathered(board, depth - T::LAST_PLIES)
        } else {
            T::sum(board.moves().iter().map(|&mv| self.count(&board.after(mv), depth - 1)))
        }
    }

    /// The count for 1 or 2 plies and then the last.
    fn count_gathered<T: Countable>(&self, board: &Board, plies: u8) -> T {
        let mut parents = vec![Chessbyte::of(board)];
        if plies == 2 {
            add_children(self.cpu, parents.remove(0), &mut parents);
        }
        let (mut keys, mut sum) = (Vec::with_capacity(ENOUGH + MAX_MOVES), T::default());
        while let Some(parent) = parents.pop() {
            add_children(self.cpu, parent, &mut keys);
            if keys.len() >= ENOUGH || parents.is_empty() {
                T::of_each(self.cpu, &keys, |count| sum = sum.plus(count));
                keys.clear();
            }
        }
        sum
    }
}

fn add_children(cpu: Cpu, key: Chessbyte, children: &mut Vec<Chessbyte>) {
    cpu.run(
        #[inline(always)]
        || {
            let (board, mut moves) = (key.board(), MoveList::new());
            board.for_each_move(Scope::All, |mv| moves.push(mv));
            for &mv in &moves {
                children.push(key.after(&board, mv, &board.after(mv)));
            }
        },
    );
}
