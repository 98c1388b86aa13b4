//! Static exchange evaluation: what a move wins if both sides keep taking on its square, smallest
//! man first.

use crate::rules::{Bitboard, Board, Move, Role};

/// Rough centipawns. A king is never taken, so its worth is never counted.
#[inline]
pub const fn worth(role: Role) -> i32 {
    const WORTH: &[i32; 6] = &[100, 325, 325, 500, 975, 0];
    WORTH[role as usize]
}

/// Whether the move wins at least `margin` centipawns. Pins are not considered.
#[inline(always)]
pub fn wins_at_least(board: &Board, mv: Move, margin: i32) -> bool {
    let gain = board.victim(mv).map_or(0, worth) + worth(mv.arriving()) - worth(mv.role());
    // How far the side that has just moved is ahead of what it needs, if nothing is taken back.
    let mut surplus = gain - margin;
    if surplus < 0 {
        return false;
    }
    // The side that has just moved to the square, and its man that stands there.
    let mut side = board.turn;
    let mut exposed = mv.arriving();
    let mut occupied = board.occupied() - Bitboard::of(mv.from());
    while surplus < worth(exposed) {
        let takers = board.attackers(!side, mv.to(), occupied) & occupied;
        let Some(role) = Role::ALL.into_iter().find(|&role| takers.meets(board.role(role))) else {
            break;
        };
        occupied ^= (takers & board.role(role)).only_first();
        if role == Role::King && board.attackers(side, mv.to(), occupied).meets(occupied) {
            break;
        }
        surplus = worth(exposed) - surplus - 1;
        side = !side;
        exposed = role;
    }
    side == board.turn
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::position;

    #[test]
    fn exchanges_come_out_as_counted_by_reasoning() {
        for (fen, san, gain) in [
            ("4k3/8/8/4p3/8/8/8/K3R3 w - -", "Rxe5", 100),
            ("4k3/8/3p4/4p3/8/8/8/K3R3 w - -", "Rxe5", 100 - 500),
            // The rook behind takes back through the first.
            ("k3r3/8/8/4p3/8/8/4R3/K3R3 w - -", "Rxe5", 100),
            // The king cannot take a defended man, but can take a loose one.
            ("8/8/5k2/4p3/8/8/4R3/K3R3 w - -", "Rxe5", 100),
            ("8/8/5k2/4p3/8/8/8/K3R3 w - -", "Rxe5", 100 - 500),
            ("4k3/8/3p4/4n3/8/5N2/8/K7 w - -", "Nxe5", 0),
            ("4k3/8/3p4/8/8/5N2/8/K3R3 b - -", "Kd7", 0),
            ("k7/8/3p4/8/8/5N2/8/K3R3 w - -", "Ne5", 100 - 325),
        ] {
            let position = position(fen);
            let mv = position.parse_move(san).unwrap();
            assert!(wins_at_least(position.board(), mv, gain), "{fen} {san}");
            assert!(!wins_at_least(position.board(), mv, gain + 1), "{fen} {san}");
        }
    }
}
