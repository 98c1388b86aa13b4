//! A game as PGN holds it.

use std::fmt;

use super::notes::{Element, Notes};
use super::word::result;
use super::write::PgnWriter;
use crate::notation::text::InputError;
use crate::rules::Game;

/// A game's tags and main line. It prints as PGN in export format.
///
/// ```
/// use chessbyte::{Game, PgnGame};
///
/// let mut game = Game::default();
/// game.play_text("f3 e5 g4 Qh4")?;
/// let pgn = PgnGame::new(game).with_tag("White", "A fool").to_string();
/// assert!(pgn.contains("[White \"A fool\"]") && pgn.contains("1. f3 e5 2. g4 Qh4# 0-1"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, Eq)]
#[non_exhaustive]
pub struct PgnGame {
    /// Names and values, in the order of the file.
    pub tags: Vec<(String, String)>,
    /// The start and the moves. In print, the start decides the tags `SetUp` and `FEN`.
    pub game: Game,
    /// Empty, unless the reader was keeping notes.
    pub(crate) notes: Notes,
    /// The line of the file on which the game starts.
    pub(crate) line: u64,
    /// The result after the moves, whatever the Result tag says.
    pub(crate) end: Option<&'static str>,
    /// What messages call that file, if it is a member of an archive.
    pub(crate) member: Option<Box<str>>,
}

impl PgnGame {
    /// A game with no tags.
    pub fn new(game: Game) -> Self {
        Self { game, ..Self::default() }
    }

    /// The value of a tag, whatever the case of its name.
    pub fn tag(&self, name: &str) -> Option<&str> {
        let found = self.tags.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
        found.map(|(_, value)| value.as_str())
    }

    /// Sets a tag, in place of any of that name.
    #[must_use]
    pub fn with_tag(mut self, name: &str, value: impl ToString) -> Self {
        self.tags.retain(|(key, _)| !key.eq_ignore_ascii_case(name));
        self.tags.push((name.to_owned(), value.to_string()));
        self
    }

    /// What stands between so many moves and the next.
    pub(crate) fn notes_after(&self, plies: usize) -> &[Element] {
        self.notes.get(&plies).map_or(&[], Vec::as_slice)
    }

    /// A fault of the game as a whole, which was read from the source of this name.
    pub(crate) fn fault(&self, source: &str, cause: impl ToString) -> InputError {
        let name = self.member.as_deref().unwrap_or(source);
        InputError { line: Some(self.line), ..InputError::whole(name, cause) }
    }
}

/// A game is the same whether or not it came out of an archive, and however its end was written.
impl PartialEq for PgnGame {
    fn eq(&self, other: &Self) -> bool {
        self.tags == other.tags && self.game == other.game && self.line == other.line
    }
}

impl fmt::Display for PgnGame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let by_rules = self.game.outcome().map_or("*", |outcome| result(outcome.winner()));
        let result = match self.tag("Result") {
            Some(claimed @ ("1-0" | "0-1" | "1/2-1/2" | "*")) => claimed,
            _ => by_rules,
        };
        let mut pgn = PgnWriter::default();
        let roster = ["Event", "Site", "Date", "Round", "White", "Black"];
        for name in roster {
            let unknown = if name == "Date" { "????.??.??" } else { "?" };
            pgn.tag(name, self.tag(name).unwrap_or(unknown));
        }
        pgn.tag("Result", result);
        pgn.start(&self.game.positions()[0]);
        for (name, value) in &self.tags {
            let mut written = roster.iter().chain(&["Result", "SetUp", "FEN"]);
            if !written.any(|written| written.eq_ignore_ascii_case(name)) {
                pgn.tag(name, value);
            }
        }
        let mut movetext = self.notes_after(0).to_vec();
        for (&mv, plies) in self.game.moves().iter().zip(1..) {
            movetext.push(Element::Move(mv));
            movetext.extend_from_slice(self.notes_after(plies));
        }
        pgn.line(&self.game.positions()[0], &movetext);
        f.write_str(&pgn.finish(result))
    }
}
