//! A line of an engine's answer, as numbers, moves and other words.

use crate::notation::UciMove;
use crate::rules::Position;

/// A piece of a line, without what changes from one answer to the next.
#[derive(Debug, Clone, PartialEq, Eq)]
enum PieceShape {
    Number,
    Move,
    Word(String),
}

#[derive(Debug)]
struct LinePiece {
    shape: PieceShape,
    text: String,
}

/// Where a count stands in a line: all that comes before it, and the piece that follows.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CountPattern {
    before: Vec<PieceShape>,
    after: Option<PieceShape>,
}

impl CountPattern {
    pub fn follows_a_move(&self) -> bool {
        self.before.contains(&PieceShape::Move)
    }
}

pub struct AnswerLine(Vec<LinePiece>);

impl AnswerLine {
    pub fn read(line: &str) -> Self {
        const TIME_UNITS: [&str; 10] =
            ["s", "ms", "us", "µs", "μs", "ns", "sec", "msec", "second", "millisecond"];
        let line = without_colours(line).replace("0-0-0", "O-O-O").replace("0-0", "O-O");
        let mut pieces: Vec<LinePiece> = Vec::new();
        for text in split(&line) {
            let shape = shape_of(&text);
            if let PieceShape::Word(word) = &shape
                && TIME_UNITS.iter().any(|unit| word == unit.trim_end_matches('s'))
                && let Some(number) = pieces.last_mut()
                && number.shape == PieceShape::Number
            {
                // The unit may change with the time, and a time is no count.
                number.text += &text;
            } else {
                pieces.push(LinePiece { shape, text });
            }
        }
        Self(pieces)
    }

    /// Each number that could be a count, and where it stands.
    pub fn counts(&self) -> impl Iterator<Item = (CountPattern, u128)> {
        self.0.iter().enumerate().filter_map(|(index, piece)| {
            let count = read_count(&piece.text)?;
            let before = self.0[..index].iter().map(|piece| piece.shape.clone()).collect();
            let after = self.0.get(index + 1).map(|piece| piece.shape.clone());
            Some((CountPattern { before, after }, count))
        })
    }

    pub fn count_at(&self, pattern: &CountPattern) -> Option<u128> {
        let (before, rest) = self.0.split_at_checked(pattern.before.len())?;
        let is_alike = before.iter().map(|piece| &piece.shape).eq(&pattern.before)
            && rest.get(1).map(|piece| &piece.shape) == pattern.after.as_ref();
        if is_alike { read_count(&rest.first()?.text) } else { None }
    }

    /// The first move in the line. It may be illegal only if it is in coordinates.
    pub fn first_move(&self, position: &Position) -> Option<UciMove> {
        let text = &self.0.iter().find(|piece| piece.shape == PieceShape::Move)?.text;
        let legal = position.parse_move(text).ok();
        match in_coordinates(text) {
            // Castling may be written as the king taking its rook.
            Some(listed) if legal.is_none_or(|mv| mv.castling().is_none()) => Some(listed),
            _ => legal.map(UciMove::from),
        }
    }
}

/// Reads `e7e8q`, `E7E8Q`, `e7-e8=Q` and the like, but not a bishop's `B1c2`.
fn in_coordinates(text: &str) -> Option<UciMove> {
    let text = text.replace(['-', 'x', '='], "");
    if text.starts_with('B') && text != text.to_uppercase() {
        return None;
    }
    text.to_lowercase().parse().ok()
}

fn without_colours(line: &str) -> String {
    let mut parts = line.split('\x1b');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        if let Some((_code, rest)) = part.split_once(char::is_alphabetic) {
            plain += rest;
        }
    }
    plain
}

/// Cuts a line at its spaces and signs, but for those within a number or a move.
fn split(line: &str) -> Vec<String> {
    let letters: Vec<_> = line.chars().collect();
    let mut pieces = Vec::new();
    let mut piece = String::new();
    for (index, &letter) in letters.iter().enumerate() {
        if letter.is_alphanumeric() || continues(&piece, letter, &letters[index + 1..]) {
            piece.push(letter);
        } else if !piece.is_empty() {
            pieces.push(std::mem::take(&mut piece));
        }
    }
    if !piece.is_empty() {
        pieces.push(piece);
    }
    pieces
}

const THOUSANDS_SEPARATORS: [char; 7] = [',', '.', '\'', '’', '_', '\u{a0}', '\u{202f}'];

/// Whether a sign belongs to the piece before it.
fn continues(piece: &str, sign: char, following: &[char]) -> bool {
    if piece.starts_with(|first: char| first.is_ascii_digit()) {
        let digits = following.iter().take_while(|letter| letter.is_ascii_digit()).count();
        return (sign == '.' && digits > 0)
            || (THOUSANDS_SEPARATORS.contains(&sign) && digits == 3);
    }
    let joins = sign == '-' || (sign == '=' && piece.ends_with(['1', '8']));
    joins && !piece.is_empty() && following.first().is_some_and(char::is_ascii_alphabetic)
}

fn shape_of(text: &str) -> PieceShape {
    const LONGEST_MOVE: usize = "e7xd8=Qep".len();
    let text = text.to_lowercase();
    // A rate is `inf` or `nan` if the count took no time.
    if text.starts_with(|first: char| first.is_ascii_digit()) || text == "inf" || text == "nan" {
        return PieceShape::Number;
    }
    let has_square =
        text.as_bytes().windows(2).any(|pair| matches!(pair, [b'a'..=b'h', b'1'..=b'8']));
    if (has_square && text.len() <= LONGEST_MOVE) || text == "o-o" || text == "o-o-o" {
        return PieceShape::Move;
    }
    // A depth may be part of a word, and a plural may come and go.
    let word = text.replace(|letter: char| letter.is_ascii_digit(), "");
    PieceShape::Word(word.trim_end_matches('s').to_owned())
}

/// A whole number with no unit, whose thousands may be set apart.
fn read_count(text: &str) -> Option<u128> {
    let mut thousands = text.split(THOUSANDS_SEPARATORS).skip(1);
    if thousands.any(|digits| digits.len() != 3) {
        return None;
    }
    text.replace(THOUSANDS_SEPARATORS, "").parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::position;

    #[test]
    fn a_count_is_a_whole_number_with_no_unit() {
        for (line, expected) in [
            ("Total: 4,865,609 (3 ms)", &[4_865_609][..]),
            ("perft(5)=4'865'609 in 0.25s, 19.4M nps", &[5, 4_865_609]),
            ("\x1b[1;32m8.902\x1b[0m nodes in 12 seconds", &[8_902]),
            ("3. e2e4,600", &[3, 600]),
            ("e7e8=Q-20", &[20]),
        ] {
            let counts: Vec<_> = AnswerLine::read(line).counts().map(|(_, count)| count).collect();
            assert_eq!(counts, expected, "{line}");
        }
    }

    #[test]
    fn a_pattern_fits_the_same_line_of_another_answer_and_no_other() {
        let line = AnswerLine::read("time 12 ms, rate 741, nodes 8902");
        let (pattern, _) = line.counts().last().unwrap();
        let count = |line| AnswerLine::read(line).count_at(&pattern);
        assert_eq!(count("time 1.5s, rate inf, node 1"), Some(1));
        assert_eq!(count("time 12 ms, rate 741, nodes per second 9"), None);
        assert_eq!(count("time 12 ms, rate 741, nodes 197 281"), None);
        assert_eq!(count("time 12 ms, rate 741, nodes 4.8M"), None);
    }

    #[test]
    fn a_move_may_be_written_in_many_ways() {
        let position = position("4k3/1P6/8/8/8/8/8/R3K2R w KQ -");
        for (texts, expected) in [
            (&["b7b8n", "B7B8N", "b7-b8=N", "b8=N"][..], Some("b7b8n")),
            (&["e1g1", "e1h1", "O-O", "0-0"], Some("e1g1")),
            (&["Ra1-a8+", "Ra8"], Some("a1a8")),
            (&["e1e3"], Some("e1e3")),
            (&["Ke3", "B1c2"], None),
        ] {
            for text in texts {
                let found = AnswerLine::read(&format!("move={text}: 1")).first_move(&position);
                assert_eq!(found.map(|mv| mv.to_string()).as_deref(), expected, "{text}");
            }
        }
    }
}
