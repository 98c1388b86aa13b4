//! The paper's 271 propositions.

use super::{Atom, Ctl};
use crate::rules::{Color, Position};

pub const PROPOSITIONS: usize = 271;

/// Init fixes all but the last two, which the rules then decide.
const FIXED_BY_INIT: usize = 269;

pub(super) fn value(position: &Position, number: usize) -> bool {
    let record = position.setup().k_record();
    let turn = position.turn();
    let double_step = |side: Color| if side == turn { 0 } else { record[67] };
    // The digit that holds the proposition, and how many bits lie below it there.
    let (digit, below) = match number {
        0 => (record[64], 0),
        1..=256 => (record[(number - 1) / 4], (256 - number) % 4),
        257..=260 => (double_step(Color::White), 260 - number),
        261..=264 => (double_step(Color::Black), 264 - number),
        265..=268 => (record[65 + (number - 265) / 2], number % 2),
        _ => return turn as usize == number - FIXED_BY_INIT && position.has_move(),
    };
    digit >> below & 1 == 1
}

/// The proposition or its negation, whichever is true in the position.
pub fn literal(position: &Position, number: usize) -> Ctl {
    let atom = Ctl::Atom(Atom::Proposition(number));
    if value(position, number) { atom } else { !atom }
}

/// The paper's Init: the formula that describes a position.
pub fn init(position: &Position) -> Ctl {
    Ctl::And((0..FIXED_BY_INIT).map(|number| literal(position, number)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::position;

    #[test]
    fn the_propositions_follow_the_papers_numbering() {
        // Black to move; king 1 on e1, rook 3 on h1, pawn 6 on e4, rook 9 on a8, king 7 on e8;
        // White's double step on file 5; White may castle short (2) and Black long (1).
        let position = position("r3k3/8/8/8/4P3/8/8/4K2R b Kq e3");
        let true_ones: Vec<_> =
            (0..PROPOSITIONS).filter(|&number| value(&position, number)).collect();
        assert_eq!(
            true_ones,
            [0, 20, 31, 32, 114, 115, 225, 228, 242, 243, 244, 258, 260, 265, 268, 270]
        );
    }
}
