//! Exact distances to mate for up to four men, computed on demand by working back from the mates.
//!
//! A table holds one [`Slice`]: the pawns, and any king and rook that may castle, stand still, and
//! the other men stand anywhere. A capture, a pawn move or the loss of a right leaves the slice for
//! good, so the tables it leads to can be finished first, and only reachable ones are ever made.

mod retrograde;
mod slice;

use rustc_hash::FxHashMap;
use slice::Slice;

use super::budget::{Budget, Exhausted};
use super::claim::{Claim, Proof, Rank, State};
use crate::rules::{Board, Color};

pub const MOST_MEN: u32 = 4;

/// The plies to mate with best play: odd if the mover gives it, even if it is mated. None is a draw.
pub type Distance = Option<u8>;

/// The table that a position needs has not been made yet.
struct Missing(Slice);

#[derive(Default)]
pub struct Tables {
    /// One more than the distance, and 0 for a draw.
    solved: FxHashMap<Slice, Vec<u8>>,
}

impl Tables {
    /// The winner and the plies to mate, or None for a draw.
    pub fn solve(
        &mut self,
        board: &Board,
        budget: &Budget,
    ) -> Result<Option<(Color, Rank)>, Exhausted> {
        loop {
            match self.probe(board) {
                Ok(distance) => {
                    return Ok(distance.map(|plies| {
                        (if plies % 2 == 1 { board.turn } else { !board.turn }, plies.into())
                    }));
                }
                Err(Missing(slice)) => self.build(slice, budget)?,
            }
        }
    }

    /// Whether the position can be answered with no more work.
    pub fn has(&self, board: &Board) -> bool {
        board.occupied().len() <= MOST_MEN && self.probe(board).is_ok()
    }

    pub fn count(&self) -> usize {
        self.solved.len()
    }

    pub fn positions(&self) -> usize {
        self.solved.values().map(Vec::len).sum()
    }

    fn probe(&self, board: &Board) -> Result<Distance, Missing> {
        // No table has a place for the right to take en passant, so such a position looks one ply on.
        if !board.en_passant_capturers(board.turn).is_empty() {
            let mut best = Some(0);
            for mv in board.moves() {
                best = better(best, self.probe(&board.after(mv))?.map(|plies| plies + 1));
            }
            return Ok(best);
        }
        let (slice, index) = Slice::locate(board);
        Ok(self.solved.get(&slice).ok_or(Missing(slice))?[index].checked_sub(1))
    }
}

/// The mover's choice: the quickest win, or else a draw, or else the slowest loss.
fn better(first: Distance, second: Distance) -> Distance {
    let worth = |distance: &Distance| {
        distance.map_or(0, |plies| {
            if plies % 2 == 1 { 256 - i32::from(plies) } else { i32::from(plies) - 256 }
        })
    };
    std::cmp::max_by_key(first, second, worth)
}

/// The tables, with the means to make more.
pub struct Endgames<'a> {
    pub tables: &'a mut Tables,
    pub budget: &'a Budget,
}

impl Proof for Endgames<'_> {
    fn rank(&mut self, claim: Claim, state: &State) -> Result<Option<Rank>, Exhausted> {
        let (winner, plies) = self.tables.solve(state.position.board(), self.budget)?.unzip();
        Ok(claim
            .accepts(winner)
            .then(|| plies.filter(|_| matches!(claim, Claim::Wins(_))).unwrap_or(0)))
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::rules::testing::position;

    #[test]
    fn the_longest_mates_are_the_published_ones() {
        for (fen, moves) in [
            ("k7/8/8/8/8/8/8/KQ6 w - -", 10),
            ("k7/8/8/8/8/8/8/KR6 w - -", 16),
            ("k7/8/8/8/8/8/8/KB6 w - -", 0),
        ] {
            let (mut tables, board) = (Tables::default(), *position(fen).board());
            tables.solve(&board, &Budget::new(Duration::MAX, 100)).unwrap();
            let distances = tables.solved[&Slice::locate(&board).0]
                .iter()
                .filter(|&&entry| entry != retrograde::ILLEGAL);
            assert_eq!(distances.max().unwrap() / 2, moves, "{fen}");
        }
    }
}
