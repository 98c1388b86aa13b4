//! One game while it is read, and the signs by which it ends.

use super::game::PgnGame;
use super::result::read_result;
use super::tag::{Tag, refuse_variant};
use crate::notation::Reading;
use crate::notation::san::{is_null_move, is_remark, split_number};
use crate::notation::text::{InputError, Lines, untypeset};
use crate::rules::Position;
use crate::support::excerpt;

const MAX_TAGS: usize = 1_000;
pub const MAX_NESTING: usize = 10_000;
/// No game has two of any of these.
const SINGLE_TAGS: [&str; 9] =
    ["Event", "Site", "Date", "Round", "White", "Black", "Result", "SetUp", "FEN"];

#[derive(Default)]
pub struct Draft {
    game: PgnGame,
    /// The line of the `{` that is open.
    pub comment: Option<u64>,
    /// The lines of each `(` that is open.
    variations: Vec<u64>,
    /// Whether an empty line has come since the last tag or move.
    pub after_gap: bool,
    /// The moves of the main line so far, good or bad, and the line of the last.
    words: usize,
    last_line: u64,
    /// The last move number, and how many moves came before it first stood.
    number: Option<(u32, usize)>,
    /// Whether that number was `1.` once more, so that the next move may be another game's first.
    may_restart: bool,
    /// The line of a `0-0` that is the result if nothing follows it.
    forfeit: Option<u64>,
    /// After a fault or a null move, the rest of the game is only skipped.
    skipping: bool,
    fault: Option<InputError>,
}

pub enum Step {
    /// So many bytes of the line were read.
    Took(usize),
    /// The game ends after so many bytes.
    Ended(usize),
}

impl Draft {
    pub fn fail(&mut self, fault: InputError) {
        self.fault.get_or_insert(fault);
        self.skipping = true;
    }

    /// Reads a little of what is left of a line.
    pub fn step(&mut self, rest: &str, lines: &mut Lines) -> Step {
        if self.comment.is_some() {
            return self.comment_text(rest, lines);
        }
        match rest.as_bytes()[0] {
            b'[' => return self.tag(rest, lines),
            b';' => return Step::Took(rest.len()),
            b'{' => self.comment = Some(lines.number()),
            b'(' if self.variations.len() < MAX_NESTING => self.variations.push(lines.number()),
            b'(' => self
                .fail(lines.fault(format!("variations are nested more than {MAX_NESTING} deep"))),
            b')' if self.variations.pop().is_some() => {}
            byte @ (b')' | b'}') => {
                self.fail(lines.fault(format!("`{}` closes nothing", char::from(byte))))
            }
            byte if byte.is_ascii_whitespace() => {}
            _ => return self.word(rest, lines),
        }
        Step::Took(1)
    }

    fn comment_text(&mut self, rest: &str, lines: &mut Lines) -> Step {
        // A comment left open must not swallow the games after it.
        let is_next_game = |tag: Tag| tag.is_whole && SINGLE_TAGS.contains(&&*tag.name);
        if rest.starts_with('[')
            && self.comment != Some(lines.number())
            && Tag::read(rest).is_some_and(is_next_game)
        {
            return Step::Ended(0);
        }
        let end = memchr::memchr2(b'{', b'}', rest.as_bytes());
        if end.is_some_and(|end| rest.as_bytes()[end] == b'{') {
            lines.warn(
                "comments with a `{` in them",
                "a comment has a `{` in it: if its `}` is missing, moves are lost",
            );
        } else if end.is_some() {
            self.comment = None;
        }
        Step::Took(end.map_or(rest.len(), |end| end + 1))
    }

    fn tag(&mut self, rest: &str, lines: &mut Lines) -> Step {
        let in_movetext = self.words > 0
            || self.number.is_some()
            || self.fault.is_some() && self.game.tags.is_empty();
        // Among the moves, brackets may hold a variation or a clock.
        let is_tag = |tag: &Tag| tag.is_whole || !in_movetext || SINGLE_TAGS.contains(&&*tag.name);
        let Some(Tag { name, value, length, is_whole }) = Tag::read(rest).filter(is_tag) else {
            let length = rest.find(']').map_or(rest.len(), |end| end + 1);
            lines.warn(
                "brackets passed over",
                format!("`{}` is not a tag, and is passed over", excerpt(&rest[..length])),
            );
            return Step::Took(length);
        };
        let is_single = SINGLE_TAGS.iter().any(|single| single.eq_ignore_ascii_case(&name));
        let is_stutter = !self.after_gap
            && self.game.tags.last().is_some_and(|last| (&last.0, &last.1) == (&name, &value));
        let repeated =
            self.game.tag(&name).is_some() && (is_single || self.after_gap) && !is_stutter;
        if in_movetext || repeated {
            return Step::Ended(0);
        }
        self.begin(lines);
        if !is_whole {
            let cause = format!(
                "`{}` is read as [{name} \"{}\"]",
                excerpt(&rest[..length]),
                excerpt(&value)
            );
            lines.warn("untidy tags", cause);
        }
        if name.eq_ignore_ascii_case("FEN") && !["", "?", "-"].contains(&value.trim()) {
            self.start_from(&value, lines);
        } else if name.eq_ignore_ascii_case("Variant")
            && let Some(refusal) = refuse_variant(&value)
        {
            self.fault = None;
            self.fail(lines.fault(refusal));
        }
        if self.game.tags.len() < MAX_TAGS {
            self.game.tags.push((name, value));
        } else {
            self.fail(lines.fault(format!("the game has more than {MAX_TAGS} tags")));
        }
        Step::Took(length)
    }

    fn start_from(&mut self, position: &str, lines: &mut Lines) {
        let read = Reading::of(position).and_then(|reading| {
            reading.stale_fields().for_each(|field| {
                lines.warn("stale castling and en passant fields dropped", field)
            });
            reading.game()
        });
        match read {
            Ok(game) => self.game.game = game,
            Err(error) => self.fail(lines.fault(error)),
        }
    }

    fn word(&mut self, rest: &str, lines: &mut Lines) -> Step {
        let ends_word = |byte: u8| byte.is_ascii_whitespace() || b"{}();[$".contains(&byte);
        let mut length = rest.bytes().skip(1).position(ends_word).map_or(rest.len(), |end| end + 1);
        if !self.variations.is_empty() || rest.starts_with('$') {
            return Step::Took(length);
        }
        if let Some((result, length)) = read_result(rest) {
            self.play_forfeit(lines);
            if result != "*" && self.game.line > 0 && self.game.tag("Result").is_none() {
                self.game.tags.push(("Result".to_owned(), result.to_owned()));
            }
            return Step::Ended(length);
        }
        // A result may stick to the last move.
        length = rest[..length]
            .find(['#', '+', '*'])
            .map(|at| at + usize::from(&rest[at..=at] != "*"))
            .filter(|&at| at > 0 && read_result(&rest[at..]).is_some())
            .unwrap_or(length);
        let whole = untypeset(&rest[..length]);
        let (number, word) = split_number(whole.trim());
        let is_for_black = whole.contains("..");
        if number.is_some_and(|number| self.starts_again(number, is_for_black, lines)) {
            return Step::Ended(0);
        }
        self.may_restart &= !is_for_black;
        if is_remark(word) || (self.game.line == 0 && word == "--") {
            return Step::Took(length);
        }
        if self.is_another_games(word, lines) {
            return Step::Ended(0);
        }
        self.play_forfeit(lines);
        self.begin(lines);
        (self.words, self.last_line) = (self.words + 1, lines.number());
        if word == "0-0" && self.game.tag("Result").is_some_and(|result| untypeset(result) == "0-0")
        {
            self.forfeit = Some(lines.number());
        } else {
            self.play(word, lines.number(), lines);
        }
        Step::Took(length)
    }

    /// Takes in a move number, unless it is the next game's first.
    fn starts_again(&mut self, number: u32, is_for_black: bool, lines: &mut Lines) -> bool {
        let (last, words_before) = self.number.unwrap_or((0, 0));
        let since = self.words - words_before;
        // Moves with no numbers yet are this game's first, but a faulty line is no part of it.
        let is_past_first = last > 1 || since > 1 || (last == 0 && since > 0 && self.skipping);
        if number == 1 && is_past_first {
            return true;
        }
        if number < last && !self.skipping {
            lines.warn(
                "move numbers that go back",
                format!("move {number} follows move {last}, and is read as the same game's"),
            );
        }
        self.may_restart = number == 1 && since == 1 && !is_for_black;
        if number != last {
            self.number = Some((number, self.words));
        }
        self.begin(lines);
        false
    }

    /// Whether a move that has no number to go by is the first of the next game.
    fn is_another_games(&mut self, word: &str, lines: &mut Lines) -> bool {
        let is_bare = self.number.is_none() && self.game.tags.is_empty() && self.words > 0;
        let new_line = is_bare && self.last_line != lines.number();
        if !(std::mem::take(&mut self.may_restart) || new_line)
            || Position::start().parse_move(word).is_err()
        {
            return false;
        }
        if (new_line && self.after_gap)
            || self.skipping
            || self.game.game.position().parse_move(word).is_err()
        {
            return true;
        }
        if new_line {
            lines.warn("lines joined", "no move number or result parts this line from the last, so it is read as the same game");
        }
        false
    }

    fn play_forfeit(&mut self, lines: &mut Lines) {
        if let Some(line) = self.forfeit.take() {
            self.play("O-O", line, lines);
        }
    }

    fn play(&mut self, word: &str, line: u64, lines: &mut Lines) {
        if self.skipping {
            return;
        }
        if is_null_move(word) {
            let cause =
                format!("the null move `{word}` ends the game: the moves before it are kept");
            lines.warn("games ended at a null move", cause);
            self.skipping = true;
        } else if let Err(error) = self.game.game.play_word(word) {
            self.fail(lines.fault_at(line, error));
        }
    }

    fn begin(&mut self, lines: &Lines) {
        if self.game.line == 0 {
            self.game.line = lines.number();
        }
        self.after_gap = false;
    }

    /// None if there was nothing to it.
    pub fn finish(mut self, lines: &Lines) -> Option<Result<PgnGame, InputError>> {
        if let Some(line) = self.comment {
            self.fail(lines.fault_at(line, "the comment that opens here is never closed"));
        }
        if let Some(&line) = self.variations.first() {
            self.fail(lines.fault_at(line, "the variation that opens here is never closed"));
        }
        let is_something = self.words > 0 || !self.game.tags.is_empty();
        self.fault.map(Err).or(is_something.then_some(Ok(self.game)))
    }
}
