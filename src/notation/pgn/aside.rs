//! Where comments and variations end. One that is left open must not swallow the games after it.

use super::line::{is_note, starts_with_move, starts_with_move_one};
use super::tag::{Tag, is_single};
use super::window::{Mark, Window};
use crate::notation::position::looks_like_chess;
use crate::notation::text::{InputError, Lines};

/// Past so many open braces, or first moves within a variation, there is no hope of a close. This
/// keeps the looking ahead short in a file where every game has the fault.
const MOST_SIGNS: usize = 8;

/// Passes over the comment or variation at which the window stands.
pub struct Aside<'s, 'a> {
    pub window: &'s mut Window,
    pub lines: &'s mut Lines<'a>,
    /// Of the game that it is in.
    pub has_tags: bool,
}

/// How far the end of a comment or variation can be trusted.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Close {
    Sound,
    /// It has a `{` that nothing closes, after what may be the game's own moves.
    Doubtful,
}

/// What has been seen of a comment.
#[derive(Default)]
struct Braces {
    /// Within it, and not yet closed.
    open: usize,
    /// Where it ends if they never balance.
    first_close: Option<Mark>,
    /// Where the next game starts if it is never closed.
    next_game: Option<Mark>,
    /// Whether a `{` has followed that start, so that the first `}` is the other game's.
    is_reopened: bool,
    holds_tags: bool,
    /// Whether an empty line came before them, as it does between games.
    holds_game: bool,
    holds_moves: bool,
    /// Whether the game could go on from an inner `}`.
    move_follows_close: bool,
}

impl Aside<'_, '_> {
    pub fn comment(&mut self) -> Result<Close, InputError> {
        let (line, mut braces) = (self.window.line().number, Braces::default());
        self.window.skip(1);
        let balances = self.balance(line, &mut braces);
        match braces {
            Braces { holds_game: true, .. } if balances => {
                let cause = "a comment has tags in it: if its `}` is missing, a game is lost";
                self.lines.warn_at(line, "comments with tags in them", cause);
                Ok(Close::Sound)
            }
            Braces { move_follows_close: true, .. } if balances => {
                let cause =
                    "the moves after a comment within a comment are read as part of the outer one";
                self.lines.warn_at(line, "moves in nested comments", cause);
                Ok(Close::Sound)
            }
            _ if balances => Ok(Close::Sound),
            Braces { first_close: Some(end), is_reopened: false, holds_moves, .. } => {
                self.window.go_back(end);
                let cause = "a comment has a `{` in it: if its `}` is missing, moves are lost";
                self.lines.warn_at(line, "comments with a `{` in them", cause);
                Ok(if holds_moves { Close::Doubtful } else { Close::Sound })
            }
            Braces { next_game, .. } => Err(self.give_up(next_game, line, "comment")),
        }
    }

    /// Reads on until the braces balance, or until they no longer can.
    fn balance(&mut self, line: u64, braces: &mut Braces) -> bool {
        loop {
            let rest = self.window.rest();
            let Some(at) = memchr::memchr2(b'{', b'}', rest.as_bytes()) else {
                if self.next_comment_line(braces) {
                    continue;
                }
                return false;
            };
            if rest.as_bytes()[at] == b'}' {
                self.window.skip(at + 1);
                let Some(open) = braces.open.checked_sub(1) else { return true };
                braces.open = open;
                braces.first_close.get_or_insert(self.window.mark());
                braces.move_follows_close |= starts_with_move(self.window.rest());
                continue;
            }
            if braces.first_close.is_none() {
                let follows_line = at == 0 && self.window.line().number > line;
                braces.holds_moves |= follows_line || looks_like_chess(&rest[..at]);
                braces.is_reopened = braces.next_game.is_some();
            }
            self.window.skip(at + 1);
            braces.open += 1;
            if braces.holds_tags || (braces.open > MOST_SIGNS && braces.first_close.is_some()) {
                return false;
            }
        }
    }

    /// Says whether the comment may go on there.
    fn next_comment_line(&mut self, braces: &mut Braces) -> bool {
        let earliest = braces.next_game.or(braces.first_close);
        if earliest.is_some_and(|mark| !self.window.reaches(mark)) || !self.next_line() {
            return false;
        }
        let (before, is_numbered) = (self.window.mark_before_line(), self.starts_numbered_game());
        let mut is_tagged = false;
        // A brace in a tag's value is no brace, but a comment's own words may only look like a tag.
        while let Some(tag) = Tag::read_certain(self.window.rest())
            && (is_tagged || braces.holds_tags || is_single(&tag.name) || !tag.value.contains('}'))
        {
            self.window.skip(tag.length);
            self.window.skip(self.window.rest().len() - self.window.rest().trim_start().len());
            is_tagged = true;
        }
        if !(is_tagged || is_numbered) {
            return true;
        }
        braces.holds_tags |= is_tagged;
        braces.holds_game |= is_tagged && self.window.line().after_gap;
        if braces.first_close.is_none() {
            braces.next_game.get_or_insert(before);
        }
        braces.first_close.is_none() && braces.open <= MOST_SIGNS
    }

    pub fn variation(&mut self) -> Result<Close, InputError> {
        let (line, mut close) = (self.window.line().number, Close::Sound);
        let (mut depth, mut first_moves, mut next_game, mut fault) = (0_u64, 0, None, None);
        while first_moves <= MOST_SIGNS {
            let rest = self.window.rest();
            let is_mark = |byte| matches!(byte, b'(' | b')' | b'{' | b'}' | b';' | b'[');
            let Some(at) = rest.bytes().position(is_mark) else {
                if !self.next_line() {
                    break;
                } else if is_note(self.window.rest()) {
                    self.window.skip_rest();
                } else if Tag::read_certain(self.window.rest()).is_some() {
                    next_game.get_or_insert(self.window.mark_before_line());
                    break;
                } else if self.starts_numbered_game() {
                    first_moves += 1;
                    next_game.get_or_insert(self.window.mark_before_line());
                }
                continue;
            };
            let mark = rest.as_bytes()[at];
            self.window.skip(at);
            match mark {
                b'{' => match self.comment() {
                    Ok(inner) => {
                        close = close.max(inner);
                        continue;
                    }
                    Err(_) => break,
                },
                b';' => {
                    self.window.skip_rest();
                    continue;
                }
                b'[' if Tag::read_certain(self.window.rest()).is_some() => break,
                b'(' => depth += 1,
                b')' => depth -= 1,
                b'}' => fault = fault.or_else(|| Some(self.unopened())),
                _ => {}
            }
            self.window.skip(1);
            if depth == 0 {
                return fault.map_or(Ok(close), Err);
            }
        }
        Err(self.give_up(next_game, line, "variation"))
    }

    /// The fault of the closing bracket at which the window stands.
    pub fn unopened(&self) -> InputError {
        let cause = format!("`{}` closes nothing", &self.window.rest()[..1]);
        self.lines.fault_at(self.window.line().number, cause)
    }

    /// Stops short of a line that cannot be read.
    fn next_line(&mut self) -> bool {
        if !self.window.next_line(self.lines) {
            return false;
        }
        let is_sound = self.window.line().fault.is_none();
        if !is_sound {
            self.window.go_back(self.window.mark_before_line());
        }
        is_sound
    }

    fn starts_numbered_game(&self) -> bool {
        (self.window.line().after_gap || !self.has_tags) && starts_with_move_one(self.window.rest())
    }

    fn give_up(&mut self, next_game: Option<Mark>, line: u64, what: &str) -> InputError {
        next_game.into_iter().for_each(|mark| self.window.go_back(mark));
        self.lines.fault_at(line, format!("the {what} that opens here is never closed"))
    }
}
