//! Lists with a position on each line: FEN, EPD or chessbytes.

use super::PositionError;
use super::position::read_with_operations;
use super::text::{InputError, Lines, untypeset};
use crate::rules::{Position, Setup};

/// Reads a list line by line. A bad line is an error, and the lines after it are still read.
pub struct PositionList<'a> {
    lines: Lines<'a>,
    started: bool,
}

impl<'a> PositionList<'a> {
    pub fn new(lines: Lines<'a>) -> Self {
        Self { lines, started: false }
    }

    /// The file, for errors about the position last read.
    pub fn lines(&self) -> &Lines<'a> {
        &self.lines
    }

    /// The next line as it was written and as it is played. An impossible position is a bad line.
    pub fn next_playable(&mut self) -> Option<Result<(Setup, Position), InputError>> {
        Some(self.next()?.and_then(|setup| {
            let position =
                setup.position().map_err(|why| self.lines.fault(PositionError::Illegal(why)))?;
            Ok((setup, position))
        }))
    }

    fn read(&mut self) -> Result<Option<Setup>, InputError> {
        let mut title = None;
        while self.lines.advance()? {
            let text = untypeset(self.lines.text());
            let Some(text) = position_text(&text) else { continue };
            let read = read_with_operations(text).map(|(setup, _)| setup);
            let first = !std::mem::replace(&mut self.started, true);
            match (read, title) {
                (Ok(setup), _) => return Ok(Some(setup)),
                (Err(error @ PositionError::Unrecognised(_)), _) if first => {
                    title = Some(self.lines.fault(error))
                }
                (Err(error), None) => return Err(self.lines.fault(error)),
                // Words are a title only if a position follows them.
                (Err(_), Some(not_a_title)) => {
                    self.lines.put_back();
                    return Err(not_a_title);
                }
            }
        }
        title.map_or(Ok(None), Err)
    }
}

impl Iterator for PositionList<'_> {
    type Item = Result<Setup, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}

/// The part of a line that should be a position. A perft suite's records are read as a list too.
pub fn position_text(line: &str) -> Option<&str> {
    let line = line.trim_ascii_start();
    let after =
        |keyword| line.strip_prefix(keyword).filter(|rest: &&str| rest.starts_with([' ', '\t']));
    (!is_blank(line) && after("id").or(after("perft")).is_none())
        .then(|| after("epd").unwrap_or(line))
}

/// Whether a line is empty or a comment.
pub fn is_blank(line: &str) -> bool {
    let line = line.trim_ascii_start();
    line.is_empty() || line.starts_with(['#', '%', ';']) || line.starts_with("//")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Vec<Result<String, u64>> {
        let list = PositionList::new(Lines::new("list", text.as_bytes()));
        list.map(|item| item.map(|setup| setup.to_string()).map_err(|error| error.line.unwrap()))
            .collect()
    }

    #[test]
    fn titles_comments_and_operations_are_passed_over() {
        let fen = "7K/8/k1P5/7p/8/8/8/8 w - - 0 1";
        let text = format!(
            "My studies, 1921/22\n\n# Réti\n\"{fen}\"\n7K/8/k1P5/7p/8/8/8/8 w - - bm Kg7; id \"a/b\";\n0^39 C7060^20 1 ; short"
        );
        assert_eq!(read(&text), vec![Ok(fen.to_owned()); 3]);
    }

    #[test]
    fn a_bad_line_is_reported_and_the_rest_are_read() {
        let start = Ok(Setup::start().to_string());
        assert_eq!(
            read("startpos\nnonsense\n8/8/8/8 w - -\nstartpos"),
            [start.clone(), Err(2), Err(3), start]
        );
        assert_eq!(read("nonsense"), [Err(1)]);
        assert_eq!(read("more\nnonsense"), [Err(1), Err(2)]);
    }
}
