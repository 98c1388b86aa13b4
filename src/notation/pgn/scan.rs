//! Cuts one file into tags, moves and results. Comments, variations and glyphs are no tokens.

use std::fmt;

use super::aside::{Aside, Close};
use super::line::{is_note, is_title, warn_of_title};
use super::notes::NoteText;
use super::tag::{Tag, is_end_of_tag};
use super::window::{Bookmark, LineWindow};
use super::word::{read_result, word_length};
use crate::notation::position::looks_like_chess;
use crate::notation::san::{is_remark, split_number};
use crate::notation::text::{InputError, Lines, untypeset};
use crate::support::excerpt;

pub enum Token {
    Tag(Tag, Location),
    /// What is left of a tag that has lost its start.
    TagEnd(InputError),
    /// A word whose text is [`Scanner::word`].
    Word(Word),
    /// A result, and the line of any doubtful comment before it, as in [`Word::doubt`].
    Result(&'static str, Option<u64>),
    Fault(InputError),
    EndOfFile,
}

/// Where a token stands.
#[derive(Clone, Copy)]
pub struct Location {
    pub line: u64,
    pub spacing: Spacing,
}

/// What parts a token from the one before.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spacing {
    #[default]
    Space,
    LineBreak,
    EmptyLine,
}

/// A word that stands where a move should.
#[derive(Clone, Copy)]
pub struct Word {
    /// If the word has a number, the spacing is that before the number.
    pub location: Location,
    pub number: Option<MoveNumber>,
    /// The line of a comment before it that may have swallowed moves.
    pub doubt: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct MoveNumber {
    pub value: u32,
    /// Whether several dots follow the number.
    pub is_for_black: bool,
}

impl MoveNumber {
    pub const FIRST: Self = Self { value: 1, is_for_black: false };
}

impl fmt::Display for MoveNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.value, if self.is_for_black { "..." } else { "." })
    }
}

/// The part of a game that the last token belongs to.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Section {
    #[default]
    None,
    Tags,
    MovesAfterTags,
    MovesAlone,
}

#[derive(Default)]
pub struct Scanner {
    pub window: LineWindow,
    /// The text of the last [`Token::Word`].
    pub word: String,
    section: Section,
    is_past_title: bool,
    /// The offset of the line on which the latest tags began.
    tags_offset: Option<u64>,
    /// The spacing before the next token.
    spacing: Spacing,
    /// The move number before the next token, and the spacing before that number.
    number: Option<(MoveNumber, Spacing)>,
    /// The line of a doubtful comment before the next token.
    doubt: Option<u64>,
    /// If notes are kept: those that have been passed, and that no game has taken yet.
    pub notes: Option<Vec<NoteText>>,
}

impl Scanner {
    pub fn keep_notes(&mut self) {
        self.notes = Some(Vec::new());
        self.window.keeps_all = true;
    }

    pub fn next(&mut self, lines: &mut Lines) -> Token {
        loop {
            let Some(token) = self.step(lines) else { continue };
            self.section = match (&token, self.section) {
                (Token::Fault(_), _) => return token,
                (Token::Tag(..) | Token::TagEnd(..), _) => Section::Tags,
                (Token::Word(_), Section::Tags | Section::MovesAfterTags) => {
                    Section::MovesAfterTags
                }
                (Token::Word(_), Section::None | Section::MovesAlone) => Section::MovesAlone,
                (Token::Result(..) | Token::EndOfFile, _) => Section::None,
            };
            self.spacing = Spacing::Space;
            self.number = None;
            self.doubt = None;
            return token;
        }
    }

    /// Reads a little, which need not make a token.
    fn step(&mut self, lines: &mut Lines) -> Option<Token> {
        let rest = self.window.rest();
        let start = rest.len() - rest.trim_ascii_start().len();
        let Some(&first) = rest.as_bytes().get(start) else { return self.next_line(lines) };
        self.window.skip(start);
        match first {
            b'{' | b'(' => {
                let line = self.window.line().number;
                let opening = self.window.mark();
                let mut aside = self.aside(lines);
                let close = if first == b'{' { aside.comment() } else { aside.variation() };
                if close.is_ok() {
                    self.note_aside(opening);
                }
                return self.close_aside(close, line);
            }
            b')' | b'}' => {
                let fault = self.aside(lines).unopened();
                self.window.skip(1);
                return Some(Token::Fault(fault));
            }
            b';' => {
                if let Some(notes) = &mut self.notes {
                    notes.push(NoteText::Comment(self.window.rest()[1..].to_owned()));
                }
                self.window.skip_rest();
            }
            b'[' => return self.bracket(lines),
            _ if self.section == Section::Tags
                && self.number.is_none()
                && is_end_of_tag(self.window.rest()) =>
            {
                return Some(self.tag_end(lines));
            }
            _ => return self.word(),
        }
        None
    }

    fn aside<'s, 'a>(&'s mut self, lines: &'s mut Lines<'a>) -> Aside<'s, 'a> {
        let has_tags = matches!(self.section, Section::Tags | Section::MovesAfterTags);
        Aside { window: &mut self.window, lines, has_tags }
    }

    /// Keeps the comment or variation that has just been passed.
    fn note_aside(&mut self, opening: Bookmark) {
        let Some(notes) = &mut self.notes else { return };
        let text = self.window.text_since(opening);
        let inner = text[1..].strip_suffix(['}', ')']).unwrap_or(&text[1..]).to_owned();
        let is_comment = text.starts_with('{');
        notes.push(if is_comment { NoteText::Comment(inner) } else { NoteText::Variation(inner) });
    }

    /// Takes note of how the comment or variation that opened on `line` has closed.
    fn close_aside(&mut self, close: Result<Close, InputError>, line: u64) -> Option<Token> {
        match close {
            Ok(Close::Sound) => {}
            Ok(Close::Doubtful) => {
                self.doubt = Some(line);
                // Only a number that comes after the comment can show that no move is lost.
                if self.section != Section::None {
                    self.number = None;
                }
            }
            Err(fault) => return Some(Token::Fault(fault)),
        }
        None
    }

    fn next_line(&mut self, lines: &mut Lines) -> Option<Token> {
        if !self.window.next_line(lines) {
            return Some(Token::EndOfFile);
        }
        self.window.forget();
        let line = self.window.line();
        self.spacing =
            self.spacing.max(if line.after_gap { Spacing::EmptyLine } else { Spacing::LineBreak });
        if let Some(fault) = &line.fault {
            return Some(Token::Fault(fault.clone()));
        }
        if is_note(&line.text) {
            self.window.skip_rest();
            return None;
        }
        let may_be_title = !self.is_past_title;
        self.is_past_title = true;
        if may_be_title && is_title(&line.text) {
            warn_of_title(&line.text, line.number, lines);
            self.window.skip_rest();
        } else if is_end_of_tag(&line.text) {
            return Some(self.tag_end(lines));
        }
        None
    }

    fn location(&self) -> Location {
        Location { line: self.window.line().number, spacing: self.spacing }
    }

    fn tag_end(&mut self, lines: &Lines) -> Token {
        let cause = format!("`{}` is only the end of a tag", excerpt(self.window.rest()));
        self.window.skip_rest();
        Token::TagEnd(lines.fault_at(self.location().line, cause))
    }

    fn bracket(&mut self, lines: &mut Lines) -> Option<Token> {
        let rest = self.window.rest();
        let location = self.location();
        // Among the moves, brackets may hold a variation or a clock.
        let tag = match self.section {
            Section::None | Section::Tags if self.number.is_none() => Tag::read(rest),
            _ => Tag::read_certain(rest),
        };
        let opens_tags = match self.section {
            Section::None => true,
            Section::Tags => false,
            Section::MovesAfterTags | Section::MovesAlone => tag.is_some(),
        };
        if opens_tags {
            self.tags_offset = Some(self.window.line().offset);
        }
        let end = match &tag {
            Some(tag) => Some(tag.length),
            None => rest.find(']').map(|bracket| bracket + 1),
        };
        let text = &rest[..end.unwrap_or(rest.len())];
        let token = match tag {
            Some(tag) => {
                if !tag.is_whole {
                    let cause = format!(
                        "`{}` is read as [{} \"{}\"]",
                        excerpt(text),
                        excerpt(&tag.name),
                        excerpt(&tag.value)
                    );
                    lines.warn_at(location.line, "untidy tags", cause);
                }
                Some(Token::Tag(tag, location))
            }
            None if end.is_none() && looks_like_chess(&text[1..]) => {
                let cause = "the bracket that opens here is never closed";
                Some(Token::Fault(lines.fault_at(location.line, cause)))
            }
            None => {
                let cause = format!("`{}` is not a tag, and is passed over", excerpt(text));
                lines.warn_at(location.line, "brackets passed over", cause);
                if let Some(notes) = &mut self.notes {
                    notes.push(NoteText::Comment(text.to_owned()));
                }
                None
            }
        };
        self.window.skip(text.len());
        token
    }

    fn word(&mut self) -> Option<Token> {
        let rest = self.window.rest();
        let location = self.location();
        if let Some((result, length)) = read_result(rest) {
            self.window.skip(length);
            return Some(Token::Result(result, self.doubt));
        }
        let length = word_length(rest);
        let whole = untypeset(&rest[..length]);
        let (value, word) = split_number(whole.trim());
        let is_for_black = whole.strip_suffix(word).is_some_and(|dots| dots.contains(".."))
            || rest
                .trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.')
                .starts_with('…');
        if let Some(value) = value {
            self.number = Some((MoveNumber { value, is_for_black }, location.spacing));
        } else if let Some((number, _)) = &mut self.number {
            number.is_for_black |= is_for_black;
        }
        let is_move = !(rest.starts_with('$') || is_remark(word));
        word.clone_into(&mut self.word);
        self.window.skip(length);
        if !is_move {
            if let Some(notes) = &mut self.notes {
                notes.push(NoteText::Sign(self.word.clone()));
            }
            return None;
        }
        let spacing = self.number.map_or(location.spacing, |(_, spacing)| spacing);
        let number = self.number.map(|(number, _)| number);
        Some(Token::Word(Word {
            location: Location { spacing, ..location },
            number,
            doubt: self.doubt,
        }))
    }
}

/// The offset of the line on which the tags of a file's last game begin, however little of them
/// has been written.
pub fn last_game_offset(mut lines: Lines) -> Option<u64> {
    let mut scanner = Scanner::default();
    while !matches!(scanner.next(&mut lines), Token::EndOfFile) {}
    scanner.tags_offset
}
