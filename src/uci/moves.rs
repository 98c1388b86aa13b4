//! Moves as the GUI writes them.

use vampirc_uci::{UciMessage, parse_one};

use crate::rules::{Move, Position};
use crate::support::excerpt;

/// Reads a legal move in coordinates.
pub fn read_move(position: &Position, word: &str) -> Result<Move, String> {
    if is_coordinates(word) {
        position.parse_move(&word.to_ascii_lowercase()).map_err(|error| error.to_string())
    } else {
        Err(format!("`{}` is not a move in coordinates, such as e2e4", excerpt(word)))
    }
}

fn is_coordinates(word: &str) -> bool {
    let word = word.to_ascii_lowercase();
    // The crate stops reading at the first thing it does not know, so what it read must be the whole.
    word.len() <= 5
        && matches!(parse_one(&format!("bestmove {word}")), UciMessage::BestMove { best_move, .. } if best_move.to_string() == word)
}
