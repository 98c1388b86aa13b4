//! The words of movetext: where one ends, and how a result is spelt.

use crate::notation::san::{bracketed_promotion, could_be_move, split_number};
use crate::notation::text::untypeset;
use crate::rules::Color;

/// PGN's word for a finished game with this winner.
pub const fn result(winner: Option<Color>) -> &'static str {
    match winner {
        Some(Color::White) => "1-0",
        Some(Color::Black) => "0-1",
        None => "1/2-1/2",
    }
}

/// The result with which a text starts, however it is spelt, and its length there.
pub fn read_result(text: &str) -> Option<(&'static str, usize)> {
    if let Some(rest) = text.strip_prefix('*') {
        return Some(("*", text.len() - rest.trim_start_matches('*').len()));
    }
    let (white, after_white) = read_half_points(text)?;
    let parted = after_white
        .trim_start()
        .strip_prefix(['-', ':', '\u{2010}', '\u{2011}', '\u{2012}', '–', '—', '−']);
    let (result, rest) = match (white, parted.and_then(|rest| read_half_points(rest.trim_start())))
    {
        (2, Some((0, rest))) => ("1-0", rest),
        (0, Some((2, rest))) => ("0-1", rest),
        (1, Some((1, rest))) => ("1/2-1/2", rest),
        (1, None) => ("1/2-1/2", after_white),
        _ => return None,
    };
    if rest.starts_with(|next: char| next.is_alphanumeric() || "-/".contains(next)) {
        return None;
    }
    Some((result, text.len() - rest.len()))
}

/// The score of one side with which a text starts, and what follows it.
fn read_half_points(text: &str) -> Option<(u8, &str)> {
    let spellings = [("1/2", 1), ("½", 1), ("0.5", 1), ("0,5", 1), ("1", 2), ("0", 0)];
    spellings.iter().find_map(|&(score, halves)| Some((halves, text.strip_prefix(score)?)))
}

/// The length of the word with which a text starts, less any result that sticks to it.
pub fn word_length(text: &str) -> usize {
    // A move with its number and signs is shorter than this.
    const LONGEST_MOVE: usize = 32;
    let mut length = next_delimiter(text, 1);
    if let Some(promotion) = bracketed_promotion(&text[..length], &text[length..]) {
        length = next_delimiter(text, length + promotion);
    }
    (1..length.min(LONGEST_MOVE)).find(|&at| has_result_after_move(text, at)).unwrap_or(length)
}

/// The index of the first byte from `start` on that ends a word, or else the text's length.
fn next_delimiter(text: &str, start: usize) -> usize {
    let is_delimiter = |byte: u8| byte.is_ascii_whitespace() || b"{}();[$*".contains(&byte);
    text.bytes().skip(start).position(is_delimiter).map_or(text.len(), |index| start + index)
}

/// Whether a result starts at this index, with a move or a move number before it.
fn has_result_after_move(text: &str, at: usize) -> bool {
    // 0xC2 is the first byte of `½`.
    if !matches!(text.as_bytes()[at], b'0' | b'1' | 0xC2) || read_result(&text[at..]).is_none() {
        return false;
    }
    let before = untypeset(&text[..at]);
    before.ends_with('.') || could_be_move(split_number(&before).1)
}
