//! Moves waiting their turn.

use arrayvec::ArrayVec;

use crate::rules::{Board, MAX_MOVES, Move, Scope};

/// How many moves a vector register holds.
const LANES: usize = 8;

/// Moves with priorities, each packed in one number so that finding the best is a plain maximum.
#[derive(Default)]
pub struct Queue(ArrayVec<i32, MAX_MOVES>);

impl Queue {
    #[inline]
    pub fn push(&mut self, mv: Move, priority: i16) {
        self.0.push(i32::from(priority) << 16 | i32::from(mv.bits()));
    }

    /// Adds the moves of a scope that holds no quiet ones.
    #[inline(always)]
    pub fn add_captures(&mut self, board: &Board, scope: Scope) {
        self.add(board, scope, |mv| capture_priority(board, mv));
    }

    /// Adds the moves of a scope.
    #[inline(always)]
    pub fn add(&mut self, board: &Board, scope: Scope, priority: impl Fn(Move) -> i16) {
        board.for_each_listed_move(
            scope,
            #[inline(always)]
            |mv| self.push(mv, priority(mv)),
        );
    }

    #[inline(always)]
    pub fn retain(&mut self, is_kept: impl Fn(Move) -> bool) {
        // Every move is copied, so that there is no branch to guess.
        let mut kept = 0;
        for index in 0..self.0.len() {
            self.0[kept] = self.0[index];
            kept += usize::from(Move::from_bits(self.0[index] as u16).is_some_and(&is_kept));
        }
        self.0.truncate(kept);
    }

    #[inline]
    pub fn pop_any(&mut self) -> Option<Move> {
        Move::from_bits(self.0.pop()? as u16)
    }

    #[inline(always)]
    pub fn pop_best(&mut self) -> Option<Move> {
        let last = self.0.pop()?;
        let best = if self.0.len() < LANES {
            swap_for_greatest(&mut self.0, last)
        } else {
            swap_for_greatest_in_lanes(&mut self.0, last)
        };
        Move::from_bits(best as u16)
    }
}

/// Takes the greatest of the numbers and `spare`, and leaves the others in the list.
#[inline(always)]
fn swap_for_greatest(numbers: &mut [i32], spare: i32) -> i32 {
    let mut greatest = spare;
    for number in numbers {
        let lesser = greatest.min(*number);
        greatest = greatest.max(*number);
        *number = lesser;
    }
    greatest
}

/// As [`swap_for_greatest`], a vector at a time. The last vector overlaps the one before it.
#[inline(always)]
fn swap_for_greatest_in_lanes(numbers: &mut [i32], spare: i32) -> i32 {
    let mut last = *numbers.last_chunk::<LANES>().unwrap_or(&[spare; LANES]);
    let mut lanes = last;
    for vector in numbers.as_chunks::<LANES>().0 {
        for lane in 0..LANES {
            lanes[lane] = lanes[lane].max(vector[lane]);
        }
    }
    let greatest = lanes.into_iter().fold(spare, i32::max);
    let replace = |vector: &mut [i32; LANES]| {
        for number in vector {
            *number = if *number == greatest { spare } else { *number };
        }
    };
    for vector in numbers.as_chunks_mut().0 {
        replace(vector);
    }
    replace(&mut last);
    if let Some(end) = numbers.last_chunk_mut() {
        *end = last;
    }
    greatest
}

/// MVV-LVA: the largest victim first, taken by the smallest man. A quiet move has 0.
#[inline(always)]
pub fn capture_priority(board: &Board, mv: Move) -> i16 {
    let victim = board.victim(mv).map_or(0, |role| 16 * (role as i16 + 1) - mv.role() as i16);
    victim + mv.promotion().map_or(0, |role| 12 * role as i16)
}

#[cfg(test)]
mod tests {
    use std::cmp::Reverse;

    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{games, seeded};

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn the_legal_moves_come_out_best_first(game in games(100), salt: u16) {
            // Few priorities, so that many are equal.
            let priority = |mv: Move| (mv.bits().wrapping_mul(salt) % 7) as i16 - 3;
            for board in game.positions().iter().map(|position| position.board()) {
                let mut expected = board.moves().to_vec();
                expected.sort_by_key(|&mv| Reverse((priority(mv), mv.bits())));
                let mut queue = Queue::default();
                queue.add(board, Scope::All, priority);
                let popped: Vec<_> = std::iter::from_fn(|| queue.pop_best()).collect();
                prop_assert_eq!(popped, expected);
            }
        }
    }
}
