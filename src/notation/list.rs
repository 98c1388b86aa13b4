//! Lists with a position on each line: FEN, EPD or chessbytes. A perft suite is one too.

use super::epd::{self, Operation};
use super::position::{PositionError, Reading, after_word, looks_like_chess};
use super::text::{InputError, Lines};
use crate::rules::Game;
use crate::support::excerpt;

/// Reads a list line by line. A bad line is an error, and the lines after it are still read.
pub struct PositionList<'a> {
    pub lines: Lines<'a>,
    /// Whether this file has had a line that could be its title.
    started: bool,
    /// See [`Reading::keeping_marks`].
    pub keeps_marks: bool,
}

/// A line that says something.
pub enum ListItem {
    Position(Reading),
    /// More of a perft suite's operations for the position before.
    Counts(String),
}

impl<'a> PositionList<'a> {
    pub fn new(lines: Lines<'a>) -> Self {
        Self { lines: lines.of_each_member(), started: false, keeps_marks: false }
    }

    /// The next position as it is played, short of the next member of an archive.
    pub fn next_game_in_file(&mut self) -> Option<Result<Game, InputError>> {
        self.next_in_file().map(|read| self.play(read))
    }

    /// Moves on to the next member of an archive, if there is one.
    pub fn next_file(&mut self) -> bool {
        self.started = false;
        self.lines.next_file()
    }

    /// The next line that says something, or `None` at the end of each file.
    pub fn next_item(&mut self) -> Result<Option<ListItem>, InputError> {
        let mut title = None;
        while self.lines.advance()? {
            let text = self.lines.text().trim_ascii();
            if after_word(text, "perft").is_some_and(starts_with_digit)
                || text.strip_prefix(';').is_some_and(is_counts)
            {
                return Ok(Some(ListItem::Counts(text.to_owned())));
            }
            if is_blank(text) || after_word(text, "id").is_some_and(|name| !name.contains('/')) {
                continue;
            }
            let is_first = !self.started;
            self.started = true;
            let error = match Reading::of_line(text) {
                Ok(reading) => {
                    let reading = if self.keeps_marks { reading.keeping_marks() } else { reading };
                    self.warn_of(&reading);
                    return Ok(Some(ListItem::Position(reading)));
                }
                Err(error @ PositionError::Unrecognised(_)) => self.lines.fault(error),
                Err(error) => return Err(self.lines.fault(error)),
            };
            // Words are a title only if a position follows them.
            if let Some(not_a_title) = title {
                self.lines.put_back();
                return Err(not_a_title);
            }
            if !is_first {
                return Err(error);
            }
            if looks_like_chess(text) {
                self.lines.warn("titles", format!("`{}` is taken for a title", excerpt(text)));
            }
            title = Some(error);
        }
        match title {
            Some(not_a_title) => Err(not_a_title),
            None => Ok(None),
        }
    }

    fn next_in_file(&mut self) -> Option<Result<Reading, InputError>> {
        loop {
            match self.next_item().transpose()? {
                Ok(ListItem::Counts(_)) => {}
                Ok(ListItem::Position(reading)) => return Some(Ok(reading)),
                Err(error) => return Some(Err(error)),
            }
        }
    }

    /// The game that a line gives. An impossible position is a bad line.
    pub fn play(&self, read: Result<Reading, InputError>) -> Result<Game, InputError> {
        read?.game().map_err(|why| self.lines.fault(why))
    }

    fn warn_of(&mut self, reading: &Reading) {
        for field in reading.stale_fields() {
            self.lines.warn("stale castling and en passant fields dropped", field);
        }
        let unread =
            epd::operations(&reading.operations).find(|&operation| may_be_moves(operation));
        if let Some(unread) = unread {
            let cause = format!(
                "`{}` after the position is not read: moves need the word `moves`",
                excerpt(unread.text)
            );
            self.lines.warn("ends of lines not read", cause);
        }
    }
}

impl Iterator for PositionList<'_> {
    type Item = Result<Reading, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(found) = self.next_in_file() {
                return Some(found);
            }
            if !self.next_file() {
                return None;
            }
        }
    }
}

/// Whether what stands in the place of an EPD operation may be moves instead.
fn may_be_moves(Operation { text }: Operation) -> bool {
    let (name, rest) = text.split_once([' ', '\t']).unwrap_or((text, ""));
    let is_result = ["1-0", "0-1", "1/2-1/2"].contains(&name.trim_matches('"'));
    // An operation's name may look like a square, but then a number or a quote follows it.
    let is_opcode = name.len() == 2
        && name.starts_with(['c', 'd'])
        && !looks_like_chess(rest.split('"').next().unwrap_or_default());
    let name = if name.ends_with('.') { text } else { name };
    !is_result && !is_opcode && looks_like_chess(name)
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit())
}

fn is_counts(text: &str) -> bool {
    let text = text.trim_ascii_start();
    text.strip_prefix(['D', 'd']).or(after_word(text, "perft")).is_some_and(starts_with_digit)
}

/// Whether a line is empty or a comment.
pub fn is_blank(line: &str) -> bool {
    let line = line.trim_ascii_start();
    line.is_empty() || line.starts_with(['#', '%', ';']) || line.starts_with("//")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::Setup;

    fn read(text: &str) -> Vec<Result<String, u64>> {
        let list = PositionList::new(Lines::new("list", text.as_bytes()));
        list.map(|item| {
            item.map(|reading| reading.setup().to_string()).map_err(|error| error.line.unwrap())
        })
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
