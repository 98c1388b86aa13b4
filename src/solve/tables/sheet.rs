//! One move from every position of a sheet at once.
//!
//! A *sheet* is 64 rows that differ only in the square of the last free man, the *runner*. A set of
//! its positions is 64 words, so a move of any man is a short loop that the compiler turns into vectors.

use super::slice::{Placing, Slice, Step};
use crate::rules::{Bitboard, Color, Role, Square, possibilities};

/// A word for each square of the runner. Where there is none, only the first is used.
pub type Words = [Bitboard; 64];

const STRAIGHT: [(i8, i8); 4] = [(1, 0), (-1, 0), (0, 1), (0, -1)];
const DIAGONAL: [(i8, i8); 4] = [(1, 1), (-1, 1), (1, -1), (-1, -1)];

pub struct Sheet<'a> {
    slice: &'a Slice,
    /// Of all the men but the runner and the rover.
    pub placing: Placing,
    mover: Color,
}

impl<'a> Sheet<'a> {
    #[inline(always)]
    pub fn new(slice: &'a Slice, number: usize, mover: Color) -> Self {
        Self { slice, placing: slice.sheet(number), mover }
    }

    /// Adds the positions that have a move of the runner or the rover to one of the `targets`,
    /// which are legal positions of the same sheet.
    #[inline(always)]
    pub fn reach_within(&self, targets: &[Bitboard], reach: &mut Words) {
        let occupied = self.placing.occupied;
        let Some((runner, targets)) = self.slice.runner().zip(targets.first_chunk()) else {
            return reach[0] |= self.slice.roved(self.mover, targets[0], occupied);
        };
        if runner.color == self.mover {
            run(runner.role, occupied, targets, reach);
        }
        // With the role a constant, the loop is straight code.
        match self.slice.rover.filter(|rover| rover.color == self.mover).map(|rover| rover.role) {
            Some(Role::Knight) => rove(Role::Knight, occupied, targets, reach),
            Some(Role::King) => rove(Role::King, occupied, targets, reach),
            Some(role) => {
                if role != Role::Bishop {
                    rove(Role::Rook, occupied, targets, reach);
                }
                if role != Role::Rook {
                    rove(Role::Bishop, occupied, targets, reach);
                }
            }
            None => {}
        }
    }
}

/// Adds the positions from which another man's step leads to one of the `targets` in its sheet.
#[inline(always)]
pub fn reach_by(Step { symmetry, barred, .. }: Step, targets: &[Bitboard], reach: &mut Words) {
    let Some(mut targets): Option<&Words> = targets.first_chunk() else {
        return reach[0] |= symmetry.undo(targets[0]) - barred;
    };
    let turned;
    if !symmetry.is_none() {
        turned = symmetry.undo_all(targets);
        targets = &turned;
    }
    for (runner, (reach, &targets)) in reach.iter_mut().zip(targets).enumerate() {
        *reach |= Bitboard::all_if(barred.0 >> runner & 1 == 0) & (targets - barred);
    }
}

#[inline(always)]
fn rove(role: Role, occupied: Bitboard, targets: &Words, reach: &mut Words) {
    for (runner, (reach, &targets)) in reach.iter_mut().zip(targets).enumerate() {
        *reach |= possibilities::of_all(role, targets, occupied | Bitboard(1 << runner));
    }
}

#[inline(always)]
fn run(role: Role, occupied: Bitboard, targets: &Words, reach: &mut Words) {
    if matches!(role, Role::King | Role::Knight) {
        for (from, reach) in Square::all().zip(reach) {
            possibilities::of(role, from, occupied).for_each(|to| *reach |= targets[to.index()]);
        }
        return;
    }
    // A slider goes on past a square only if no man stands there, the rover included.
    let mut passable = [Bitboard::EMPTY; 64];
    for (square, passable) in passable.iter_mut().enumerate() {
        *passable = Bitboard::all_if(occupied.0 >> square & 1 == 0) - Bitboard(1 << square);
    }
    if role != Role::Bishop {
        slide(STRAIGHT, &passable, targets, reach);
    }
    if role != Role::Rook {
        slide(DIAGONAL, &passable, targets, reach);
    }
}

#[inline(always)]
fn slide(directions: [(i8, i8); 4], passable: &Words, targets: &Words, reach: &mut Words) {
    let [first, second, third, fourth] = directions;
    slide_one_way(first, passable, targets, reach);
    slide_one_way(second, passable, targets, reach);
    slide_one_way(third, passable, targets, reach);
    slide_one_way(fourth, passable, targets, reach);
}

/// Each square hands on to the next what it is, and what lies behind it.
#[inline(always)]
fn slide_one_way((right, up): (i8, i8), passable: &Words, targets: &Words, reach: &mut Words) {
    let mut behind = [Bitboard::EMPTY; 64];
    for rank in (0..8).map(|rank| if up < 0 { 7 - rank } else { rank }) {
        for file in (0..8).map(|file| if right < 0 { 7 - file } else { file }) {
            if (0..8).contains(&(file - right)) && (0..8).contains(&(rank - up)) {
                let [here, last] =
                    [8 * rank + file, 8 * (rank - up) + file - right].map(|it| it as usize);
                behind[here] = targets[last] | (behind[last] & passable[last]);
                reach[here] |= behind[here];
            }
        }
    }
}
