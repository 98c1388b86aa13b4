//! Cuts one file into tags, moves and results. Comments, variations and glyphs are passed over.

use std::fmt;

use super::aside::{Aside, Close};
use super::line::{is_note, is_title, warn_of_title};
use super::result::read_result;
use super::tag::{Tag, is_end_of_tag};
use super::window::Window;
use crate::notation::position::looks_like_chess;
use crate::notation::san::{bracketed_promotion, could_be_move, is_remark, split_number};
use crate::notation::text::{InputError, Lines, untypeset};
use crate::support::excerpt;

pub enum Token {
    Tag(Tag, Place),
    /// What is left of a tag that has lost its start.
    TagEnd(InputError),
    /// Its text is [`Scanner::word`].
    Word(Word),
    /// With a doubt as a [`Word`] has.
    Result(&'static str, Option<u64>),
    Fault(InputError),
    EndOfFile,
}

#[derive(Clone, Copy)]
pub struct Place {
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
    /// Its spacing is that of its number, if it has one.
    pub place: Place,
    pub number: Option<Number>,
    /// The line of a comment before it that may have swallowed moves.
    pub doubt: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Number {
    pub value: u32,
    /// As the dots after it say.
    pub is_for_black: bool,
}

impl Number {
    pub const FIRST: Self = Self { value: 1, is_for_black: false };
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.value, if self.is_for_black { "..." } else { "." })
    }
}

/// The part of a game that the last token belongs to.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Part {
    #[default]
    None,
    Tags,
    MovesAfterTags,
    MovesAlone,
}

#[derive(Default)]
pub struct Scanner {
    pub window: Window,
    /// The text of the last [`Token::Word`].
    pub word: String,
    part: Part,
    is_past_title: bool,
    /// These three are for the next token.
    spacing: Spacing,
    number: Option<(Number, Spacing)>,
    doubt: Option<u64>,
}

impl Scanner {
    pub fn next(&mut self, lines: &mut Lines) -> Token {
        loop {
            let Some(token) = self.step(lines) else { continue };
            self.part = match (&token, self.part) {
                (Token::Fault(_), _) => return token,
                (Token::Tag(..) | Token::TagEnd(..), _) => Part::Tags,
                (Token::Word(_), Part::Tags | Part::MovesAfterTags) => Part::MovesAfterTags,
                (Token::Word(_), Part::None | Part::MovesAlone) => Part::MovesAlone,
                (Token::Result(..) | Token::EndOfFile, _) => Part::None,
            };
            (self.spacing, self.number, self.doubt) = (Spacing::Space, None, None);
            return token;
        }
    }

    /// Reads a little, which need not make a token.
    fn step(&mut self, lines: &mut Lines) -> Option<Token> {
        let rest = self.window.rest();
        let start = rest.len() - rest.trim_ascii_start().len();
        let Some(&first) = rest.as_bytes().get(start) else { return self.next_line(lines) };
        self.window.skip(start);
        let line = self.window.line().number;
        let has_tags = matches!(self.part, Part::Tags | Part::MovesAfterTags);
        let mut aside = Aside { window: &mut self.window, lines, has_tags };
        match first {
            b'{' | b'(' => match if first == b'{' { aside.comment() } else { aside.variation() } {
                Ok(Close::Sound) => {}
                Ok(Close::Doubtful) => {
                    self.doubt = Some(line);
                    // Only a number that comes after it can show that no move is lost.
                    self.number.take_if(|_| self.part != Part::None);
                }
                Err(fault) => return Some(Token::Fault(fault)),
            },
            b')' | b'}' => {
                let fault = aside.unopened();
                self.window.skip(1);
                return Some(Token::Fault(fault));
            }
            b';' => self.window.skip_rest(),
            b'[' => return self.bracket(lines),
            _ if self.part == Part::Tags
                && self.number.is_none()
                && is_end_of_tag(self.window.rest()) =>
            {
                return Some(self.tag_end(lines));
            }
            _ => return self.word(),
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
        } else if is_note(&line.text) {
            self.window.skip_rest();
        } else if !std::mem::replace(&mut self.is_past_title, true) && is_title(&line.text) {
            warn_of_title(&line.text, line.number, lines);
            self.window.skip_rest();
        } else if is_end_of_tag(&line.text) {
            return Some(self.tag_end(lines));
        }
        None
    }

    fn place(&self) -> Place {
        Place { line: self.window.line().number, spacing: self.spacing }
    }

    fn tag_end(&mut self, lines: &Lines) -> Token {
        let cause = format!("`{}` is only the end of a tag", excerpt(self.window.rest()));
        self.window.skip_rest();
        Token::TagEnd(lines.fault_at(self.place().line, cause))
    }

    fn bracket(&mut self, lines: &mut Lines) -> Option<Token> {
        let (rest, place) = (self.window.rest(), self.place());
        // Among the moves, brackets may hold a variation or a clock.
        let tag = match self.part {
            Part::None | Part::Tags if self.number.is_none() => Tag::read(rest),
            _ => Tag::read_certain(rest),
        };
        let end = tag.as_ref().map(|tag| tag.length).or_else(|| Some(rest.find(']')? + 1));
        let text = &rest[..end.unwrap_or(rest.len())];
        let token = match tag {
            Some(tag) => {
                if !tag.is_whole {
                    let (text, value) = (excerpt(text), excerpt(&tag.value));
                    let cause = format!("`{text}` is read as [{} \"{value}\"]", excerpt(&tag.name));
                    lines.warn_at(place.line, "untidy tags", cause);
                }
                Some(Token::Tag(tag, place))
            }
            None if end.is_none() && looks_like_chess(&text[1..]) => {
                let cause = "the bracket that opens here is never closed";
                Some(Token::Fault(lines.fault_at(place.line, cause)))
            }
            None => {
                let cause = format!("`{}` is not a tag, and is passed over", excerpt(text));
                lines.warn_at(place.line, "brackets passed over", cause);
                None
            }
        };
        self.window.skip(text.len());
        token
    }

    fn word(&mut self) -> Option<Token> {
        let (rest, place) = (self.window.rest(), self.place());
        if let Some((result, length)) = read_result(rest) {
            self.window.skip(length);
            return Some(Token::Result(result, self.doubt));
        }
        let length = word_length(rest);
        let whole = untypeset(&rest[..length]);
        let (value, word) = split_number(whole.trim());
        let is_for_black = whole.strip_suffix(word).is_some_and(|dots| dots.contains(".."))
            || rest
                .trim_start_matches(|it: char| it.is_ascii_digit() || it == '.')
                .starts_with('…');
        match (value, &mut self.number) {
            (Some(value), number) => {
                *number = Some((Number { value, is_for_black }, place.spacing))
            }
            (None, Some((number, _))) => number.is_for_black |= is_for_black,
            (None, None) => {}
        }
        let is_move = !(rest.starts_with('$') || is_remark(word));
        word.clone_into(&mut self.word);
        self.window.skip(length);
        is_move.then(|| {
            let spacing = self.number.map_or(place.spacing, |(_, spacing)| spacing);
            let number = self.number.map(|(number, _)| number);
            Token::Word(Word { place: Place { spacing, ..place }, number, doubt: self.doubt })
        })
    }
}

/// The length of the word with which a text starts, less any result that sticks to it.
pub fn word_length(text: &str) -> usize {
    let ends = |byte: u8| byte.is_ascii_whitespace() || b"{}();[$*".contains(&byte);
    let end_from =
        |start| text.bytes().skip(start).position(ends).map_or(text.len(), |it| start + it);
    let mut length = end_from(1);
    if let Some(promotion) = bracketed_promotion(&text[..length], &text[length..]) {
        length = end_from(length + promotion);
    }
    // A move with its number and signs is shorter than this.
    const LONGEST_MOVE: usize = 32;
    let is_before_result = |&at: &usize| {
        let is_move = || {
            let before = untypeset(&text[..at]);
            before.ends_with('.') || could_be_move(split_number(&before).1)
        };
        // The last is the first byte of a half.
        matches!(text.as_bytes()[at], b'0' | b'1' | 0xC2)
            && read_result(&text[at..]).is_some()
            && is_move()
    };
    (1..length.min(LONGEST_MOVE)).find(is_before_result).unwrap_or(length)
}
