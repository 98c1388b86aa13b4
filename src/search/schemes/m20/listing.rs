//! Which moves a recorded node would list, worked out from the line that leads to it.

use super::bounds::shortfall;
use super::generate::{Wanted, generate};
use super::listed::{Listed, Slots};
use crate::eval::Value;
use crate::eval::m20::material;
use crate::rules::{Board, Move, Square};

/// What the program knows on entering a node. The default is for a root, and after the pass.
#[derive(Clone, Copy, Default)]
pub struct Listing {
    /// The square of the man that gives check, if the last move was seen to give it.
    checker: Option<Square>,
}

impl Listing {
    /// The same after a move from a node with this depth and lower bound.
    pub fn after(self, board: &Board, depth: u8, alpha: Value, mv: Move) -> Self {
        let seeks_material = depth == 1 && shortfall(material(board), alpha) > 0;
        // An answer to a check is never seen to give one.
        let is_answer = self.checker.is_some() && !seeks_material;
        let checks = !is_answer && find(board, Wanted::All, mv).is_some_and(|it| it.checks);
        Self { checker: checks.then_some(mv.to()) }
    }

    /// Whether the forced game has the move, were there no shortfall.
    pub fn is_forced(self, board: &Board, mv: Move) -> bool {
        let answers = self.checker.map(|checker| Wanted::Answers { checker, least: 0 });
        find(board, answers.unwrap_or(Wanted::Forcing { least: 0 }), mv).is_some()
    }

    /// Whether the mover is in a check that the program has not seen.
    pub fn misses_check(self, board: &Board) -> bool {
        board.in_check() && self.checker.is_none()
    }
}

fn find(board: &Board, wanted: Wanted, mv: Move) -> Option<Listed> {
    let mut found = None;
    generate(board, Slots::of(board), wanted, &mut |it| {
        found = found.or((it.mv == mv).then_some(it))
    });
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::game;

    /// What is known after these moves, each made in the forced game.
    fn after(fen: &str, moves: &str) -> (Listing, crate::rules::Position) {
        let game = game(fen, moves);
        let listing = game
            .positions()
            .iter()
            .zip(game.moves())
            .fold(Listing::default(), |listing, (position, &mv)| {
                listing.after(position.board(), 0, -Value::INFINITE, mv)
            });
        (listing, *game.position())
    }

    #[test]
    fn a_check_makes_its_answers_forced_unless_it_was_itself_an_answer() {
        let fen = "4k3/8/8/3b4/8/7K/8/R7 w - -";
        for (moves, is_missed, reply, is_forced) in [
            ("Rb1", false, "Kd8", false),
            ("Re1+", false, "Kd8", true),
            ("Re1+ Be6+", true, "Kh2", false),
        ] {
            let (listing, position) = after(fen, moves);
            let reply = position.parse_move(reply).unwrap();
            assert_eq!(listing.misses_check(position.board()), is_missed, "{moves}");
            assert_eq!(listing.is_forced(position.board(), reply), is_forced, "{moves}");
        }
    }
}
