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
    let surplus = gain - margin;
    if surplus < 0 {
        return false;
    }
    surplus >= worth(mv.arriving()) || survives_recaptures(board, mv, surplus)
}

/// Whether the mover's surplus lasts through the captures on the move's square. One copy serves all
/// callers, which keeps the search in the processor's cache.
#[inline(never)]
fn survives_recaptures(board: &Board, mv: Move, mut surplus: i32) -> bool {
    // The side that has just moved to the square, and its man that stands there.
    let mut side = board.turn;
    let mut exposed = mv.arriving();
    let mut occupied = board.occupied() - Bitboard::of(mv.from());
    let mut attackers = board.all_attackers(mv.to(), occupied) & occupied;
    loop {
        let takers = attackers & board.side(!side);
        if takers.is_empty() {
            break;
        }
        let role = least_role(board, takers);
        surplus = worth(exposed) - surplus - 1;
        // A taker that gains enough even if it is taken ends the exchange, unless it is a king.
        if surplus >= worth(role) && role != Role::King {
            return side != board.turn;
        }
        occupied ^= (takers & board.role(role)).only_first();
        attackers = (attackers | board.sliding_attackers(mv.to(), occupied)) & occupied;
        if role == Role::King {
            return attackers.meets(board.side(side)) == (side == board.turn);
        }
        side = !side;
        exposed = role;
    }
    side == board.turn
}

/// The role of the least of these men.
#[inline(always)]
fn least_role(board: &Board, men: Bitboard) -> Role {
    let mut present = 1u32 << Role::King as u32;
    for role in [Role::Pawn, Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        present |= u32::from(men.meets(board.role(role))) << role as u32;
    }
    Role::ALL[present.trailing_zeros() as usize]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{games, position, seeded};
    use crate::rules::{Color, Square};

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

    /// The most that `side` gains by taking on a square, or by declining to.
    fn recapture(board: &Board, side: Color, square: Square, victim: i32, men: Bitboard) -> i32 {
        const KING: i32 = 100_000;
        let takers = board.attackers(side, square, men) & men;
        let Some(from) = takers.min_by_key(|&from| board.role_at(from).map(|role| role as u8))
        else {
            return 0;
        };
        let taker = board.role_at(from).unwrap();
        let exposed = if taker == Role::King { KING } else { worth(taker) };
        if victim == KING {
            return KING;
        }
        (victim - recapture(board, !side, square, exposed, men - Bitboard::of(from))).max(0)
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn an_exchange_comes_out_as_plain_minimax_has_it(game in games(100)) {
            for board in game.positions().iter().map(|position| position.board()) {
                for mv in board.moves().into_iter().filter(|mv| mv.role() != Role::King) {
                    let men = board.occupied() - Bitboard::of(mv.from()) - Bitboard::of(mv.to());
                    let taken = board.victim(mv).map_or(0, worth) + worth(mv.arriving()) - worth(mv.role());
                    let gain = taken - recapture(board, !board.turn, mv.to(), worth(mv.arriving()), men);
                    prop_assert!(wins_at_least(board, mv, gain) && !wins_at_least(board, mv, gain + 1), "{}", mv);
                }
            }
        }
    }
}
