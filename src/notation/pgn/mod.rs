//! Portable Game Notation.

mod read;
mod write;

pub use read::{PgnReader, is_pgn};
pub use write::PgnWriter;

use crate::rules::{Color, Game};

/// A game's tags and main line.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct PgnGame {
    /// The line of the file on which it starts.
    pub line: u64,
    pub tags: Vec<(String, String)>,
    pub game: Game,
}

impl PgnGame {
    pub fn tag(&self, name: &str) -> Option<&str> {
        let found = self.tags.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
        found.map(|(_, value)| value.as_str())
    }
}

/// PGN's word for a finished game with this winner.
pub const fn result(winner: Option<Color>) -> &'static str {
    match winner {
        Some(Color::White) => "1-0",
        Some(Color::Black) => "0-1",
        None => "1/2-1/2",
    }
}
