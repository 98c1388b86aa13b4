//! The correction history: how the search has differed from the static value in similar positions.

use super::history::HistoryScore;
use super::stack::SearchStack;
use crate::rules::{Bitboard, Board, Color, Role};
use crate::support::Cpu;

const KEY_BITS: u32 = 14;
/// The units of a score in one centipawn.
const GRAIN: i32 = 256;
const LIMIT: i32 = 64 * GRAIN;
const TABLES: usize = 5;

/// A position's index in each table: by the pawns, each side's pieces, the minor pieces with the
/// kings, and the last two moves. Different positions may collide, at little cost.
pub struct CorrectionKeys([usize; TABLES]);

impl CorrectionKeys {
    #[inline(always)]
    pub fn of(board: &Board, stack: &SearchStack, ply: usize) -> Self {
        let white = board.side(Color::White);
        let pawns = board.role(Role::Pawn);
        let minors = board.role(Role::Knight) | board.role(Role::Bishop) | board.role(Role::King);
        let hash = |first: Bitboard, second| first.place_with(second, KEY_BITS);
        let pieces = |color| {
            let own = board.side(color) - pawns;
            let straight = own & board.straight_sliders();
            let diagonal = own & board.diagonal_sliders();
            hash(own, Bitboard(straight.0 ^ diagonal.0.rotate_left(29)))
        };
        let played = |back| Bitboard(stack.before(ply, back).played.index() as u64);
        let keys = [
            hash(pawns, pawns & white),
            pieces(Color::White),
            pieces(Color::Black),
            hash(minors, minors & white),
            hash(played(1), played(2)),
        ];
        Self(keys.map(|key| 2 * key + board.turn as usize))
    }
}

pub struct CorrectionHistory(Box<[[HistoryScore<LIMIT>; 2 << KEY_BITS]]>);

impl Default for CorrectionHistory {
    fn default() -> Self {
        Self(vec![[HistoryScore::default(); 2 << KEY_BITS]; TABLES].into())
    }
}

impl CorrectionHistory {
    #[inline(always)]
    pub fn prefetch(&self, keys: &CorrectionKeys) {
        for table in 0..TABLES {
            Cpu::prefetch(&self.0[table][keys.0[table]]);
        }
    }

    /// The correction in centipawns, to the mover. Each score counts for `weight` sixteenths.
    #[inline]
    pub fn at(&self, keys: &CorrectionKeys, weight: i32) -> i32 {
        let mut sum = 0;
        for table in 0..TABLES {
            sum += self.0[table][keys.0[table]].get();
        }
        sum * weight / (16 * GRAIN)
    }

    /// `error` grows with what a search found, less the corrected value.
    #[inline(always)]
    pub fn learn(&mut self, keys: &CorrectionKeys, error: i32) {
        let bonus = error.clamp(-LIMIT / 4, LIMIT / 4);
        for (scores, key) in self.0.iter_mut().zip(keys.0) {
            scores[key].update(bonus);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::position;

    #[test]
    fn a_steady_error_is_learnt_and_carries_over_in_part_to_like_positions() {
        let keys = |fen| CorrectionKeys::of(position(fen).board(), &SearchStack::default(), 0);
        let mut corrections = CorrectionHistory::default();
        let seen = keys("r3k3/5p2/8/8/8/8/4P3/2B1K3 w - -");
        for _ in 0..200 {
            corrections.learn(&seen, 8 * (50 - corrections.at(&seen, 16)));
        }
        assert!((42..=50).contains(&corrections.at(&seen, 16)));
        // The pawns' key has changed, and the other four have not.
        assert!((33..=40).contains(&corrections.at(&keys("r3k3/5p2/8/8/8/4P3/8/2B1K3 w - -"), 16)));
        assert_eq!(corrections.at(&keys("r3k3/5p2/8/8/8/8/4P3/2B1K3 b - -"), 16), 0);
    }
}
