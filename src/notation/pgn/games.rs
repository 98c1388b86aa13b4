//! What a game is: its tags, its moves and its end. This follows "Games" in `docs/limits.md`.

use super::game::PgnGame;
use super::header::Header;
use super::moves::{Moves, Origin};
use super::result::read_result;
use super::scan::{Number, Scanner, Spacing, Token, Word};
use crate::notation::MoveError;
use crate::notation::san::{could_be_move, is_null_move};
use crate::notation::text::{InputError, Lines};
use crate::support::excerpt;

/// The games of one file, or of one member of an archive.
#[derive(Default)]
pub struct Games {
    scanner: Scanner,
    /// A token that has been seen, and belongs to what comes next.
    ahead: Option<Token>,
    /// The tags of the next game that have been read already.
    header: Header,
    has_tags: bool,
    last_end: Option<End>,
}

/// A game that has just had its result.
#[derive(Clone, Copy)]
struct End {
    last_number: Option<u32>,
}

impl Games {
    pub fn next(&mut self, lines: &mut Lines) -> Option<Result<PgnGame, InputError>> {
        loop {
            let header = self.read_tags(lines);
            let read = match self.ahead {
                _ if !header.is_empty() => self.read_game(header, lines),
                Some(Token::Word(word)) if self.starts_game(word) => self.read_game(header, lines),
                Some(Token::Word(word)) => self.read_strays(word, lines).map(|()| None),
                _ => match self.take(lines) {
                    Token::Fault(fault) => Err(fault),
                    Token::EndOfFile => return self.scanner.window.failure.take().map(Err),
                    _ => Ok(None),
                },
            };
            if let Some(read) = read.transpose() {
                return Some(read);
            }
        }
    }

    fn take(&mut self, lines: &mut Lines) -> Token {
        self.ahead.take().unwrap_or_else(|| self.scanner.next(lines))
    }

    /// Reads up to the first move, the result, or the tags of another game.
    fn read_tags(&mut self, lines: &mut Lines) -> Header {
        let mut header = std::mem::take(&mut self.header);
        loop {
            match self.take(lines) {
                Token::Tag(tag, place) => {
                    self.has_tags = true;
                    if let Some(next) = header.add(tag, place, lines) {
                        self.header = next;
                        return header;
                    }
                }
                Token::TagEnd(fault) => header.add_end(fault, lines),
                Token::Fault(fault) if !header.is_empty() => header.interrupt(fault),
                // A line of dashes between games.
                Token::Word(Word { number: None, .. })
                    if header.is_empty() && self.scanner.word == "--" => {}
                Token::Word(Word { number: None, place, .. })
                    if !header.is_empty() && !self.is_at_move() =>
                {
                    let cause = MoveError::Unreadable(excerpt(&self.scanner.word));
                    header.interrupt(lines.fault_at(place.line, cause));
                }
                other => {
                    self.ahead = Some(other);
                    return header;
                }
            }
        }
    }

    fn is_at_move(&self) -> bool {
        could_be_move(&self.scanner.word) || is_null_move(&self.scanner.word)
    }

    /// Whether a word outside any game starts one that has no tags.
    fn starts_game(&self, word: Word) -> bool {
        let follows_numbers = self.last_end.is_some_and(|end| end.last_number.is_some());
        match word.number {
            Some(Number { value, is_for_black }) => value <= 1 && !is_for_black,
            None => !(self.has_tags || (follows_numbers && word.place.spacing == Spacing::Space)),
        }
    }

    /// Reads the moves and the end. None if there are only tags, and they give no position.
    fn read_game(
        &mut self,
        header: Header,
        lines: &mut Lines,
    ) -> Result<Option<PgnGame>, InputError> {
        let (mut moves, mut line) = (Moves::after(&header, lines), header.line());
        let end = loop {
            if !self.header.is_empty() {
                break None;
            }
            match self.take(lines) {
                Token::Word(word) if !moves.is_over_at(word, &self.scanner.word) => {
                    line.get_or_insert(word.place.line);
                    moves.add(word, &self.scanner.word, lines);
                }
                Token::Fault(fault) => moves.fail(fault),
                Token::Result(result, doubt) => {
                    moves.reach_result(doubt, lines);
                    break Some(result);
                }
                other => {
                    self.ahead = Some(other);
                    break None;
                }
            }
        };
        self.last_end = end.map(|_| End { last_number: moves.last_number });
        let line = line.unwrap_or_default();
        match &self.ahead {
            // The reason why it stops short is the fault.
            Some(Token::EndOfFile) if self.scanner.window.failure.is_some() => return Ok(None),
            Some(Token::Word(next)) if moves.origin == Origin::Fen && !moves.is_faulty() => {
                let cause = "the move numbers start again, so a game starts here: it has no tags, and is not played from the FEN above";
                lines.warn_at(next.place.line, "games that may lack a FEN", cause);
            }
            _ => {}
        }
        if !moves.is_faulty() {
            if moves.plies == 0 && end.is_none() && moves.origin != Origin::Fen {
                let cause = "tags with no moves, result or FEN are no game";
                lines.skip("tags with no game", lines.fault_at(line, cause));
                return Ok(None);
            }
            check_end(&header, end, &mut moves, line, lines);
        }
        let (game, mut tags) = (moves.finish(lines)?, header.into_tags());
        if let Some(result) = end.filter(|&result| result != "*")
            && !tags.iter().any(|(name, _)| name.eq_ignore_ascii_case("Result"))
        {
            tags.push(("Result".to_owned(), result.to_owned()));
        }
        Ok(Some(PgnGame { tags, game, line, end, member: lines.member_name().map(Into::into) }))
    }

    /// Passes over text that is part of no game, up to a result or the start of one.
    fn read_strays(&mut self, first: Word, lines: &mut Lines) -> Result<(), InputError> {
        const QUOTED_BYTES: usize = 400;
        let (mut text, mut first_number) = (String::new(), None);
        loop {
            match self.take(lines) {
                Token::Word(Word { number, place, .. })
                    if number != Some(Number::FIRST) || place.spacing == Spacing::Space =>
                {
                    first_number = first_number.or(number);
                    if text.len() < QUOTED_BYTES {
                        text.extend(number.map(|number| format!("{number} ")));
                        text.extend([&self.scanner.word, " "]);
                    }
                }
                Token::Fault(_) => {}
                other => break self.ahead = Some(other),
            }
        }
        let carries_on = |End { last_number }| {
            let step = || first_number?.value.checked_sub(last_number?);
            first.place.spacing == Spacing::Space || step().is_some_and(|step| step <= 1)
        };
        let (text, line) = (excerpt(text.trim_end()), first.place.line);
        if self.last_end.take().is_some_and(carries_on) {
            let cause = format!("`{text}` follows the game's result, and is passed over");
            lines.warn_at(line, "text after a result passed over", cause);
            return Ok(());
        }
        let cause = format!("`{text}` is part of no game: one starts with tags or with move 1");
        Err(lines.fault_at(line, cause))
    }
}

/// Warns of a game that does not end as its Result tag says.
fn check_end(header: &Header, end: Option<&str>, moves: &mut Moves, line: u64, lines: &mut Lines) {
    let Some((promised, _)) = header.value("Result").and_then(read_result) else { return };
    match end {
        None => {
            let dropped = match moves.drop_cut_castling() {
                true => "; its last move is left out, since it could have been either castling",
                false => "",
            };
            let cause = format!(
                "the game ends without the result `{promised}` that its tag gives, and may be cut short{dropped}"
            );
            lines.warn_at(line, "games with no result", cause);
        }
        Some(end) if end != promised && promised != "*" => {
            let cause =
                format!("the game ends with `{end}`, but its Result tag gives `{promised}`");
            lines.warn_at(line, "games with two results", cause);
        }
        Some(_) => {}
    }
}
