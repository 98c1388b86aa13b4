//! One move from every position of a plane at once.
//!
//! A [plane](super::layout) is 64 rows that differ only in the word man's square. A set of its
//! positions is 64 words, so a move of any man is a short loop that the compiler turns into vectors.

use super::layout::{TableLayout, Transition};
use crate::rules::{Bitboard, Color, Role, Square, possibilities};

/// A word for each square of the word man. Where there is no such man, only the first is used.
pub type Words = [Bitboard; 64];

const STRAIGHT: [(i8, i8); 4] = [(1, 0), (-1, 0), (0, 1), (0, -1)];
const DIAGONAL: [(i8, i8); 4] = [(1, 1), (-1, 1), (1, -1), (-1, -1)];

/// Adds to `reach` the positions that have a move of the word man or the bit man to one of the
/// `targets`, which are legal positions of the same plane. The other men are on `occupied`.
#[inline(always)]
pub fn reach_within(
    layout: &TableLayout,
    mover: Color,
    occupied: Bitboard,
    targets: &[Bitboard],
    reach: &mut Words,
) {
    let (Some(word_man), Some(targets)) = (layout.word_man(), targets.first_chunk()) else {
        if let Some(bit_man) = layout.bit_man
            && bit_man.color == mover
        {
            reach[0] |= possibilities::of_all(bit_man.role, targets[0], occupied);
        }
        return;
    };
    if word_man.color == mover {
        move_word_man(word_man.role, occupied, targets, reach);
    }
    if let Some(bit_man) = layout.bit_man
        && bit_man.color == mover
    {
        // With the role a constant, the loop is straight code.
        match bit_man.role {
            Role::Knight => move_bit_man(Role::Knight, occupied, targets, reach),
            Role::King => move_bit_man(Role::King, occupied, targets, reach),
            role => {
                if role != Role::Bishop {
                    move_bit_man(Role::Rook, occupied, targets, reach);
                }
                if role != Role::Rook {
                    move_bit_man(Role::Bishop, occupied, targets, reach);
                }
            }
        }
    }
}

/// Adds to `reach` the positions from which another man's move leads to one of the `targets`, which
/// are in the plane where the transition ends.
#[inline(always)]
pub fn reach_by(transition: Transition, targets: &[Bitboard], reach: &mut Words) {
    let Transition { symmetry, barred, .. } = transition;
    let Some(mut targets) = targets.first_chunk::<64>() else {
        reach[0] |= symmetry.undo(targets[0]) - barred;
        return;
    };
    let turned;
    if !symmetry.is_none() {
        turned = symmetry.undo_all(targets);
        targets = &turned;
    }
    for (square, (reach, &targets)) in reach.iter_mut().zip(targets).enumerate() {
        *reach |= Bitboard::all_if(barred.0 >> square & 1 == 0) & (targets - barred);
    }
}

#[inline(always)]
fn move_bit_man(role: Role, occupied: Bitboard, targets: &Words, reach: &mut Words) {
    for (square, (reach, &targets)) in reach.iter_mut().zip(targets).enumerate() {
        *reach |= possibilities::of_all(role, targets, occupied | Bitboard(1 << square));
    }
}

#[inline(always)]
fn move_word_man(role: Role, occupied: Bitboard, targets: &Words, reach: &mut Words) {
    if matches!(role, Role::King | Role::Knight) {
        for (from, reach) in Square::all().zip(reach) {
            for to in possibilities::of(role, from, occupied) {
                *reach |= targets[to.index()];
            }
        }
        return;
    }
    // A slider goes on past a square only if no man stands there, the bit man included.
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

/// Sweeps the board in one direction, carrying along the targets that a slider can reach behind it.
#[inline(always)]
fn slide_one_way((right, up): (i8, i8), passable: &Words, targets: &Words, reach: &mut Words) {
    let mut behind = [Bitboard::EMPTY; 64];
    for rank in (0..8).map(|rank| if up < 0 { 7 - rank } else { rank }) {
        for file in (0..8).map(|file| if right < 0 { 7 - file } else { file }) {
            if (0..8).contains(&(file - right)) && (0..8).contains(&(rank - up)) {
                let here = (8 * rank + file) as usize;
                let previous = (8 * (rank - up) + file - right) as usize;
                behind[here] = targets[previous] | (behind[previous] & passable[previous]);
                reach[here] |= behind[here];
            }
        }
    }
}
