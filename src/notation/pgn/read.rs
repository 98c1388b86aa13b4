//! A streaming reader of main lines. Comments, glyphs and variations are passed over.

use std::io::Read;
use std::path::Path;

use super::draft::{Draft, Step};
use super::game::PgnGame;
use crate::notation::list::is_blank;
use crate::notation::position::{after_word, looks_like_chess};
use crate::notation::text::{InputError, Lines};
use crate::notation::{PositionError, Reading};
use crate::rules::Game;
use crate::support::excerpt;

/// Reads games one by one. A bad game is an error, and the games after it are still read.
///
/// Only the main line is kept. Memory is bounded by the longest game. The source may be in UTF-8,
/// UTF-16 or a Windows code page, and may be packed with zip, gzip or zstd.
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
    /// The line being read, and how much of it has been.
    line: String,
    column: usize,
    started: bool,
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

    pub(crate) fn from_lines(lines: Lines<'a>) -> Self {
        Self { lines, line: String::new(), column: 0, started: false }
    }

    /// Reads to the end of a game. Says whether there is more.
    fn read(&mut self, draft: &mut Draft) -> bool {
        loop {
            if self.column == self.line.len() {
                match self.next_line(draft) {
                    Ok(true) => {}
                    Ok(false) => return false,
                    Err(fault) => {
                        draft.fail(fault);
                        continue;
                    }
                }
            }
            match draft.step(&self.line[self.column..], &mut self.lines) {
                Step::Took(bytes) => self.column += bytes,
                Step::Ended(bytes) => {
                    self.column += bytes;
                    return true;
                }
            }
        }
    }

    fn next_line(&mut self, draft: &mut Draft) -> Result<bool, InputError> {
        while self.lines.advance()? {
            let text = self.lines.text().trim();
            if text.is_empty() || (draft.comment.is_none() && is_note(text)) {
                draft.after_gap |= text.is_empty();
                continue;
            }
            if !std::mem::replace(&mut self.started, true) && is_title(text) {
                warn_of_title(&mut self.lines);
                continue;
            }
            let verbatim = self.lines.verbatim();
            let tags = verbatim.find('[').filter(|_| text.starts_with('[') && text.ends_with(']'));
            tags.map_or(text, |start| &verbatim[start..]).clone_into(&mut self.line);
            self.column = 0;
            return Ok(true);
        }
        Ok(false)
    }
}

impl Iterator for PgnReader<'_> {
    type Item = Result<PgnGame, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let mut draft = Draft::default();
            let more = self.read(&mut draft);
            match draft.finish(&self.lines) {
                None if more => {}
                found => return found,
            }
        }
    }
}

/// Whether a file holds games rather than a list of positions. It is left unread but for what
/// comes before the first of either.
pub fn is_pgn(lines: &mut Lines) -> bool {
    let mut may_be_title = true;
    loop {
        match lines.advance() {
            Ok(true) => {}
            Ok(false) => return false,
            Err(fault) => {
                lines.skip("lines skipped", fault);
                continue;
            }
        }
        let text = lines.text().trim();
        if is_blank(text) || after_word(text, "id").is_some() {
            continue;
        }
        let unrecognised = match Reading::of_line(text) {
            Err(error @ PositionError::Unrecognised(_)) if is_title(text) => error,
            _ => {
                let is_game = !is_title(text);
                lines.put_back();
                return is_game;
            }
        };
        match std::mem::take(&mut may_be_title) {
            true => warn_of_title(lines),
            false => lines.skip("lines skipped", lines.fault(unrecognised)),
        }
    }
}

/// PGN's own escape, or a remark as other files have them.
fn is_note(line: &str) -> bool {
    line.starts_with('%')
        || line.starts_with("# ") && !looks_like_chess(line)
        || line.starts_with("//")
}

/// Whether the first line of a file is words, rather than a tag, a comment or moves.
fn is_title(line: &str) -> bool {
    let mut game = Game::default();
    let _ = game.play_text(line);
    !line.starts_with(['[', '{', '*']) && !line.starts_with("1.") && game.moves().is_empty()
}

fn warn_of_title(lines: &mut Lines) {
    if looks_like_chess(lines.text()) {
        let cause = format!(
            "`{}` is taken for a title and skipped, since no game starts so",
            excerpt(lines.text().trim())
        );
        lines.warn("titles", cause);
    }
}
