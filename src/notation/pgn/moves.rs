//! The main line of one game while it is read, and the check of its move numbers.

use super::header::Header;
use super::scan::{MoveNumber, Spacing, Word};
use crate::notation::san::is_null_move;
use crate::notation::text::{InputError, Lines, untypeset};
use crate::rules::{Color, Game, MoveKind, Position};

/// Annotations that are written in letters, as by Scid: a novelty in two spellings, a diagram and an
/// editor's remark.
const LETTER_GLYPHS: [&str; 4] = ["N", "TN", "D", "RR"];

/// Where a game's first position comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GameStart {
    NoTags,
    TagsWithoutFen,
    Fen,
}

pub struct MainLine {
    game: Game,
    pub start: GameStart,
    /// The words so far, good or bad.
    pub plies: u32,
    /// The number of the first move, once a number has shown how the game counts.
    first_number: Option<u32>,
    pub last_number: Option<u32>,
    has_wrong_number: bool,
    /// The line of a comment that may have swallowed moves, until a number shows that it has not.
    doubt: Option<u64>,
    /// Whether the Result tag is `0-0`.
    may_forfeit: bool,
    /// The line of a `0-0` that is the result if nothing follows it.
    forfeit: Option<u64>,
    /// After a fault or a null move, the rest of the game is only skipped.
    is_skipping: bool,
    fault: Option<InputError>,
}

impl MainLine {
    pub fn after(header: &Header, lines: &mut Lines) -> Self {
        let mut game = Game::default();
        let mut fault = None;
        let mut start = GameStart::Fen;
        match header.start(lines) {
            Ok(None) if header.is_empty() => start = GameStart::NoTags,
            Ok(None) => start = GameStart::TagsWithoutFen,
            Ok(Some(from_fen)) => game = from_fen,
            Err(error) => fault = Some(error),
        }
        Self {
            game,
            start,
            plies: 0,
            first_number: None,
            last_number: None,
            has_wrong_number: false,
            doubt: None,
            may_forfeit: header.value("Result").is_some_and(|result| untypeset(result) == "0-0"),
            forfeit: None,
            is_skipping: fault.is_some(),
            fault,
        }
    }

    /// How many moves have been played.
    pub fn length(&self) -> usize {
        self.game.moves().len()
    }

    pub fn fail(&mut self, fault: InputError) {
        self.fault.get_or_insert(fault);
        self.is_skipping = true;
    }

    /// Whether a word is the first move of another game, though this one has had no result.
    pub fn is_over_at(&self, word: Word, text: &str) -> bool {
        if self.plies == 0 {
            return false;
        }
        let spacing = word.location.spacing;
        let opens_game = || Position::start().parse_move(text).is_ok();
        let cannot_follow = || self.is_skipping || self.game.position().parse_move(text).is_err();
        match word.number {
            Some(MoveNumber::FIRST) if spacing == Spacing::Space => {
                self.start == GameStart::NoTags
                    && (self.due_number() != 1 || (opens_game() && cannot_follow()))
            }
            // Some people number Black's first move as they do White's.
            Some(MoveNumber::FIRST) => {
                self.due_number() != 1 || (self.is_black_to_move() && opens_game())
            }
            None if self.is_bare() && spacing != Spacing::Space => {
                opens_game() && (spacing == Spacing::EmptyLine || cannot_follow())
            }
            _ => false,
        }
    }

    pub fn add(&mut self, word: Word, text: &str, lines: &mut Lines) {
        let line = word.location.line;
        self.play_forfeit(lines);
        if self.plies > 0 || self.start != GameStart::NoTags {
            self.doubt = self.doubt.or(word.doubt);
        }
        match word.number {
            Some(number) => self.check_number(number, line, lines),
            // After a number, or in a game that has none, the letter may be the start of `N f3`.
            None if self.last_number.is_some() && LETTER_GLYPHS.contains(&text) => return,
            None if self.is_bare()
                && self.plies > 0
                && word.location.spacing != Spacing::Space
                && Position::start().parse_move(text).is_ok() =>
            {
                let cause = "no move number or result parts this line from the last, so it is read as the same game";
                lines.warn_at(line, "lines joined", cause);
            }
            None => {}
        }
        self.plies = self.plies.saturating_add(1);
        if self.may_forfeit && text == "0-0" {
            self.forfeit = Some(line);
        } else {
            self.play(text, line, lines);
        }
    }

    pub fn reach_result(&mut self, doubt: Option<u64>, lines: &mut Lines) {
        self.play_forfeit(lines);
        // Before the first move, an open comment may have swallowed the FEN too.
        if self.plies == 0 {
            self.doubt = doubt;
        }
    }

    /// Plays a `0-0` that has turned out not to be the result.
    fn play_forfeit(&mut self, lines: &mut Lines) {
        if let Some(line) = self.forfeit.take() {
            self.play("O-O", line, lines);
        }
    }

    /// Whether the last move is a castling whose text may be a scrap of the other castling's.
    pub fn ends_with_doubtful_castling(&self) -> bool {
        let Some((last, before)) = self.game.moves().split_last() else { return false };
        let legal = self.game.positions()[before.len()].legal_moves();
        last.kind() == MoveKind::Castling
            && legal.filter(|mv| mv.kind() == MoveKind::Castling).count() == 2
    }

    pub fn take_back(&mut self) {
        self.game = self.game.truncated(self.game.moves().len().saturating_sub(1));
    }

    pub fn is_faulty(&self) -> bool {
        self.fault.is_some() || self.doubt.is_some()
    }

    pub fn finish(self, lines: &Lines) -> Result<Game, InputError> {
        if let Some(line) = self.doubt {
            return Err(lines.fault_at(line, "the comment that opens here is never closed"));
        }
        match self.fault {
            Some(fault) => Err(fault),
            None => Ok(self.game),
        }
    }

    /// Whether the game has neither tags nor numbers to go by.
    fn is_bare(&self) -> bool {
        self.start == GameStart::NoTags && self.last_number.is_none()
    }

    /// The plies so far, as if White had begun.
    fn plies_from_white(&self) -> u32 {
        self.plies.saturating_add((self.game.positions()[0].turn() == Color::Black).into())
    }

    fn is_black_to_move(&self) -> bool {
        self.plies_from_white() % 2 == 1
    }

    fn start_number(&self) -> u32 {
        self.game.positions()[0].clocks().fullmove.into()
    }

    fn due_number(&self) -> u32 {
        let first = self.first_number.unwrap_or_else(|| self.start_number());
        first.saturating_add(self.plies_from_white() / 2)
    }

    fn check_number(&mut self, number: MoveNumber, line: u64, lines: &mut Lines) {
        let MoveNumber { value, is_for_black } = number;
        let is_first = self.last_number.is_none();
        self.last_number = Some(value);
        if is_first {
            // A game may count from 0 or 1 whatever its FEN says, and a FEN's 1 may say nothing.
            let implied = value.checked_sub(self.plies_from_white() / 2);
            let is_free = self.start == GameStart::Fen && self.start_number() == 1;
            self.first_number = implied.filter(|&first| first <= 1 || is_free);
        }
        let due = self.due_number();
        let is_early_for_black = is_for_black && !self.is_black_to_move();
        if self.is_skipping {
            return;
        }
        if is_first && self.start != GameStart::Fen && (value != due || is_early_for_black) {
            let cause = format!(
                "the first move number is `{number}`, but the earlier moves are missing and no FEN tag gives the position"
            );
            self.fail(lines.fault_at(line, cause));
        } else if value == due && !is_early_for_black {
            self.doubt = None;
        } else if self.doubt.is_some() {
            self.is_skipping = true;
        } else if !self.has_wrong_number {
            self.has_wrong_number = true;
            let side = if self.is_black_to_move() { Color::Black } else { Color::White };
            let cause = format!(
                "{side}'s move {due} is numbered `{number}`: it is read as the same game's, but moves may be missing"
            );
            lines.warn_at(line, "games with wrong move numbers", cause);
        }
    }

    fn play(&mut self, text: &str, line: u64, lines: &mut Lines) {
        if self.is_skipping {
            return;
        }
        if is_null_move(text) {
            let cause =
                format!("the null move `{text}` ends the game: the moves before it are kept");
            lines.warn_at(line, "games ended at a null move", cause);
            self.is_skipping = true;
        } else if let Err(error) = self.game.play_word(text) {
            self.fail(lines.fault_at(line, error));
        }
    }
}
