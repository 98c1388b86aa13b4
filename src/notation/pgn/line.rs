//! What a line is by the way that it starts, and so whether a file holds games at all.

use super::tag::is_end_of_tag;
use super::word::{read_result, word_length};
use crate::notation::list::is_blank;
use crate::notation::position::{after_word, looks_like_chess};
use crate::notation::san::{could_be_move, split_number};
use crate::notation::text::Lines;
use crate::notation::{PositionError, Reading};
use crate::rules::Game;
use crate::support::excerpt;

/// Whether a file holds games rather than a list of positions. Only the lines before the first
/// game or position are consumed.
pub fn is_pgn(lines: &mut Lines) -> bool {
    let mut may_be_title = true;
    loop {
        match lines.advance() {
            Ok(true) => {}
            Ok(false) => return false,
            Err(fault) => {
                lines.skip("lines skipped", fault);
                continue;
            }
        }
        let text = lines.text().trim();
        if is_blank(text) || after_word(text, "id").is_some() {
            continue;
        }
        let unrecognised = match Reading::of_line(text) {
            Err(error @ PositionError::Unrecognised(_)) if is_title(text) => error,
            read => {
                let is_game = read.is_err() && !is_title(text);
                lines.put_back();
                return is_game;
            }
        };
        if may_be_title {
            may_be_title = false;
            let title = lines.text().trim().to_owned();
            warn_of_title(&title, lines.number(), lines);
        } else {
            lines.skip("lines skipped", lines.fault(unrecognised));
        }
    }
}

/// Whether a line is PGN's own escape, or a remark as other files have them.
pub fn is_note(line: &str) -> bool {
    line.starts_with('%')
        || (line.starts_with("# ") && !looks_like_chess(line))
        || line.starts_with("//")
}

/// Whether the first line of a file is words, rather than a tag, a comment or moves.
pub fn is_title(line: &str) -> bool {
    let is_numbered = line.trim_start_matches('0').starts_with("1.");
    !(line.starts_with(['[', '{', '*']) || is_numbered || is_end_of_tag(line) || opens_game(line))
}

/// Whether the first word that is no number is a legal first move.
fn opens_game(mut line: &str) -> bool {
    let mut game = Game::default();
    while !line.is_empty() && game.moves().is_empty() {
        let (word, rest) = line.split_at(word_length(line));
        if game.play_text(word).is_err() {
            break;
        }
        line = rest.trim_ascii_start();
    }
    !game.moves().is_empty()
}

pub fn warn_of_title(title: &str, line: u64, lines: &mut Lines) {
    if looks_like_chess(title) {
        let cause = format!(
            "`{}` is taken for a title and skipped, since no game starts so",
            excerpt(title)
        );
        lines.warn_at(line, "titles", cause);
    }
}

/// Whether a text starts with a move or its number.
pub fn starts_with_move(text: &str) -> bool {
    let text = text.trim_ascii_start();
    let word = &text[..word_length(text)];
    let (number, mv) = split_number(word);
    (number.is_some() && word.contains('.')) || could_be_move(mv)
}

/// Whether a line starts with the number of White's first move.
pub fn starts_with_move_one(line: &str) -> bool {
    let first = line.split_ascii_whitespace().next().unwrap_or_default();
    split_number(first).0 == Some(1) && !first.contains("..") && read_result(line).is_none()
}
