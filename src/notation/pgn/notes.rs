//! Comments, glyphs and variations, for a reader that keeps them.
//!
//! They are made fit for export as they are read. What cannot be, such as a variation with an illegal
//! move, is kept as a comment.

use std::collections::BTreeMap;

use super::word::{read_result, word_length};
use crate::notation::san::{is_null_move, is_remark, split_number};
use crate::notation::text::untypeset;
use crate::rules::{Game, Move, Position};

/// Variations that lie deeper within each other are kept as text, so that the stack is bounded.
const DEEPEST_VARIATION: usize = 100;

/// The numeric annotation glyphs that people write as signs or letters.
const GLYPHS: [(u8, &str); 17] = [
    (1, "!"),
    (2, "?"),
    (3, "!!"),
    (4, "??"),
    (5, "!?"),
    (6, "?!"),
    (7, "□"),
    (10, "="),
    (13, "∞"),
    (14, "⩲ += +/= ²"),
    (15, "⩱ =+ =/+ ³"),
    (16, "± +/-"),
    (17, "∓ -/+ µ"),
    (18, "+-"),
    (19, "-+"),
    (145, "RR"),
    (146, "N TN"),
];

/// A piece of movetext.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Element {
    Move(Move),
    NullMove,
    Glyph(u8),
    Comment(String),
    /// What might have been played in place of the last move.
    Variation(Vec<Element>),
}

/// What stands between the moves of a main line, by how many moves come before it.
pub type Notes = BTreeMap<usize, Vec<Element>>;

/// A note as the file has it.
pub enum NoteText {
    /// Without its braces.
    Comment(String),
    /// Without its parentheses.
    Variation(String),
    /// A word that is no move, such as `$14` or `+-`.
    Sign(String),
    /// The word of a move, which may end with signs.
    Move(String),
}

/// Reads the notes of a game. Each comes with the number of moves before it.
pub fn read_notes(game: &Game, texts: Vec<(usize, NoteText)>) -> Notes {
    let mut notes = Notes::new();
    for (plies, text) in texts {
        let plies = plies.min(game.moves().len());
        let mut reader = NoteReader {
            before: plies.checked_sub(1).map(|ply| game.positions()[ply]),
            position: game.positions()[plies],
            elements: notes.remove(&plies).unwrap_or_default(),
            depth: 0,
        };
        match &text {
            NoteText::Comment(text) => reader.comment(text),
            NoteText::Variation(text) => reader.variation(text),
            NoteText::Sign(word) => reader.sign(word),
            NoteText::Move(word) => reader.signs_of_move(word),
        }
        if !reader.elements.is_empty() {
            notes.insert(plies, reader.elements);
        }
    }
    notes
}

struct NoteReader {
    /// The position before the last move, once there has been one.
    before: Option<Position>,
    position: Position,
    elements: Vec<Element>,
    /// How many variations this line lies within.
    depth: usize,
}

impl NoteReader {
    fn comment(&mut self, text: &str) {
        // Comments do not nest in export format.
        let text = text.replace('{', "(").replace('}', ")");
        let words: Vec<_> = text.split_whitespace().collect();
        if !words.is_empty() {
            self.elements.push(Element::Comment(words.join(" ")));
        }
    }

    fn sign(&mut self, word: &str) {
        if word.starts_with('e') && is_remark(word) {
            // `e.p.` says nothing that the move does not.
            return;
        }
        match glyph(word) {
            Some(number) if self.before.is_some() => {
                // A glyph stands next to its move.
                let is_prose = |element: &&Element| {
                    matches!(element, Element::Comment(_) | Element::Variation(_))
                };
                let prose = self.elements.iter().rev().take_while(is_prose).count();
                self.elements.insert(self.elements.len() - prose, Element::Glyph(number));
            }
            _ => self.comment(word),
        }
    }

    /// Takes the signs off the end of the move just played: `!?` and `±` from `Nf3+!?±`.
    fn signs_of_move(&mut self, word: &str) {
        let Some((start, _)) = word.char_indices().find(|&(at, _)| is_remark(&word[at..])) else {
            return;
        };
        let mut signs = word[start..].trim_start_matches(['e', 'p', '.', ')']);
        if self.position.in_check() {
            signs = signs.strip_prefix(['+', '#']).unwrap_or(signs);
        }
        let of_position = signs.trim_start_matches(['!', '?']);
        self.sign(&signs[..signs.len() - of_position.len()]);
        if !of_position.chars().all(|sign| "+#".contains(sign)) {
            self.sign(of_position);
        }
    }

    fn variation(&mut self, text: &str) {
        match self.read_variation(text) {
            Some(elements) => self.elements.push(Element::Variation(elements)),
            None => self.comment(&format!("({})", text.trim())),
        }
    }

    /// None unless the text has moves, and they can be played in place of the last one.
    fn read_variation(&self, mut text: &str) -> Option<Vec<Element>> {
        if self.depth == DEEPEST_VARIATION {
            return None;
        }
        let mut line = Self {
            before: None,
            position: self.before?,
            elements: Vec::new(),
            depth: self.depth + 1,
        };
        loop {
            text = text.trim_start();
            let Some(length) = piece_length(text) else { break };
            let (piece, rest) = text.split_at(length);
            if let Some(comment) = piece.strip_prefix('{') {
                line.comment(comment.strip_suffix('}')?);
            } else if let Some(comment) = piece.strip_prefix(';') {
                line.comment(comment);
            } else if let Some(variation) = piece.strip_prefix('(') {
                line.variation(variation.strip_suffix(')')?);
            } else {
                line.word(piece)?;
            }
            text = rest;
        }
        line.before.is_some().then_some(line.elements)
    }

    /// None if the word is neither a sign nor a legal move.
    fn word(&mut self, word: &str) -> Option<()> {
        let plain = untypeset(word);
        let (_, word) = split_number(&plain);
        if is_remark(word) || glyph(word).is_some() || read_result(word).is_some() {
            self.sign(word);
            return Some(());
        }
        let before = self.position;
        if is_null_move(word) && !before.in_check() {
            self.elements.push(Element::NullMove);
            self.position = before.after_pass();
            self.before = Some(before);
            return Some(());
        }
        let mv = before.parse_move(word).ok()?;
        self.elements.push(Element::Move(mv));
        self.position = before.after(mv);
        self.before = Some(before);
        self.signs_of_move(word);
        Some(())
    }
}

fn glyph(word: &str) -> Option<u8> {
    if let Some(number) = word.strip_prefix('$') {
        return number.parse().ok();
    }
    let found = GLYPHS.iter().find(|(_, signs)| signs.split(' ').any(|sign| sign == word));
    found.map(|&(number, _)| number)
}

/// The length of the comment, variation or word with which a text starts. None if the text is empty.
fn piece_length(text: &str) -> Option<usize> {
    Some(match text.chars().next()? {
        '{' | ';' => comment_length(text),
        '(' => variation_length(text),
        _ => word_length(text),
    })
}

/// A comment ends where its braces balance, or failing that at its first `}`.
fn comment_length(text: &str) -> usize {
    if text.starts_with(';') {
        return text.find('\n').unwrap_or(text.len());
    }
    let mut open = 0;
    for (at, brace) in text.match_indices(['{', '}']) {
        open += if brace == "{" { 1 } else { -1 };
        if open == 0 {
            return at + 1;
        }
    }
    text.find('}').map_or(text.len(), |at| at + 1)
}

fn variation_length(text: &str) -> usize {
    let mut open = 0;
    let mut at = 0;
    while let Some(distance) = text[at..].find(['(', ')', '{', ';']) {
        at += distance;
        match text.as_bytes()[at] {
            b'(' => open += 1,
            b')' => open -= 1,
            _ => {
                at += comment_length(&text[at..]);
                continue;
            }
        }
        at += 1;
        if open == 0 {
            return at;
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use crate::notation::pgn::PgnReader;

    /// The movetext of each game as it is written back, on one line.
    fn rewritten(text: &str) -> Vec<String> {
        let games = PgnReader::new("test", text.as_bytes()).keeping_notes().flatten();
        let movetext = |pgn: String| pgn.split_once("\n\n").unwrap().1.trim().replace('\n', " ");
        games.map(|game| movetext(game.to_string())).collect()
    }

    #[test]
    fn notes_come_back_in_export_format() {
        for (text, expected) in [
            ("{a}1.e4{b\nc}e5;d}\n2.Nf3 *", "{a} 1. e4 {b c} 1... e5 {d)} 2. Nf3 *"),
            ("1. e4 {[%clk 0:01:00] 50%} *", "1. e4 {[%clk 0:01:00] 50%} *"),
            ("1. e4! f6?? 2. Qh5+!?± g6 += N *", "1. e4 $1 f6 $4 2. Qh5+ $5 $16 g6 $14 $146 *"),
            ("1. e4+- {a} $3 e5 ⇆ *", "1. e4 $18 $3 {a} 1... e5 {⇆} *"),
            ("1. e4 {a {b} c} *", "1. e4 {a (b) c} *"),
            (
                "1. e4 e5 (1...c5!? {a (b} 2.♘f3\n(2.c3 -- 3.d4) d6 1-0) 2. f4 *",
                "1. e4 e5 ( 1... c5 $5 {a (b} 2. Nf3 ( 2. c3 -- 3. d4 ) 2... d6 {1-0} ) 2. f4 *",
            ),
            ("1. e4 (1. e5 {a}) (1. d4 (1. d5)) *", "1. e4 {(1. e5 (a))} ( 1. d4 {(1. d5)} ) *"),
            ("1. e4 -- 2. d4 *", "1. e4 {--} {d4} *"),
            ("1. e4 a6 2. e5 d5 3. exd6e.p.! *", "1. e4 a6 2. e5 d5 3. exd6 $1 *"),
        ] {
            assert_eq!(rewritten(text), [expected], "{text}");
            assert_eq!(rewritten(expected), [expected]);
        }
    }

    #[test]
    fn a_note_stays_with_its_own_game() {
        let text = "[Round \"1\"]\n1. e4 * {a}\n\n[Round \"2\"]\n1. e5 {b} *\n\n\
            [Round \"3\"]\n{c} 1. d4 {d}\n\n[Round \"4\"]\n1. c4 *\n\n{e} 1. f4 * {f}";
        assert_eq!(
            rewritten(text),
            ["1. e4 {a} *", "{c} 1. d4 {d} *", "1. c4 *", "{e} 1. f4 {f} *"]
        );
    }

    #[test]
    fn no_note_is_too_long_or_too_deep_to_keep() {
        let long = format!("1. e4 {{{}}} *", "word\n".repeat(50_000));
        assert_eq!(rewritten(&long)[0].matches("word").count(), 50_000);
        let deep = format!("1. e4 {}{} *", "(1. d4 ".repeat(500), ")".repeat(500));
        assert_eq!(rewritten(&deep)[0].matches("d4").count(), 500);
    }
}
