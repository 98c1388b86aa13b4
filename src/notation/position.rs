//! The one place where text becomes a position: `startpos`, a FEN, an EPD line or a chessbyte, with
//! or without moves after it.

use std::borrow::Cow;
use std::str::FromStr;

use super::epd;
use super::fen::{self, FenError};
use super::san::MoveError;
use super::text::{unquote, untypeset};
use crate::encoding::{ChessbyteSyntaxError, EncodingError};
use crate::rules::{Chessbyte, Game, IllegalPosition, Position, Setup, StaleField};
use crate::support::excerpt;

/// Why text gives no position.
///
/// ```
/// use chessbyte::{Position, PositionError};
///
/// assert!(matches!("the usual".parse::<Position>(), Err(PositionError::Unrecognised(_))));
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PositionError {
    /// The text is in none of the notations.
    #[error("`{0}` is not a FEN, a chessbyte or `startpos`")]
    Unrecognised(String),
    /// The text is a faulty FEN.
    #[error("bad FEN: {0}")]
    Fen(FenError),
    /// The text is a misspelt chessbyte.
    #[error("bad chessbyte: {0}")]
    Chessbyte(ChessbyteSyntaxError),
    /// The text is a chessbyte that is not locally correct.
    #[error("bad chessbyte: {0}")]
    Incorrect(EncodingError),
    /// The position is well written, but no game can be played from it.
    #[error("impossible position: {0}")]
    Illegal(IllegalPosition),
    /// One of the moves after the position is faulty: the first is 1.
    #[error("move {0}: {1}")]
    Move(usize, MoveError),
}

/// All that a text says of a position.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reading {
    /// The position as it is written, before any moves.
    written: Setup,
    /// The chessbyte, payload and all, if the position is written as one.
    chessbyte: Option<Chessbyte>,
    /// The game, if moves follow the position.
    game: Option<Game>,
    keeps_marks: bool,
    /// EPD's operations, or whatever else follows.
    pub operations: String,
}

impl Reading {
    /// Reads a text that is one position and no more, but for EPD's operations.
    pub fn of(text: &str) -> Result<Self, PositionError> {
        let reading = Self::as_written(text)?;
        reading.refuse_leftovers()?;
        reading.refuse_chess960()
    }

    /// Reads a line of a list, in which anything may follow the position.
    pub fn of_line(line: &str) -> Result<Self, PositionError> {
        Self::as_written(line)?.refuse_chess960()
    }

    /// For conversion rather than play: a chessbyte that is locally correct stands as it is.
    pub fn keeping_marks(self) -> Self {
        Self { keeps_marks: self.chessbyte().is_some(), ..self }
    }

    /// The fields that had to be dropped, of which the user should be warned.
    pub fn stale_fields(&self) -> impl Iterator<Item = StaleField> {
        let dropped = if self.keeps_marks { None } else { Some(self.written.stale_fields()) };
        dropped.into_iter().flatten()
    }

    /// The position after the moves. If there are none, it need not be legal.
    pub fn setup(&self) -> Setup {
        match &self.game {
            Some(game) => game.position().setup(),
            None if self.keeps_marks => self.written,
            None => self.written.without_stale_fields(),
        }
    }

    /// The chessbyte that was written, unless moves follow it.
    pub fn chessbyte(&self) -> Option<Chessbyte> {
        if self.game.is_some() { None } else { self.chessbyte }
    }

    pub fn game(&self) -> Result<Game, PositionError> {
        if let Some(game) = &self.game {
            return Ok(game.clone());
        }
        self.written.position().map(Game::new).map_err(PositionError::Illegal)
    }

    fn as_written(text: &str) -> Result<Self, PositionError> {
        let text = untypeset(text);
        let text = out_of_url(unquote(&text));
        let mut text = &*text;
        for word in ["position", "fen", "chessbyte", "epd"] {
            text = after_word(text, word).unwrap_or(text);
        }
        let (head, after) =
            text.split_at(memchr::memchr(b';', text.as_bytes()).unwrap_or(text.len()));
        let (written, chessbyte, rest) = if is_fen(head) {
            let (setup, rest) = fen::read_start(text).map_err(PositionError::Fen)?;
            (setup, None, rest)
        } else {
            let end = head.find(" moves").or(head.find("\tmoves")).unwrap_or(head.len());
            let (setup, chessbyte) = read_word(unquote(&head[..end]))?;
            (setup, chessbyte, &text[end..])
        };
        let moves =
            after_word(rest, "moves").map(|moves| moves.split(';').next().unwrap_or_default());
        let operations = if moves.is_some() { after } else { rest }.trim_ascii();
        let mut reading = Self {
            written,
            chessbyte,
            game: None,
            keeps_marks: false,
            operations: operations.to_owned(),
        };
        if !operations.is_empty() {
            reading.read_epd_clocks().map_err(PositionError::Fen)?;
        }
        if let Some(moves) = moves {
            let mut game = reading.game()?;
            game.play_text(moves)
                .map_err(|why| PositionError::Move(game.moves().len() + 1, why))?;
            reading.game = Some(game);
        }
        Ok(reading)
    }

    fn read_epd_clocks(&mut self) -> Result<(), FenError> {
        let clocks = &mut self.written.clocks;
        for operation in epd::operations(&self.operations) {
            for (name, clock) in [("hmvc", &mut clocks.halfmove), ("fmvn", &mut clocks.fullmove)] {
                if operation.is(name) {
                    let number = operation.operand();
                    *clock = number.parse().map_err(|_| fen::bad_clock(number))?;
                }
            }
        }
        clocks.fullmove = clocks.fullmove.max(1);
        Ok(())
    }

    fn refuse_leftovers(&self) -> Result<(), PositionError> {
        let words = self.operations.split_ascii_whitespace().count();
        let is_epd = self.operations.contains(';')
            || self.game.is_some()
            || epd::operations(&self.operations).all(epd::Operation::is_standard);
        if is_epd {
            return Ok(());
        }
        let error = if self.operations.starts_with(|first: char| first.is_ascii_digit()) {
            FenError::FieldCount(6 + words)
        } else if words == 1 {
            fen::bad_clock(&self.operations)
        } else if looks_like_chess(&self.operations) {
            FenError::Field("moves", "after the word `moves`", excerpt(&self.operations))
        } else {
            return Ok(());
        };
        Err(PositionError::Fen(error))
    }

    /// Whether the castling rights as written are either stale or those of Chess960.
    pub(super) fn may_be_chess960(&self) -> bool {
        self.written.has_chess960_castling()
    }

    fn refuse_chess960(self) -> Result<Self, PositionError> {
        if self.may_be_chess960() && self.written.has_mirrored_back_ranks() {
            Err(PositionError::Fen(FenError::Chess960))
        } else {
            Ok(self)
        }
    }
}

/// What follows a first word, whatever its case.
pub fn after_word<'t>(text: &'t str, word: &str) -> Option<&'t str> {
    let (first, rest) = text.trim_ascii_start().split_at_checked(word.len())?;
    let is_whole = rest.is_empty() || rest.starts_with([' ', '\t', ':']);
    if !(is_whole && first.eq_ignore_ascii_case(word)) {
        return None;
    }
    Some(rest.trim_start_matches([' ', '\t', ':']))
}

/// Whether some word of a text could be a move, a result or a position, so that passing it over
/// needs a warning.
pub fn looks_like_chess(text: &str) -> bool {
    untypeset(text).split([' ', '\t', ',', '.', '"']).any(|word| {
        is_fen(word)
            || ["startpos", "1-0", "0-1", "1/2-1/2"].contains(&word)
            || word.parse::<Chessbyte>().is_ok()
            || word.contains('^')
            || super::san::could_be_move(word)
    })
}

/// Whether a text is meant as a FEN. A date has two slashes, and a faulty FEN still has more.
fn is_fen(text: &str) -> bool {
    let slashes = memchr::memchr_iter(b'/', text.as_bytes()).take(3).count();
    let is_of_men = |byte: u8| b"/12345678pnbrqk".contains(&byte.to_ascii_lowercase());
    let has_fields = || {
        text.split_once(' ')
            .is_some_and(|(men, rest)| men.bytes().all(is_of_men) && rest.contains('-'))
    };
    slashes == 3 || (slashes > 0 && has_fields())
}

/// A FEN as it stands in a web address, with or without the address.
fn out_of_url(text: &str) -> Cow<'_, str> {
    let first = &text[..memchr::memchr2(b' ', b'\t', text.as_bytes()).unwrap_or(text.len())];
    if memchr::memchr3(b'_', b'%', b'+', first.as_bytes()).is_none() {
        return text.into();
    }
    let parameter = first.rsplit("fen=").next().unwrap_or_default();
    let fen = parameter.split(['&', '?', '#']).next().unwrap_or_default();
    let fen =
        fen.replace("%2F", "/").replace("%2f", "/").replace("%20", " ").replace(['_', '+'], " ");
    let start = fen.rmatch_indices('/').nth(7).map_or(0, |(slash, _)| slash + 1);
    if is_fen(&fen) { [&fen[start..], &text[first.len()..]].concat().into() } else { text.into() }
}

/// Reads a position that is no FEN.
fn read_word(text: &str) -> Result<(Setup, Option<Chessbyte>), PositionError> {
    if text.eq_ignore_ascii_case("startpos") {
        return Ok((Setup::start(), None));
    }
    let numerals = text.chars().filter(|letter| letter.is_numeric()).count();
    match text.parse::<Chessbyte>() {
        Ok(chessbyte) => {
            Ok((chessbyte.decode().map_err(PositionError::Incorrect)?, Some(chessbyte)))
        }
        Err(_) if numerals * 3 <= text.len() && !text.contains('^') => {
            Err(PositionError::Unrecognised(excerpt(text)))
        }
        Err(error) => Err(PositionError::Chessbyte(error)),
    }
}

/// Reads a position just as it is written, stale fields and all.
impl FromStr for Setup {
    type Err = PositionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let reading = Reading::as_written(text)?;
        reading.refuse_leftovers()?;
        Ok(if reading.game.is_some() { reading.setup() } else { reading.written })
    }
}

impl FromStr for Position {
    type Err = PositionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(*Reading::of(text)?.game()?.position())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chess960_castling_is_told_from_stale_rights() {
        let is_chess960 =
            |fen: &str| fen.parse::<Position>() == Err(PositionError::Fen(FenError::Chess960));
        assert!(is_chess960("3kr3/8/8/8/8/8/8/3KR3 w K -"));
        assert!(is_chess960("k7/8/8/8/8/8/8/1R2K3 w B -"));
        assert!(!is_chess960("3kr3/8/8/8/8/8/8/3KR3 w Q -"));
        // Positions after castling, whose rights nobody cleared.
        assert!(!is_chess960("r4rk1/8/8/8/8/8/8/4K2R w Kq -"));
        assert!(!is_chess960("4k3/8/8/8/8/8/8/R4RK1 w KQ -"));
    }

    #[test]
    fn pasted_positions_read_as_clean_ones() {
        let men = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR";
        for text in [
            format!("{men} w KQkq -"),
            format!("\"{men} w KQkq - 0 1\"\r\n"),
            format!("\u{FEFF}“{men}\u{A0}w\tqkQK – 0  0”"),
            " 'startpos' ".to_owned(),
            format!("{men} w HAha - hmvc 0; id \"a; fmvn 9\"; fmvn 1;"),
            format!("{men} w KQkq - am e4 hmvc 0 fmvn 1"),
            format!("position fen {men} w KQkq - 0 1 moves"),
            format!("https://example.org/analysis/standard/{men}_w_KQkq_-_0_1?color=white"),
            format!(
                "https://example.org/board?fen={}+w+KQkq+-+0+1&flip=1",
                men.replace('/', "%2F")
            ),
            "d542145d6⁸0³²c⁸dba87abd".to_owned(),
        ] {
            assert_eq!(text.parse(), Ok(Position::start()), "{text}");
        }
    }
}
