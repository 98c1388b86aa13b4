//! A streaming reader of main lines. Comments, glyphs and variations are passed over.

use std::io::Read;
use std::path::Path;

use super::game::PgnGame;
use crate::notation::PositionError;
use crate::notation::list::position_text;
use crate::notation::position::read_with_operations;
use crate::notation::text::{InputError, Lines, untypeset};
use crate::rules::Game;
use crate::support::excerpt;

const MAX_TAGS: usize = 1_000;
const MAX_NESTING: usize = 10_000;

/// Reads games one by one. A bad game is an error, and the games after it are still read.
///
/// Only the main line is kept. Memory is bounded by the longest game.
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
    lines: Lines<'a>,
    /// The line being read, and how much of it has been.
    line: String,
    column: usize,
    started: bool,
    failed: bool,
}

/// A game while it is read.
#[derive(Default)]
struct Draft {
    game: PgnGame,
    in_movetext: bool,
    /// The line of the `{` that is open.
    comment: Option<u64>,
    /// The lines of each `(` that is open.
    variations: Vec<u64>,
    /// The line and cause of the first fault. The rest of the game is only skipped.
    fault: Option<(u64, String)>,
}

#[derive(PartialEq)]
enum Step {
    /// So many bytes of the line were read.
    Took(usize),
    /// The game ends after so many bytes.
    Ended(usize),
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

    pub(crate) fn from_lines(lines: Lines<'a>) -> Self {
        Self { lines, line: String::new(), column: 0, started: false, failed: false }
    }

    fn read(&mut self) -> Result<Option<PgnGame>, InputError> {
        let mut draft = Draft::default();
        loop {
            if self.column == self.line.len() && !self.next_line()? {
                break;
            }
            match draft.step(&self.line[self.column..], self.lines.number()) {
                Step::Took(bytes) => self.column += bytes,
                Step::Ended(bytes) => {
                    self.column += bytes;
                    break;
                }
            }
        }
        draft.finish().map_err(|(line, cause)| self.lines.fault_at(line, cause))
    }

    fn next_line(&mut self) -> Result<bool, InputError> {
        // After a line that cannot be read, there is no telling where the next game starts.
        while !self.failed && self.lines.advance().inspect_err(|_| self.failed = true)? {
            let text = self.lines.text().trim();
            if text.is_empty() || text.starts_with('%') {
                continue;
            }
            if !std::mem::replace(&mut self.started, true) && is_title(text) {
                continue;
            }
            text.clone_into(&mut self.line);
            self.column = 0;
            return Ok(true);
        }
        Ok(false)
    }
}

impl Iterator for PgnReader<'_> {
    type Item = Result<PgnGame, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}

/// Whether a file holds games rather than a list of positions. It is left unread but for its title.
pub fn is_pgn(lines: &mut Lines) -> Result<bool, InputError> {
    let mut may_be_title = true;
    while lines.advance()? {
        let text = untypeset(lines.text());
        let Some(text) = position_text(&text) else { continue };
        let is_position =
            !matches!(read_with_operations(text), Err(PositionError::Unrecognised(_)));
        let is_game = !is_title(text);
        if is_game || is_position || !std::mem::take(&mut may_be_title) {
            lines.put_back();
            return Ok(is_game);
        }
    }
    Ok(false)
}

/// Whether the first line of a file is words, rather than a tag, a comment or moves.
fn is_title(line: &str) -> bool {
    let mut game = Game::default();
    let _ = game.play_text(line);
    !line.starts_with(['[', '{', '*']) && !line.starts_with("1.") && game.moves().is_empty()
}

impl Draft {
    fn fail(&mut self, line: u64, cause: impl ToString) {
        self.fault.get_or_insert_with(|| (line, cause.to_string()));
    }

    fn step(&mut self, rest: &str, line: u64) -> Step {
        if self.comment.is_some() {
            // A comment left open must not swallow the games after it.
            if rest.starts_with("[Event \"") {
                return Step::Ended(0);
            }
            let end = rest.find('}').inspect(|_| self.comment = None);
            return Step::Took(end.map_or(rest.len(), |end| end + 1));
        }
        match rest.as_bytes()[0] {
            b'[' => return self.tag(rest, line),
            b';' => return Step::Took(rest.len()),
            b'{' => self.comment = Some(line),
            b'(' if self.variations.len() < MAX_NESTING => self.variations.push(line),
            b'(' => self.fail(line, format!("variations are nested more than {MAX_NESTING} deep")),
            b')' if self.variations.pop().is_some() => {}
            byte @ (b')' | b'}') => {
                self.fail(line, format!("`{}` closes nothing", char::from(byte)))
            }
            byte if byte.is_ascii_whitespace() => {}
            _ => return self.word(rest, line),
        }
        Step::Took(1)
    }

    fn tag(&mut self, rest: &str, line: u64) -> Step {
        let tag = read_tag(rest);
        let repeated =
            tag.as_ref().is_some_and(|(name, ..)| name == "Event" && self.game.tag(name).is_some());
        if repeated || (self.in_movetext && tag.is_some()) {
            return Step::Ended(0);
        }
        self.begin(line);
        let Some((name, value, length)) = tag else {
            self.fail(line, format!("`{}` is not a tag such as [Event \"name\"]", excerpt(rest)));
            return Step::Took(rest.len());
        };
        if name.eq_ignore_ascii_case("FEN") && !value.trim().is_empty() {
            match value.parse() {
                Ok(start) => self.game.game = Game::new(start),
                Err(error) => self.fail(line, error),
            }
        } else if name.eq_ignore_ascii_case("Variant")
            && let Some(refusal) = refuse_variant(&value)
        {
            self.fault = Some((line, refusal));
        }
        if self.game.tags.len() < MAX_TAGS {
            self.game.tags.push((name, value));
        } else {
            self.fail(line, format!("the game has more than {MAX_TAGS} tags"));
        }
        Step::Took(length)
    }

    fn word(&mut self, rest: &str, line: u64) -> Step {
        let ends_word = |(index, letter): &(usize, char)| {
            *index > 0 && (letter.is_ascii_whitespace() || "{}();[$".contains(*letter))
        };
        let length = rest.char_indices().find(ends_word).map_or(rest.len(), |(index, _)| index);
        self.begin(line);
        self.in_movetext = true;
        if self.variations.is_empty() {
            let word = untypeset(&rest[..length]);
            if matches!(&*word, "1-0" | "0-1" | "1/2-1/2" | "½-½" | "1/2" | "*") {
                return Step::Ended(length);
            }
            if self.fault.is_none()
                && !word.starts_with('$')
                && let Err(error) = self.game.game.play_word(&word)
            {
                self.fail(line, error);
            }
        }
        Step::Took(length)
    }

    fn begin(&mut self, line: u64) {
        if self.game.line == 0 {
            self.game.line = line;
        }
    }

    fn finish(mut self) -> Result<Option<PgnGame>, (u64, String)> {
        if let Some(line) = self.comment {
            self.fail(line, "the comment that opens here is never closed");
        }
        if let Some(&line) = self.variations.first() {
            self.fail(line, "the variation that opens here is never closed");
        }
        self.fault.map_or(Ok((self.game.line > 0).then_some(self.game)), Err)
    }
}

/// Reads `[Name "value"]`, and says how long it is. Quotes inside the value need not be escaped.
fn read_tag(text: &str) -> Option<(String, String, usize)> {
    let (name, rest) = text[1..].split_once(['"', '“', '„'])?;
    let name = name.trim();
    if name.is_empty()
        || !name.chars().all(|letter| letter.is_alphanumeric() || "_+#=:-".contains(letter))
    {
        return None;
    }
    let (mut value, mut letters) = (String::new(), rest.chars());
    loop {
        match letters.next()? {
            '\\' if letters.as_str().starts_with(['\\', '"']) => value.push(letters.next()?),
            quote @ ('"' | '”' | '“') => {
                match letters.as_str().trim_start().strip_prefix(']') {
                    Some(after) => return Some((name.to_owned(), value, text.len() - after.len())),
                    None => value.push(quote),
                }
            }
            letter => value.push(letter),
        }
    }
}

fn refuse_variant(variant: &str) -> Option<String> {
    let name = variant.trim().to_lowercase();
    if ["", "?", "standard", "chess", "normal", "classical", "from position"]
        .contains(&name.as_str())
    {
        None
    } else if ["960", "fischer", "frc"].iter().any(|word| name.contains(word)) {
        Some(format!(
            "the game is Chess960 (`{}`), whose castling has no chessbyte",
            excerpt(variant)
        ))
    } else {
        Some(format!("the game is the variant `{}`, not standard chess", excerpt(variant)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::game;

    fn read(text: &str) -> Vec<Result<PgnGame, InputError>> {
        PgnReader::new("games", text.as_bytes()).collect()
    }

    fn only_game(text: &str) -> PgnGame {
        let mut games = read(text);
        assert_eq!(games.len(), 1, "{text}");
        games.remove(0).unwrap()
    }

    #[test]
    fn only_the_main_line_is_played() {
        let expected = game("startpos", "e4 a6 e5 d5 exd6 e6 Nf3 Be7 Be2 Nf6 O-O");
        for text in [
            "[Event \"x\"]\n\n1.e4$1 a6!? (1...e5 (1...c5 {a ) b}) 2. Nf3 1-0) 2. e5 {one\n[%clk 1:00] two} d5 ; (rest\n%skip\n3. exd6 e.p. +- e6 4. ♘f3 4… ♗e7 5 Bf1–e2 g8f6 6. 0-0 ½–½",
            "Games of 2024\r\r1. e4 a6 2. e5 d5 3. ed6 e6 4. Nf3 Be7 5. Be2 Nf6 6. O-O",
            "e2e4 a7a6 e4e5 d7d5 e5d6 e7e6 g1f3 f8e7 f1e2 g8f6 e1g1 * {after}",
        ] {
            assert_eq!(only_game(text).game, expected);
        }
    }

    #[test]
    fn tags_keep_their_text_and_a_fen_sets_the_start() {
        let read = only_game(
            "[White \"A \\\"B\\\" \\\\ ]\"] [Black \"the \"C\" side\"]\n[FEN \"7K/8/k1P5/7p/8/8/8/8 b - - 0 9\"]\n9... h4 *",
        );
        assert_eq!(
            (read.tag("White"), read.tag("Black")),
            (Some("A \"B\" \\ ]"), Some("the \"C\" side"))
        );
        assert_eq!(read.game.position().to_string(), "7K/8/k1P5/8/7p/8/8/8 w - - 0 10");
    }

    #[test]
    fn a_bad_game_is_reported_and_the_next_one_read() {
        let deep = "(".repeat(MAX_NESTING + 1);
        for (bad, cause) in [
            ("1. e4 e4 2. d4 *", "`e4` is not legal"),
            ("1. e4 {open", "comment that opens here"),
            ("1. e4 (1. d4", "variation that opens here"),
            ("1. e4 ) *", "closes nothing"),
            ("1. e4 -- *", "not a move"),
            ("[Site unquoted]", "not a tag"),
            ("[Variant \"fischerandom\"] *", "Chess960"),
            (&deep, "nested more than"),
        ] {
            let games = read(&format!("[Event \"bad\"]\n{bad}\n[Event \"good\"]\n1. d4 *"));
            let [Err(error), Ok(good)] = &games[..] else { panic!("{bad}: {games:?}") };
            assert!(error.line == Some(2) && error.cause.contains(cause), "{error}");
            assert_eq!((good.line, good.game.moves().len()), (3, 1));
        }
    }
}
