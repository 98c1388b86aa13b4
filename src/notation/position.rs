//! A position in any of its notations: `startpos`, a FEN or a chessbyte.

use std::str::FromStr;

use super::fen::{self, FenError};
use super::text::{unquote, untypeset};
use crate::encoding::{ChessbyteSyntaxError, EncodingError};
use crate::rules::{Chessbyte, IllegalPosition, Position, Setup};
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
    /// It is in none of the notations.
    #[error("`{0}` is not a FEN, a chessbyte or `startpos`")]
    Unrecognised(String),
    /// It is a faulty FEN.
    #[error("bad FEN: {0}")]
    Fen(FenError),
    /// It is a misspelt chessbyte.
    #[error("bad chessbyte: {0}")]
    Chessbyte(ChessbyteSyntaxError),
    /// It is a chessbyte that is not locally correct.
    #[error("bad chessbyte: {0}")]
    Incorrect(EncodingError),
    /// It is well written, but no game can be played from it.
    #[error("impossible position: {0}")]
    Illegal(IllegalPosition),
}

/// Reads a position that has no slash in it.
fn read_word(text: &str) -> Result<Setup, PositionError> {
    if text.eq_ignore_ascii_case("startpos") {
        return Ok(Setup::start());
    }
    let numerals = text.chars().filter(|letter| letter.is_numeric()).count();
    match text.parse::<Chessbyte>() {
        Ok(chessbyte) => chessbyte.decode().map_err(PositionError::Incorrect),
        Err(_) if numerals * 3 <= text.len() && !text.contains('^') => {
            Err(PositionError::Unrecognised(excerpt(text)))
        }
        Err(error) => Err(PositionError::Chessbyte(error)),
    }
}

/// Reads a line of a list, where EPD operations may follow a FEN, and `;` a chessbyte.
pub(super) fn read_with_operations(line: &str) -> Result<(Setup, &str), PositionError> {
    let line = unquote(line);
    let (head, operations) = line.split_once(';').unwrap_or((line, ""));
    if head.bytes().filter(|&byte| byte == b'/').count() < 3 {
        return Ok((read_word(unquote(head))?, operations));
    }
    fen::read_start(line).map_err(PositionError::Fen)
}

impl FromStr for Setup {
    type Err = PositionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = untypeset(text);
        let text = unquote(&text);
        if text.contains('/') {
            fen::read(text).map_err(PositionError::Fen)
        } else {
            read_word(text)
        }
    }
}

impl FromStr for Position {
    type Err = PositionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse::<Setup>()?.position().map_err(PositionError::Illegal)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pasted_positions_read_as_clean_ones() {
        let men = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR";
        for text in [
            format!("{men} w KQkq -"),
            format!("\"{men} w KQkq - 0 1\"\r\n"),
            format!("\u{FEFF}“{men}\u{A0}w\tqkQK – 0  0”"),
            " 'startpos' ".to_owned(),
            "d542145d6⁸0³²c⁸dba87abd".to_owned(),
        ] {
            assert_eq!(text.parse(), Ok(Position::start()), "{text}");
        }
    }
}
