//! PGN in export format. Whatever a tag or comment says, it stays text.

use std::fmt::Write;

use super::tag::tag_value;
use crate::notation::numbered_move;
use crate::rules::{Color, Move, Position};

const LINE_WIDTH: usize = 79;

/// Builds one game: tags first, then movetext.
#[derive(Default)]
pub struct PgnWriter {
    tags: String,
    movetext: String,
    column: usize,
    /// Whether a move by Black can do without its number.
    follows_move: bool,
}

impl PgnWriter {
    /// Starts a line of play that nobody played, with the seven tags that every reader expects.
    pub fn analysis(event: &str, round: usize, result: &str) -> Self {
        let (mut writer, round) = (Self::default(), round.to_string());
        let tags = [
            ("Event", event),
            ("Site", "?"),
            ("Date", "????.??.??"),
            ("Round", &round),
            ("White", "?"),
            ("Black", "?"),
            ("Result", result),
        ];
        tags.into_iter().for_each(|(name, value)| writer.tag(name, value));
        writer
    }

    pub fn tag(&mut self, name: &str, value: impl ToString) {
        let name = name
            .replace(|letter: char| !(letter.is_alphanumeric() || "+#=:-".contains(letter)), "_");
        let (name, value) =
            (if name.is_empty() { "_" } else { &name }, tag_value(&value.to_string()));
        let _ = writeln!(
            self.tags,
            "[{name} \"{}\"]",
            value.replace('\\', "\\\\").replace('"', "\\\"")
        );
    }

    /// The tags that give the starting position, if it is not the usual one.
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
        let text = text.replace(|letter: char| letter.is_control() || "{}%".contains(letter), " ");
        format!("{{{}}}", text.trim()).split_whitespace().for_each(|word| self.word(word));
    }

    /// A numeric annotation glyph, such as 1 for `!`, on the move just played.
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
        format!("{}\n{}\n\n", self.tags, self.movetext)
    }

    fn word(&mut self, word: &str) {
        if self.column > 0 {
            let fits = self.column + 1 + word.len() <= LINE_WIDTH;
            self.movetext.push(if fits { ' ' } else { '\n' });
            self.column = if fits { self.column + 1 } else { 0 };
        }
        self.movetext.push_str(word);
        self.column += word.len();
        self.follows_move = false;
    }
}
