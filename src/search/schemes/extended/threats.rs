//! What the opponent attacks, and how that makes a quiet move more or less urgent.

use crate::rules::{Bitboard, Board, Move, Role, possibilities};
use crate::search::general::ordering::Checks;

/// By role: what saving a man from a lesser one adds to a move's priority.
const RESCUE: [i16; 6] = [0, 4_000, 4_000, 6_000, 8_000, 0];
const SAFE_CHECK: i16 = 5_000;
const UNCOVERED_CHECK: i16 = 8_000;

#[derive(Clone, Copy, Default)]
pub struct Threats {
    /// By role: the squares on which an enemy of less worth would attack it.
    from_below: [Bitboard; 6],
    /// Every square that the opponent attacks.
    pub all: Bitboard,
}

impl Threats {
    /// The threats against the side to move.
    #[inline(always)]
    pub fn of(board: &Board) -> Self {
        let them = !board.turn;
        let occupied = board.occupied();
        let by_pawns = possibilities::pawn_captures(them, board.men(them, Role::Pawn));
        let by_minors = by_pawns | attacks(board, Role::Knight) | attacks(board, Role::Bishop);
        let by_rooks = by_minors | attacks(board, Role::Rook);
        let by_king = possibilities::of(Role::King, board.king(them), occupied);
        Self {
            from_below: [Bitboard::EMPTY, by_pawns, by_pawns, by_minors, by_rooks, Bitboard::EMPTY],
            all: by_rooks | attacks(board, Role::Queen) | by_king,
        }
    }

    /// Whether a man of the side to move is attacked by one of less worth.
    #[inline]
    pub fn are_pressing(&self, board: &Board) -> bool {
        let at_risk = |role| board.role(role) & self.from_below[role as usize];
        (at_risk(Role::Knight) | at_risk(Role::Bishop) | at_risk(Role::Rook) | at_risk(Role::Queen))
            .meets(board.side(board.turn))
    }

    #[inline(always)]
    pub fn urgency(&self, checks: &Checks) -> Urgency {
        let mut safe_checks = [Bitboard::EMPTY; 6];
        for role in Role::ALL {
            safe_checks[role as usize] = checks.by(role) - self.all;
        }
        Urgency { from_below: self.from_below, safe_checks, screens: checks.screens() }
    }
}

/// What makes some of a node's quiet moves more urgent than others.
pub struct Urgency {
    from_below: [Bitboard; 6],
    /// By role.
    safe_checks: [Bitboard; 6],
    screens: Bitboard,
}

impl Urgency {
    /// Escapes and safe or uncovered checks come sooner, and steps into an attack later.
    #[inline(always)]
    pub fn of(&self, mv: Move) -> i16 {
        let role = mv.role() as usize;
        let exposed = |square| i16::from(self.from_below[role].has(square));
        RESCUE[role] * (exposed(mv.from()) - exposed(mv.to()))
            + SAFE_CHECK * i16::from(self.safe_checks[role].has(mv.to()))
            + UNCOVERED_CHECK * i16::from(self.screens.has(mv.from()))
    }
}

/// The squares that the opponent's men of one role attack.
#[inline]
fn attacks(board: &Board, role: Role) -> Bitboard {
    let mut squares = Bitboard::EMPTY;
    for from in board.men(!board.turn, role) {
        squares |= possibilities::of(role, from, board.occupied());
    }
    squares
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::position;

    #[test]
    fn escapes_and_safe_checks_are_urgent_and_steps_into_an_attack_are_not() {
        // The pawn on c6 attacks the knight, and b5.
        let position = position("6k1/8/2p5/3N4/8/8/8/R3KB2 w - -");
        let threats = Threats::of(position.board());
        let checks = Checks::of(position.board());
        let urgency = |san| threats.urgency(&checks).of(position.parse_move(san).unwrap());
        assert!(threats.are_pressing(position.board()));
        assert!(urgency("Nf6+") > urgency("Nc3") && urgency("Nc3") > 0 && urgency("Ra8+") > 0);
        assert!(urgency("Ra2") == 0 && urgency("Bb5") < 0);
    }
}
