//! What a game is: its tags, its moves and its end. This follows "Games" in `docs/limits.md`.

use super::game::PgnGame;
use super::header::Header;
use super::moves::{GameStart, MainLine};
use super::notes::{NoteText, read_notes};
use super::scan::{MoveNumber, Scanner, Spacing, Token, Word};
use super::word::read_result;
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
    /// Whether the file has had any tag.
    has_tags: bool,
    last_end: Option<GameEnd>,
}

/// A game that has just had its result.
#[derive(Clone, Copy)]
struct GameEnd {
    last_number: Option<u32>,
}

impl GameEnd {
    /// Whether a move number is the game's last one, or the one after it.
    fn is_continued_by(self, number: Option<MoveNumber>) -> bool {
        let Some(last) = self.last_number else { return false };
        number.is_some_and(|number| matches!(number.value.checked_sub(last), Some(0 | 1)))
    }
}

impl Games {
    pub fn keep_notes(&mut self) {
        self.scanner.keep_notes();
    }

    /// Starts on another file.
    pub fn restart(&mut self) {
        let keeps_notes = self.scanner.notes.is_some();
        *self = Self::default();
        if keeps_notes {
            self.keep_notes();
        }
    }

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
                Token::Tag(tag, location) => {
                    self.has_tags = true;
                    if let Some(next) = header.add(tag, location, lines) {
                        self.header = next;
                        return header;
                    }
                }
                Token::TagEnd(fault) => header.add_end(fault, lines),
                Token::Fault(fault) if !header.is_empty() => header.interrupt(fault),
                // A line of dashes between games.
                Token::Word(Word { number: None, .. })
                    if header.is_empty() && self.scanner.word == "--" => {}
                Token::Word(Word { number: None, location, .. })
                    if !header.is_empty() && !self.is_at_move() =>
                {
                    let cause = MoveError::Unreadable(excerpt(&self.scanner.word));
                    header.interrupt(lines.fault_at(location.line, cause));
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
            Some(MoveNumber { value, is_for_black }) => value <= 1 && !is_for_black,
            None => {
                !(self.has_tags || (follows_numbers && word.location.spacing == Spacing::Space))
            }
        }
    }

    /// Reads the moves and the end. Gives `None` if there are only tags, and they give no position.
    fn read_game(
        &mut self,
        header: Header,
        lines: &mut Lines,
    ) -> Result<Option<PgnGame>, InputError> {
        let mut moves = MainLine::after(&header, lines);
        let mut line = header.line();
        let mut notes = Vec::new();
        let end = loop {
            if !self.header.is_empty() {
                break None;
            }
            match self.take(lines) {
                Token::Word(word) if !moves.is_over_at(word, &self.scanner.word) => {
                    line.get_or_insert(word.location.line);
                    let plies = moves.length();
                    moves.add(word, &self.scanner.word, lines);
                    self.take_notes(plies, &mut notes);
                    self.note_word(plies, moves.length(), &mut notes);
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
        self.take_notes(moves.length(), &mut notes);
        self.last_end = end.map(|_| GameEnd { last_number: moves.last_number });
        let line = line.unwrap_or_default();
        match &self.ahead {
            // The game stops short because the file could not be read, and that is the fault to give.
            Some(Token::EndOfFile) if self.scanner.window.failure.is_some() => return Ok(None),
            Some(Token::Word(next)) if moves.start == GameStart::Fen && !moves.is_faulty() => {
                let cause = "the move numbers start again, so a game starts here: it has no tags, and is not played from the FEN above";
                lines.warn_at(next.location.line, "games that may lack a FEN", cause);
            }
            _ => {}
        }
        if !moves.is_faulty() {
            if moves.plies == 0 && end.is_none() && moves.start != GameStart::Fen {
                let cause = "tags with no moves, result or FEN are no game";
                lines.skip("tags with no game", lines.fault_at(line, cause));
                return Ok(None);
            }
            check_end(&header, end, &mut moves, line, lines);
        }
        if end.is_some() {
            self.take_notes_after_result(moves.length(), &mut notes, lines);
        }
        let game = moves.finish(lines)?;
        let notes = read_notes(&game, notes);
        let mut tags = header.into_tags();
        if let Some(result) = end
            && result != "*"
            && !tags.iter().any(|(name, _)| name.eq_ignore_ascii_case("Result"))
        {
            tags.push(("Result".to_owned(), result.to_owned()));
        }
        let member = lines.member_name().map(Into::into);
        Ok(Some(PgnGame { tags, game, notes, line, end, member }))
    }

    /// Takes the notes that the scanner has passed, as coming after so many moves.
    fn take_notes(&mut self, plies: usize, notes: &mut Vec<(usize, NoteText)>) {
        if let Some(passed) = &mut self.scanner.notes {
            notes.extend(passed.drain(..).map(|note| (plies, note)));
        }
    }

    /// Keeps the last word, which has taken the main line from one length to another.
    fn note_word(&self, before: usize, after: usize, notes: &mut Vec<(usize, NoteText)>) {
        if self.scanner.notes.is_some() {
            let word = self.scanner.word.clone();
            let note = if after > before { NoteText::Move(word) } else { NoteText::Sign(word) };
            notes.push((after, note));
        }
    }

    /// A note after a result is that game's, unless it opens a game that has no tags.
    fn take_notes_after_result(
        &mut self,
        plies: usize,
        notes: &mut Vec<(usize, NoteText)>,
        lines: &mut Lines,
    ) {
        if self.scanner.notes.is_none() {
            return;
        }
        let next = self.take(lines);
        if !matches!(next, Token::Word(_)) {
            self.take_notes(plies, notes);
        }
        self.ahead = Some(next);
    }

    /// Passes over text that is part of no game, up to a result or the start of one.
    fn read_strays(&mut self, first: Word, lines: &mut Lines) -> Result<(), InputError> {
        const QUOTED_BYTES: usize = 400;
        let mut text = String::new();
        let mut first_number = None;
        loop {
            match self.take(lines) {
                Token::Word(Word { number, location, .. })
                    if number != Some(MoveNumber::FIRST) || location.spacing == Spacing::Space =>
                {
                    first_number = first_number.or(number);
                    if text.len() < QUOTED_BYTES {
                        if let Some(number) = number {
                            text += &format!("{number} ");
                        }
                        text.extend([&self.scanner.word, " "]);
                    }
                }
                Token::Fault(_) => {}
                other => {
                    self.ahead = Some(other);
                    break;
                }
            }
        }
        let text = excerpt(text.trim_end());
        let line = first.location.line;
        if let Some(end) = self.last_end.take()
            && (first.location.spacing == Spacing::Space || end.is_continued_by(first_number))
        {
            let cause = format!("`{text}` follows the game's result, and is passed over");
            lines.warn_at(line, "text after a result passed over", cause);
            return Ok(());
        }
        let cause = format!("`{text}` is part of no game: one starts with tags or with move 1");
        Err(lines.fault_at(line, cause))
    }
}

/// Warns of a game that does not end as its Result tag says.
fn check_end(
    header: &Header,
    end: Option<&str>,
    moves: &mut MainLine,
    line: u64,
    lines: &mut Lines,
) {
    let Some((promised, _)) = header.value("Result").and_then(read_result) else { return };
    match end {
        None => {
            let mut dropped = "";
            if moves.ends_with_doubtful_castling() {
                moves.take_back();
                dropped = "; its last move is left out, since it could have been either castling";
            }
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
