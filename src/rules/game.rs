//! A game's history, and how games end.

use std::fmt;

use super::{Color, IllegalMove, Move, Position};

/// A starting position and the moves played from it.
///
/// ```
/// use chessbyte::{Color, Game, Outcome};
///
/// let mut game = Game::default();
/// game.play_text("1. f3 e5 2. g4 Qh4#")?;
/// assert_eq!(game.outcome(), Some(Outcome::Mate(Color::Black)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Game {
    /// The starting position, and the one after each move.
    positions: Vec<Position>,
    moves: Vec<Move>,
}

/// How the rules end a game.
///
/// ```
/// use chessbyte::{Game, Outcome};
///
/// let game = Game::new("k7/8/1Q6/8/8/8/8/K7 b - -".parse()?);
/// assert_eq!(game.outcome(), Some(Outcome::Stalemate));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// This side has given mate.
    Mate(Color),
    /// The side to move has no move and is not in check.
    Stalemate,
    /// The position stands for the third time.
    Repetition,
    /// Fifty moves have passed with no capture or pawn move.
    FiftyMoves,
    /// Neither side can mate.
    InsufficientMaterial,
}

impl Outcome {
    /// The winner, or none in a draw.
    pub const fn winner(self) -> Option<Color> {
        match self {
            Self::Mate(winner) => Some(winner),
            _ => None,
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mate(winner) => write!(f, "{winner} mates"),
            Self::Stalemate => f.write_str("Draw by stalemate"),
            Self::Repetition => f.write_str("Draw by threefold repetition"),
            Self::FiftyMoves => f.write_str("Draw by the fifty-move rule"),
            Self::InsufficientMaterial => f.write_str("Draw by insufficient material"),
        }
    }
}

impl Game {
    /// The fifty-move rule, in plies.
    pub(crate) const FIFTY_MOVES: u16 = 100;

    /// A game with no moves yet.
    pub fn new(start: Position) -> Self {
        Self { positions: vec![start], moves: Vec::new() }
    }

    /// The position now.
    pub fn position(&self) -> &Position {
        &self.positions[self.moves.len()]
    }

    /// Every position so far, the starting one first.
    pub fn positions(&self) -> &[Position] {
        &self.positions
    }

    /// The moves so far.
    pub fn moves(&self) -> &[Move] {
        &self.moves
    }

    /// Plays a move. Play may go on past a draw, as it does when nobody claims one.
    ///
    /// # Errors
    /// If the move is not legal.
    pub fn play(&mut self, mv: Move) -> Result<(), IllegalMove> {
        let next = self.position().play(mv)?;
        self.positions.push(next);
        self.moves.push(mv);
        Ok(())
    }

    /// Takes back the last move, if there is one, and returns it.
    ///
    /// ```
    /// let mut game = chessbyte::Game::default();
    /// game.play_text("e4")?;
    /// assert_eq!(game.take_back().map(|mv| mv.to_string()).as_deref(), Some("e2e4"));
    /// assert_eq!(game.take_back(), None);
    /// assert_eq!(game, chessbyte::Game::default());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn take_back(&mut self) -> Option<Move> {
        let mv = self.moves.pop()?;
        self.positions.pop();
        Some(mv)
    }

    /// Plays a move that is known to be legal.
    pub(crate) fn push(&mut self, mv: Move) {
        self.positions.push(self.position().after(mv));
        self.moves.push(mv);
    }

    /// The game as it stood after so many plies.
    pub(crate) fn truncated(&self, plies: usize) -> Self {
        let plies = plies.min(self.moves.len());
        Self { positions: self.positions[..=plies].to_vec(), moves: self.moves[..plies].to_vec() }
    }

    /// The positions that could still recur, ending with the present one.
    pub(crate) fn reversible_tail(&self) -> &[Position] {
        let plies = self.position().clocks().halfmove.min(Self::FIFTY_MOVES);
        &self.positions[self.moves.len().saturating_sub(plies.into())..]
    }

    /// How the rules end the game here, if they do.
    pub fn outcome(&self) -> Option<Outcome> {
        let now = self.position();
        let occurrences = self.reversible_tail().iter().filter(|old| old.key() == now.key());
        if !now.has_move() {
            Some(if now.in_check() { Outcome::Mate(!now.turn()) } else { Outcome::Stalemate })
        } else if now.board().is_insufficient() {
            Some(Outcome::InsufficientMaterial)
        } else if now.clocks().halfmove >= Self::FIFTY_MOVES {
            Some(Outcome::FiftyMoves)
        } else if occurrences.count() >= 3 {
            Some(Outcome::Repetition)
        } else {
            None
        }
    }
}

impl Default for Game {
    fn default() -> Self {
        Self::new(Position::start())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::game;

    #[test]
    fn a_game_keeps_the_moves_that_are_played_and_not_taken_back() {
        let mut game = Game::default();
        let e4 = Position::start().parse_move("e4").unwrap();
        assert!(game.play(e4).is_ok());
        assert!(game.play(e4).is_err());
        assert_eq!(game.moves(), [e4]);
        assert_eq!([game.take_back(), game.take_back()], [Some(e4), None]);
        assert_eq!(game.positions(), [Position::start()]);
    }

    #[test]
    fn each_rule_ends_a_game() {
        let dance = "Nf3 Nf6 Ng1 Ng8";
        for (start, moves, outcome) in [
            ("startpos", dance, None),
            ("startpos", &format!("{dance} {dance}"), Some(Outcome::Repetition)),
            // The en passant mark after 1. e4 is of no use, so the first occurrence counts.
            ("startpos", "e4 Nf6 Nf3 Ng8 Ng1 Nf6 Nf3 Ng8 Ng1", Some(Outcome::Repetition)),
            ("k7/8/1Q6/8/8/8/8/K7 b - -", "", Some(Outcome::Stalemate)),
            ("k7/8/1K6/8/8/8/8/7R w - - 99 80", "Rh2", Some(Outcome::FiftyMoves)),
            ("k7/8/1K6/8/8/8/8/7R w - - 99 80", "Rh8", Some(Outcome::Mate(Color::White))),
            ("k7/8/8/8/8/8/8/KN6 w - -", "", Some(Outcome::InsufficientMaterial)),
            ("kb6/8/8/8/8/8/8/K1B5 w - -", "", Some(Outcome::InsufficientMaterial)),
            ("kb6/8/8/8/8/8/8/KB6 w - -", "", None),
            ("kn6/8/8/8/8/8/8/KN6 w - -", "", None),
        ] {
            assert_eq!(game(start, moves).outcome(), outcome, "{start} {moves}");
        }
    }
}
