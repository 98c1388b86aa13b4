//! The words for how a game ended.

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
    fn halves(text: &str) -> Option<(u8, &str)> {
        let spellings = [("1/2", 1), ("½", 1), ("0.5", 1), ("0,5", 1), ("1", 2), ("0", 0)];
        spellings.iter().find_map(|&(score, halves)| Some((halves, text.strip_prefix(score)?)))
    }
    let ends =
        |rest: &str| !rest.starts_with(|next: char| next.is_alphanumeric() || "-/".contains(next));
    if let Some(rest) = text.strip_prefix('*') {
        return Some(("*", text.len() - rest.trim_start_matches('*').len()));
    }
    let (white, after_white) = halves(text)?;
    let parted = after_white
        .trim_start()
        .strip_prefix(['-', ':', '\u{2010}', '\u{2011}', '\u{2012}', '–', '—', '−']);
    let (result, rest) = match (white, parted.and_then(|rest| halves(rest.trim_start()))) {
        (2, Some((0, rest))) => ("1-0", rest),
        (0, Some((2, rest))) => ("0-1", rest),
        (1, Some((1, rest))) => ("1/2-1/2", rest),
        (1, None) => ("1/2-1/2", after_white),
        _ => return None,
    };
    ends(rest).then_some((result, text.len() - rest.len()))
}
