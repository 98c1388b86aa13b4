//! Where comments and variations end. One that is left open must not swallow the games after it.

use super::line::{is_note, starts_with_move, starts_with_move_one};
use super::tag::{Tag, is_single};
use super::window::{Bookmark, LineWindow};
use crate::notation::position::looks_like_chess;
use crate::notation::text::{InputError, Lines};

/// Past so many open braces, or first moves within a variation, there is no hope of a close. This
/// keeps the looking ahead short in a file where every game has the fault.
const MOST_SIGNS: usize = 8;

/// Passes over the comment or variation at which the window stands.
pub struct Aside<'s, 'a> {
    pub window: &'s mut LineWindow,
    pub lines: &'s mut Lines<'a>,
    /// Whether the game around the comment or variation has tags.
    pub has_tags: bool,
}

/// How far the end of a comment or variation can be trusted.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Close {
    Sound,
    /// A comment has a `{` that nothing closes, after what may be the game's own moves.
    Doubtful,
}

/// What has been seen of a comment.
#[derive(Default)]
struct Braces {
    /// How many inner braces are not yet closed.
    open: usize,
    /// Where the comment ends if its braces never balance.
    first_close: Option<Bookmark>,
    /// Where the next game starts if the comment is never closed.
    next_game: Option<Bookmark>,
    /// Whether a `{` has followed that start, so that the first `}` is the other game's.
    is_reopened: bool,
    holds_tags: bool,
    /// Whether an empty line came before those tags, as it does between games.
    holds_game: bool,
    holds_moves: bool,
    /// Whether the game could go on from an inner `}`.
    move_follows_close: bool,
}

impl Aside<'_, '_> {
    pub fn comment(&mut self) -> Result<Close, InputError> {
        let line = self.window.line().number;
        let mut braces = Braces::default();
        self.window.skip(1);
        if self.balance(line, &mut braces) {
            if braces.holds_game {
                let cause = "a comment has tags in it: if its `}` is missing, a game is lost";
                self.lines.warn_at(line, "comments with tags in them", cause);
            } else if braces.move_follows_close {
                let cause =
                    "the moves after a comment within a comment are read as part of the outer one";
                self.lines.warn_at(line, "moves in nested comments", cause);
            }
            return Ok(Close::Sound);
        }
        if let Some(end) = braces.first_close
            && !braces.is_reopened
        {
            self.window.go_back(end);
            let cause = "a comment has a `{` in it: if its `}` is missing, moves are lost";
            self.lines.warn_at(line, "comments with a `{` in them", cause);
            return Ok(if braces.holds_moves { Close::Doubtful } else { Close::Sound });
        }
        Err(self.give_up(braces.next_game, line, "comment"))
    }

    /// Reads on until the braces balance, or until they no longer can. Returns whether they do.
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

    /// Moves to the next line, and returns whether the comment may go on in that line.
    fn next_comment_line(&mut self, braces: &mut Braces) -> bool {
        let earliest = braces.next_game.or(braces.first_close);
        if earliest.is_some_and(|mark| !self.window.reaches(mark)) || !self.next_line() {
            return false;
        }
        let before = self.window.mark_before_line();
        let is_numbered = self.starts_numbered_game();
        let mut is_tagged = false;
        // A brace in a tag's value is no brace, but a comment's own words may only look like a tag.
        while let Some(tag) = Tag::read_certain(self.window.rest())
            && (is_tagged || braces.holds_tags || !may_close_comment(&tag))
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
        let line = self.window.line().number;
        let mut close = Close::Sound;
        let mut depth = 0_u64;
        let mut first_moves = 0;
        let mut next_game = None;
        let mut fault = None;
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
                b'}' if fault.is_none() => fault = Some(self.unopened()),
                _ => {}
            }
            self.window.skip(1);
            if depth == 0 {
                return match fault {
                    Some(fault) => Err(fault),
                    None => Ok(close),
                };
            }
        }
        Err(self.give_up(next_game, line, "variation"))
    }

    /// The fault of the closing bracket at which the window stands.
    pub fn unopened(&self) -> InputError {
        let cause = format!("`{}` closes nothing", &self.window.rest()[..1]);
        self.lines.fault_at(self.window.line().number, cause)
    }

    /// Moves to the next line, if there is one and it can be read.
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

    fn give_up(&mut self, next_game: Option<Bookmark>, line: u64, what: &str) -> InputError {
        if let Some(mark) = next_game {
            self.window.go_back(mark);
        }
        self.lines.fault_at(line, format!("the {what} that opens here is never closed"))
    }
}

/// Whether what looks like a tag is more likely a comment's last words, and the moves after them.
fn may_close_comment(tag: &Tag) -> bool {
    tag.value.contains('}') && !(tag.is_whole && is_single(&tag.name))
}
