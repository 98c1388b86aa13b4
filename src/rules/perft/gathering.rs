//! Gathers positions so that their last plies can be counted in lanes.
//!
//! The lanes work in step, so like positions should come together. A position in check has few moves,
//! and one after a promotion has a piece that its neighbours lack. Each sort gets a list of its own.

use crate::rules::{Board, Chessbyte, MoveList, Scope};
use crate::support::Cpu;

/// Few positions have more moves, so a list with this much room seldom grows.
const USUAL_MOVES: usize = 48;

/// The positions 1 or 2 plies on from `board`, one for each path.
pub(super) fn gather(cpu: Cpu, board: &Board, plies: u8) -> Vec<Chessbyte> {
    let mut keys = vec![Chessbyte::of(board)];
    for _ in 0..plies {
        keys = children(cpu, &keys);
    }
    keys
}

fn children(cpu: Cpu, parents: &[Chessbyte]) -> Vec<Chessbyte> {
    let mut ordinary = Vec::with_capacity(USUAL_MOVES * parents.len());
    let mut checks = Vec::new();
    let mut promotions: [Vec<Chessbyte>; 6] = Default::default();
    cpu.run(
        #[inline(always)]
        || {
            for parent in parents {
                let board = parent.board();
                let checking = board.checking_squares();
                let mut moves = MoveList::new();
                board.for_each_move(Scope::All, |mv| moves.push(mv));
                for &mv in &moves {
                    let child = parent.after(&board, mv, &board.after(mv));
                    if let Some(role) = mv.promotion() {
                        promotions[role as usize].push(child);
                    } else if checking[mv.role() as usize].has(mv.to()) {
                        checks.push(child);
                    } else {
                        ordinary.push(child);
                    }
                }
            }
        },
    );
    ordinary.append(&mut checks);
    for list in &mut promotions {
        ordinary.append(list);
    }
    ordinary
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::position;

    #[test]
    fn each_path_is_gathered_once_with_checks_and_promotions_last() {
        let root = position("7k/P7/8/8/8/8/8/K5R1 w - -");
        let keys = gather(Cpu::detect(), root.board(), 1);
        let after = |mv| root.after(root.parse_move(mv).unwrap()).chessbyte();
        // The king has 3 moves, the rook 13 and the pawn 4.
        assert_eq!(keys.len(), 20);
        assert_eq!(keys[14..], ["Rh1", "Rg8", "a8=N", "a8=B", "a8=R", "a8=Q"].map(after));
    }
}
