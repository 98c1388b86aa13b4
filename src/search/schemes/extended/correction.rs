//! How the search has differed from the static value in like positions.

use super::history::Score;
use super::steps::Steps;
use crate::rules::{Bitboard, Board, Color, Role};
use crate::support::Cpu;

const PLACE_BITS: u32 = 14;
/// So much of a score is a centipawn.
const GRAIN: i32 = 256;
const LIMIT: i32 = 64 * GRAIN;
const LIKENESSES: usize = 5;

/// Where a position is found under each likeness: the pawns, each side's pieces, the minor pieces
/// with the kings, and the last two moves. Unlike positions may share a place, at little cost.
pub struct Places([usize; LIKENESSES]);

impl Places {
    #[inline(always)]
    pub fn of(board: &Board, steps: &Steps, ply: usize) -> Self {
        let (white, pawns) = (board.side(Color::White), board.role(Role::Pawn));
        let minors = board.role(Role::Knight) | board.role(Role::Bishop) | board.role(Role::King);
        let place = |first: Bitboard, second| first.place_with(second, PLACE_BITS);
        let pieces = |color| {
            let own = board.side(color) - pawns;
            place(
                own,
                Bitboard(
                    (own & board.straight_sliders()).0
                        ^ (own & board.diagonal_sliders()).0.rotate_left(29),
                ),
            )
        };
        let played = |back| Bitboard(steps.before(ply, back).played.index() as u64);
        let places = [
            place(pawns, pawns & white),
            pieces(Color::White),
            pieces(Color::Black),
            place(minors, minors & white),
            place(played(1), played(2)),
        ];
        Self(places.map(|place| 2 * place + board.turn as usize))
    }
}

pub struct Corrections(Box<[[Score<LIMIT>; 2 << PLACE_BITS]]>);

impl Default for Corrections {
    fn default() -> Self {
        Self(vec![[Score::default(); 2 << PLACE_BITS]; LIKENESSES].into())
    }
}

impl Corrections {
    #[inline(always)]
    pub fn prefetch(&self, places: &Places) {
        for likeness in 0..LIKENESSES {
            Cpu::prefetch(&self.0[likeness][places.0[likeness]]);
        }
    }

    /// In centipawns, to the mover. Each score counts for so many sixteenths.
    #[inline]
    pub fn at(&self, places: &Places, weight: i32) -> i32 {
        let mut sum = 0;
        for likeness in 0..LIKENESSES {
            sum += self.0[likeness][places.0[likeness]].get();
        }
        sum * weight / (16 * GRAIN)
    }

    /// `error` grows with what a search found, less the corrected value.
    #[inline(always)]
    pub fn learn(&mut self, places: &Places, error: i32) {
        let bonus = error.clamp(-LIMIT / 4, LIMIT / 4);
        for (scores, place) in self.0.iter_mut().zip(places.0) {
            scores[place].nudge(bonus);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::position;

    #[test]
    fn a_steady_error_is_learnt_and_carries_over_in_part_to_like_positions() {
        let places = |fen| Places::of(position(fen).board(), &Steps::default(), 0);
        let (mut corrections, seen) =
            (Corrections::default(), places("r3k3/5p2/8/8/8/8/4P3/2B1K3 w - -"));
        for _ in 0..200 {
            corrections.learn(&seen, 8 * (50 - corrections.at(&seen, 16)));
        }
        assert!((42..=50).contains(&corrections.at(&seen, 16)));
        // One likeness of the five is gone.
        assert!(
            (33..=40).contains(&corrections.at(&places("r3k3/5p2/8/8/8/4P3/8/2B1K3 w - -"), 16))
        );
        assert_eq!(corrections.at(&places("r3k3/5p2/8/8/8/8/4P3/2B1K3 b - -"), 16), 0);
    }
}
