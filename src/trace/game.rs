//! What a trace says of a whole game.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::notation::uci_move::in_coordinates;
use crate::rules::Game;

/// The PGN tags that are kept.
const TAGS: [&str; 6] = ["Event", "Date", "Round", "White", "Black", "Result"];
/// The longest value that the PGN standard allows a tag, in characters.
const LONGEST_TAG: usize = 255;

/// A game's names and moves. The searches that follow it in the file belong to it.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct GameScore {
    pub tags: BTreeMap<String, String>,
    /// The first position, as a FEN.
    pub start: String,
    /// The moves that are known before the searches, in coordinates.
    pub moves: String,
}

/// How a game came out, where that was not known before its searches.
#[derive(Serialize, Deserialize)]
pub struct GameEnd {
    /// As PGN writes it.
    pub result: String,
}

impl GameScore {
    pub fn new(game: &Game, tags: &[(String, String)]) -> Self {
        let mut kept = BTreeMap::new();
        for (name, value) in tags {
            if TAGS.contains(&name.as_str()) {
                kept.insert(name.clone(), value.chars().take(LONGEST_TAG).collect());
            }
        }
        let moves = in_coordinates(game.moves().iter().copied());
        Self { tags: kept, start: game.positions()[0].to_string(), moves }
    }

    pub fn end(&mut self, end: GameEnd) {
        self.tags.insert("Result".to_owned(), end.result);
    }

    /// None unless the game is known to have ended.
    pub fn result(&self) -> Option<&str> {
        let result = self.tags.get("Result")?.as_str();
        ["1-0", "0-1", "1/2-1/2"].contains(&result).then_some(result)
    }
}
