//! A move in coordinates, which can be read without its position.

use std::fmt;
use std::str::FromStr;

use super::san::MoveError;
use crate::rules::{Move, Position, Role, Square};
use crate::support::{excerpt, parsed};

/// A line of moves as UCI writes it.
pub(crate) fn in_coordinates(moves: impl IntoIterator<Item = Move>) -> String {
    let moves: Vec<String> = moves.into_iter().map(|mv| mv.to_string()).collect();
    moves.join(" ")
}

/// A move as UCI writes it, such as `e7e8q`: the form in which a stored [`Move`] is read back.
///
/// A `Move` also knows which man moves and how. Coordinates do not say, so only a position can turn
/// them into one.
///
/// ```
/// use chessbyte::{Position, UciMove};
///
/// let start = Position::start();
/// let mv = start.parse_move("Nf3")?;
/// let stored: UciMove = serde_json::from_str(&serde_json::to_string(&mv)?)?;
/// assert_eq!((stored.to_string(), stored.to_move(&start)?), ("g1f3".to_owned(), mv));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UciMove {
    /// Where the man stands; in castling, the king.
    pub from: Square,
    /// Where the man goes.
    pub to: Square,
    /// What a pawn becomes.
    pub promotion: Option<Role>,
}

impl UciMove {
    /// The legal move that has these coordinates.
    ///
    /// # Errors
    /// If the position has none.
    pub fn to_move(self, position: &Position) -> Result<Move, MoveError> {
        let found = position.legal_moves().find(|&mv| Self::from(mv) == self);
        found.ok_or_else(|| MoveError::Illegal(self.to_string(), position.to_string()))
    }
}

/// Reads a legal move as a GUI writes it: in coordinates of either case, with castling also as the
/// king taking its rook.
pub(crate) fn read_move(position: &Position, word: &str) -> Result<Move, String> {
    match word.to_ascii_lowercase().parse::<UciMove>() {
        Ok(mv) if !matches!(mv.promotion, Some(Role::Pawn | Role::King)) => {
            position.parse_move(&mv.to_string()).map_err(|error| error.to_string())
        }
        _ => Err(format!("`{}` is not a move in coordinates, such as e2e4", excerpt(word))),
    }
}

impl From<Move> for UciMove {
    fn from(mv: Move) -> Self {
        Self { from: mv.from(), to: mv.to(), promotion: mv.promotion() }
    }
}

impl FromStr for UciMove {
    type Err = MoveError;

    fn from_str(text: &str) -> Result<Self, MoveError> {
        let read = || {
            let (from, rest) = text.trim().split_at_checked(2)?;
            let (to, letter) = rest.split_at_checked(2)?;
            let promotion = match letter {
                "" => None,
                _ => Some(Role::from_letter(letter.parse().ok()?)?),
            };
            Some(Self { from: Square::from_name(from)?, to: Square::from_name(to)?, promotion })
        };
        read().ok_or_else(|| MoveError::Unreadable(excerpt(text)))
    }
}

impl fmt::Display for UciMove {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.from, self.to)?;
        if let Some(role) = self.promotion {
            write!(f, "{}", role.letter().to_ascii_lowercase())?;
        }
        Ok(())
    }
}

impl serde::Serialize for UciMove {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> serde::Deserialize<'de> for UciMove {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        parsed(deserializer)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{games, position, seeded};

    #[test]
    fn coordinates_must_be_whole_and_legal() {
        for text in ["", "e2", "e2e9", "e7e8x", "e7e8qq", "Nf3", "eé2e4"] {
            assert!(matches!(text.parse::<UciMove>(), Err(MoveError::Unreadable(_))), "{text}");
        }
        let promoting = position("k7/4P3/8/8/8/8/8/K7 w - -");
        for text in ["e7e8", "e7e8k", "a1a2q", "a8a7"] {
            let found = text.parse::<UciMove>().unwrap().to_move(&promoting);
            assert!(matches!(found, Err(MoveError::Illegal(..))), "{text}");
        }
    }

    #[test]
    fn a_gui_may_write_capitals_and_castle_onto_the_rook() {
        let busy = position("k7/4P3/8/8/8/8/8/4K2R w K -");
        for (word, san) in [("e1g1", "O-O"), ("e1h1", "O-O"), ("E7E8N", "e8=N")] {
            assert_eq!(busy.legal_san(read_move(&busy, word).unwrap()), san);
        }
        for (word, cause) in [
            ("e7e8", "ambiguous"),
            ("e1e3", "not legal"),
            ("e7e8k", "in coordinates"),
            ("Rh2", "in coordinates"),
        ] {
            assert!(read_move(&busy, word).unwrap_err().contains(cause), "{word}");
        }
    }

    proptest! {
        #![proptest_config(seeded(30))]

        #[test]
        fn every_stored_move_reads_back(game in games(20)) {
            for position in game.positions() {
                for mv in position.legal_moves() {
                    let json = serde_json::to_string(&mv).unwrap();
                    let stored: UciMove = serde_json::from_str(&json).unwrap();
                    prop_assert_eq!(stored.to_move(position), Ok(mv));
                    prop_assert_eq!(serde_json::to_string(&stored).unwrap(), json);
                }
            }
        }
    }
}
