//! Where a man would have to go, or to leave, to give check.

use crate::rules::{Bitboard, Board, Move, MoveSet, Role, possibilities};

/// The checks of the side to move. Those by castling, by promotion and through the pawn taken en
/// passant are left out.
#[derive(Clone, Copy)]
pub struct Checks(MoveSet);

impl Default for Checks {
    fn default() -> Self {
        Self::NONE
    }
}

impl Checks {
    pub const NONE: Self = Self(MoveSet { targets: [Bitboard::EMPTY; 6], movers: Bitboard::EMPTY });

    #[inline(always)]
    pub fn of(board: &Board) -> Self {
        let king = board.king(!board.turn);
        let aligned = (possibilities::straight_lines(king) & board.straight_sliders())
            | (possibilities::diagonal_lines(king) & board.diagonal_sliders());
        let mut screens = Bitboard::EMPTY;
        for slider in aligned & board.side(board.turn) {
            let between = possibilities::between(king, slider) & board.occupied();
            screens |= between & Bitboard::all_if(!between.has_several());
        }
        Self(MoveSet {
            targets: board.checking_squares(),
            movers: screens & board.side(board.turn),
        })
    }

    /// The moves that [`Self::include`] accepts, as a set for the generator.
    #[inline]
    pub const fn moves(self) -> MoveSet {
        self.0
    }

    /// The squares from which a man of this role would give check.
    #[inline]
    pub fn by(&self, role: Role) -> Bitboard {
        self.0.targets[role as usize]
    }

    /// The men that stand alone between a slider of their own and the enemy king.
    #[inline]
    pub const fn screens(&self) -> Bitboard {
        self.0.movers
    }

    /// Whether a move may give check. A screen that moves along its line is included, though it
    /// uncovers nothing.
    #[inline]
    pub fn include(&self, mv: Move) -> bool {
        self.0.has(mv)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::position;

    #[test]
    fn direct_and_uncovered_checks_are_included() {
        let position = position("3k4/8/8/8/8/8/3N4/1B1RK3 w - -");
        let checks = Checks::of(position.board());
        let includes = |san| checks.include(position.parse_move(san).unwrap());
        assert!(includes("Nb3+"));
        assert!(!includes("Bf5"));
        assert!(!includes("Rc1"));
    }
}
