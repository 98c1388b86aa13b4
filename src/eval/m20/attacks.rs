//! The squares that a side attacks. The program works them out after every move, so there is no loop
//! over the men here, and no branch.

use std::hint::black_box;

use crate::rules::{Bitboard, Board, Color, Role, possibilities};

/// The squares that a side bears on, whoever stands there.
#[inline(always)]
pub fn attacks(board: &Board, side: Color) -> Bitboard {
    attacks_among(board, side, board.occupied())
}

/// As [`attacks`], were `occupied` the men in the way.
#[inline(always)]
pub fn attacks_among(board: &Board, side: Color, occupied: Bitboard) -> Bitboard {
    let straight = board.straight_sliders() & board.side(side);
    let diagonal = board.diagonal_sliders() & board.side(side);
    slides(straight, diagonal, !occupied)
        | possibilities::pawn_captures(side, board.men(side, Role::Pawn))
        | possibilities::of_all(Role::Knight, board.men(side, Role::Knight), occupied)
        | possibilities::king(board.king(side))
}

/// The four lines through a square: rank, file, rising and falling. Each is a lane of a vector.
struct Lanes {
    /// How many bits make one step along the line, then two steps, and then four.
    shifts: [[u64; 4]; 3],
    /// The squares on which a step can end, towards the higher squares and towards the lower.
    landings_above: [u64; 4],
    landings_below: [u64; 4],
}

static LANES: Lanes = {
    let not_a = !Bitboard::file(0).0;
    let not_h = !Bitboard::file(7).0;
    Lanes {
        shifts: [[1, 8, 9, 7], [2, 16, 18, 14], [4, 32, 36, 28]],
        landings_above: [not_a, !0, not_a, not_h],
        landings_below: [not_h, !0, not_h, not_a],
    }
};

/// The squares that sliders bear on, by a Kogge-Stone fill each way along each line.
#[inline(always)]
fn slides(straight: Bitboard, diagonal: Bitboard, empty: Bitboard) -> Bitboard {
    // Unless both the numbers and the results are hidden from it, the compiler takes the lanes apart.
    let Lanes { shifts, landings_above, landings_below } = black_box(&LANES);
    let sliders = [straight.0, straight.0, diagonal.0, diagonal.0];
    let mut reached = [0; 4];
    for lane in 0..4 {
        let mut above = sliders[lane];
        let mut below = sliders[lane];
        let mut open_above = empty.0 & landings_above[lane];
        let mut open_below = empty.0 & landings_below[lane];
        for shift in shifts {
            above |= open_above & (above << shift[lane]);
            open_above &= open_above << shift[lane];
            below |= open_below & (below >> shift[lane]);
            open_below &= open_below >> shift[lane];
        }
        let step = shifts[0][lane];
        reached[lane] =
            ((above << step) & landings_above[lane]) | ((below >> step) & landings_below[lane]);
    }
    let [rank, file, rising, falling] = black_box(reached);
    Bitboard(rank | file | rising | falling)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{games, seeded};

    proptest! {
        #![proptest_config(seeded(50))]

        #[test]
        fn the_attacks_are_those_of_the_men_one_by_one(game in games(120)) {
            for board in game.positions().iter().map(|position| position.board()) {
                for side in Color::BOTH {
                    let one_by_one = board.attacked_by(side, Bitboard::FULL, board.occupied());
                    prop_assert_eq!(attacks(board, side), one_by_one);
                }
            }
        }
    }
}
