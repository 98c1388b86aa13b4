//! A streaming reader of games.

use std::io::Read;
use std::path::Path;

use super::game::PgnGame;
use super::games::Games;
use crate::notation::text::{InputError, Lines};

/// Reads games one by one. A bad game is an error, and the games after it are still read.
///
/// Only the main line is kept. Memory is bounded by the longest game. The source may be in UTF-8,
/// UTF-16 with a byte-order mark or a Windows code page, and may be packed with zip, gzip or zstd.
/// Each member of a zip archive is read as a file of its own.
///
/// ```
/// use chessbyte::PgnReader;
///
/// let text = "[White \"Réti\"]\n1. Nf3 {his own} d5 (1... Nf6) 2. c4 *\n\n1. e4 e4 *";
/// let mut games = PgnReader::new("my games", text.as_bytes());
/// let first = games.next().ok_or("no game")??;
/// assert_eq!((first.tag("White"), first.game.moves().len()), (Some("Réti"), 3));
/// assert!(games.next().is_some_and(|second| second.is_err()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct PgnReader<'a> {
    pub(crate) lines: Lines<'a>,
    games: Games,
}

impl<'a> PgnReader<'a> {
    /// Reads from any source, whose `name` is for messages.
    pub fn new(name: impl ToString, bytes: impl Read + Send + 'a) -> Self {
        Self::from_lines(Lines::new(name, bytes))
    }

    /// Reads a file, or standard input for `-`.
    ///
    /// # Errors
    /// If it cannot be opened.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, InputError> {
        Lines::open(path.as_ref()).map(Self::from_lines)
    }

    /// Calls `warn` for whatever is passed over or mended in a game that is still given, such as
    /// the moves after a null move. Repeated warnings come as one count, when the reader is dropped.
    #[must_use]
    pub fn on_warning(self, warn: impl FnMut(InputError) + Send + 'a) -> Self {
        Self { lines: self.lines.telling(warn), ..self }
    }

    /// Keeps each game's comments, glyphs and variations too.
    pub(crate) fn keeping_notes(mut self) -> Self {
        self.games.keep_notes();
        self
    }

    pub(crate) fn from_lines(lines: Lines<'a>) -> Self {
        Self { lines: lines.of_each_member(), games: Games::default() }
    }

    /// The next game, short of the next member of an archive.
    pub(crate) fn next_in_file(&mut self) -> Option<Result<PgnGame, InputError>> {
        self.games.next(&mut self.lines)
    }
}

impl Iterator for PgnReader<'_> {
    type Item = Result<PgnGame, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(found) = self.next_in_file() {
                return Some(found);
            }
            if !self.lines.next_file() {
                return None;
            }
            self.games.restart();
        }
    }
}
