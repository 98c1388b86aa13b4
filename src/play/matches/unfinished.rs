//! Whether the last game of a file is one that a match did not finish writing.
//!
//! Only such a game may be cut off, and only if nobody has added to it. So its whole tags and moves
//! are read and written again, which must give the same words, and the scrap after them must be the
//! start of what a match would write next.

use super::stored::{EVENT, SITE, TAGS, is_own_comment};
use crate::notation::numbered_move;
use crate::notation::pgn::{PgnGame, PgnReader, PgnWriter};

/// The game as far as it goes, if the text stops short and holds only what a match writes.
pub fn read_unfinished(text: &str) -> Option<PgnGame> {
    let event = format!("[Event \"{EVENT}\"]");
    if event.starts_with(text.trim_end()) {
        return Some(PgnGame::default());
    }
    if !text.starts_with(&event) {
        return None;
    }
    let Some((tags, movetext)) = text.split_once("\n\n") else {
        let (tags, scrap) = text.trim_end().rsplit_once('\n')?;
        return if is_start_of_tag(scrap) { read_unedited(tags, "") } else { None };
    };
    let (moves, scrap) = movetext.split_at(movetext.rfind('}').map_or(0, |brace| brace + 1));
    let game = read_unedited(tags, moves)?;
    let stops_short = if has_every_move(&game, moves) {
        is_start_of_result(scrap.trim_start(), &game)
    } else {
        is_start_of_move(scrap, &game)
    };
    stops_short.then_some(game)
}

/// Reads whole tags and moves, unless a match would have written them otherwise.
fn read_unedited(tags: &str, moves: &str) -> Option<PgnGame> {
    let text = format!("{tags}\n\n{moves} *");
    let read = PgnReader::new("the last game", text.as_bytes()).next()?.ok()?;
    let mut rewritten = PgnWriter::default();
    for (name, value) in &read.tags {
        if !TAGS.contains(&name.as_str()) || (name == "Site" && value != SITE) {
            return None;
        }
        rewritten.tag(name, value);
    }
    let mut comments = moves.split(['{', '}']).skip(1).step_by(2);
    for (position, &mv) in read.game.positions().iter().zip(read.game.moves()) {
        let comment = comments.next()?;
        if !is_own_comment(comment) {
            return None;
        }
        rewritten.play(position, mv);
        rewritten.comment(comment);
    }
    // The words are sorted because releases differ in the order of their tags.
    let is_same = sorted_words(&rewritten.finish("*")) == sorted_words(&text);
    is_same.then_some(read)
}

fn sorted_words(text: &str) -> Vec<&str> {
    let mut words: Vec<_> = text.split_whitespace().collect();
    words.sort_unstable();
    words
}

fn has_every_move(game: &PgnGame, moves: &str) -> bool {
    // Only the last comment has a comma, before it says how the game ends.
    moves.contains(',') || game.tag("PlyCount") == Some(&game.game.moves().len().to_string())
}

fn is_start_of_tag(scrap: &str) -> bool {
    let unescaped = scrap.replace("\\\\", "").replace("\\\"", "");
    let after_value = unescaped.splitn(3, '"').nth(2).unwrap_or_default();
    let mut openings = TAGS.iter().map(|name| format!("[{name} \""));
    openings.any(|opening| opening.starts_with(scrap) || scrap.starts_with(&opening))
        && "]".starts_with(after_value)
}

/// Whether a scrap is the start of a next move of the game, with its number and its comment.
fn is_start_of_move(scrap: &str, game: &PgnGame) -> bool {
    let (written, comment) = scrap.split_once('{').unwrap_or((scrap, ""));
    let written = written.split_whitespace().collect::<Vec<_>>().join(" ");
    let position = game.game.position();
    is_own_comment(comment)
        && position.legal_moves().any(|mv| numbered_move(position, mv).starts_with(&written))
}

/// A game that lacks all of its result is kept, since its Result tag tells how it ended.
fn is_start_of_result(scrap: &str, game: &PgnGame) -> bool {
    let result = game.tag("Result").unwrap_or_default();
    !scrap.is_empty() && scrap != result && result.starts_with(scrap)
}
