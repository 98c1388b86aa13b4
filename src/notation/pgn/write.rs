//! PGN in export format. Whatever a tag or comment says, it stays text.

use super::notes::Element;
use super::tag::tag_value;
use crate::notation::numbered_move;
use crate::rules::{Color, Move, Position};

const LINE_WIDTH: usize = 79;
/// The tags that come first, in this order. Any others follow in ASCII order.
const SEVEN_TAG_ROSTER: [&str; 7] = ["Event", "Site", "Date", "Round", "White", "Black", "Result"];

/// Builds one game. Its tags may be given in any order.
#[derive(Default)]
pub struct PgnWriter {
    /// Names and escaped values.
    tags: Vec<(String, String)>,
    movetext: String,
    column: usize,
    /// Whether a move by Black can do without its number.
    follows_move: bool,
}

impl PgnWriter {
    /// Starts a line of play that nobody played, with the seven tags that every reader expects.
    pub fn analysis(event: &str, round: usize, result: &str) -> Self {
        let mut writer = Self::default();
        writer.tag("Event", event);
        writer.tag("Site", "?");
        writer.tag("Date", "????.??.??");
        writer.tag("Round", round);
        writer.tag("White", "?");
        writer.tag("Black", "?");
        writer.tag("Result", result);
        writer
    }

    pub fn tag(&mut self, name: &str, value: impl ToString) {
        let name = name
            .replace(|letter: char| !(letter.is_alphanumeric() || "+#=:-".contains(letter)), "_");
        let name = if name.is_empty() { "_".to_owned() } else { name };
        let value = tag_value(&value.to_string()).replace('\\', "\\\\").replace('"', "\\\"");
        self.tags.push((name, value));
    }

    /// Writes the tags that give the starting position, if it is not the usual one.
    pub fn start(&mut self, position: &Position) {
        if *position != Position::start() {
            self.tag("SetUp", 1);
            self.tag("FEN", position);
        }
    }

    pub fn play(&mut self, position: &Position, mv: Move) {
        let bare = self.follows_move && position.turn() == Color::Black;
        self.word(&if bare { position.legal_san(mv) } else { numbered_move(position, mv) });
        self.follows_move = true;
    }

    pub fn comment(&mut self, text: &str) {
        self.comment_with_commands(&text.replace('%', " "));
    }

    /// Writes a line of play from a position, with its notes.
    pub fn line(&mut self, start: &Position, elements: &[Element]) {
        let mut before = *start;
        let mut position = *start;
        for element in elements {
            match element {
                &Element::Move(mv) => {
                    self.play(&position, mv);
                    before = position;
                    position = position.after(mv);
                }
                Element::NullMove => {
                    self.word("--");
                    before = position;
                    position = after_null_move(&position);
                }
                &Element::Glyph(number) => self.glyph(number),
                Element::Comment(text) => self.comment_with_commands(text),
                Element::Variation(elements) => {
                    self.open_variation();
                    self.line(&before, elements);
                    self.close_variation();
                }
            }
        }
    }

    /// Writes a comment that may have commands such as `[%clk 0:01:00]`. No line breaks within a
    /// command, or before a word that would make the line look like an escape or a tag.
    fn comment_with_commands(&mut self, text: &str) {
        let text = text.replace(|letter: char| letter.is_control() || "{}".contains(letter), " ");
        let mut unbroken = String::new();
        let mut is_in_command = false;
        for word in format!("{{{}}}", text.trim()).split_whitespace() {
            let may_start_line = word.starts_with("[%") || !word.starts_with(['%', '[']);
            if is_in_command || !may_start_line {
                unbroken.push(' ');
            } else if !unbroken.is_empty() {
                self.word(&std::mem::take(&mut unbroken));
            }
            unbroken += word;
            is_in_command = word.rfind("[%") > word.rfind(']');
        }
        self.word(&unbroken);
    }

    /// Writes a numeric annotation glyph, such as 1 for `!`, on the move just played.
    pub fn glyph(&mut self, number: u8) {
        self.word(&format!("${number}"));
        self.follows_move = true;
    }

    pub fn open_variation(&mut self) {
        self.word("(");
    }

    pub fn close_variation(&mut self) {
        self.word(")");
    }

    /// The whole game, followed by an empty line.
    pub fn finish(mut self, result: &str) -> String {
        self.word(result);
        self.tags.sort_by_key(|(name, _)| {
            let in_roster = SEVEN_TAG_ROSTER.iter().position(|first| first == name);
            (in_roster.unwrap_or(SEVEN_TAG_ROSTER.len()), name.clone())
        });
        let tags: String =
            self.tags.iter().map(|(name, value)| format!("[{name} \"{value}\"]\n")).collect();
        format!("{tags}\n{}\n\n", self.movetext)
    }

    fn word(&mut self, word: &str) {
        if self.column > 0 {
            if self.column + 1 + word.len() <= LINE_WIDTH {
                self.movetext.push(' ');
                self.column += 1;
            } else {
                self.movetext.push('\n');
                self.column = 0;
            }
        }
        self.movetext.push_str(word);
        self.column += word.len();
        self.follows_move = false;
    }
}

/// Unlike a pass in a search, a null move takes its place in the numbering.
fn after_null_move(position: &Position) -> Position {
    let mut clocks = position.clocks();
    clocks.fullmove = clocks.fullmove.saturating_add((position.turn() == Color::Black).into());
    Position::new(position.board().after_pass(), clocks)
}
