//! The end of a match's file: how it has been saved, and whether its last game is unfinished.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use encoding_rs::{Encoding, UTF_16BE};

use super::stored::{EVENT, TAGS};
use crate::notation::text::{MAX_LINE_BYTES, utf16_encoding};
use crate::support::unpack::Packing;

const RESULTS: [&str; 3] = ["1-0", "0-1", "1/2-1/2"];

/// How an editor has left a file, so that what is added to it can match.
#[derive(Clone, Copy, Default)]
pub struct Saving {
    utf16: Option<&'static Encoding>,
    has_carriage_returns: bool,
}

pub struct Tail {
    pub saving: Saving,
    /// The length of the file, less any unfinished game.
    pub kept: u64,
    /// Whether that much holds no text.
    pub is_blank: bool,
    /// How many it lacks to end with an empty line.
    pub missing_newlines: usize,
    /// The whole tags of a last game that stops short, and holds only what a match writes.
    pub unfinished: Option<Vec<(String, String)>>,
}

impl Saving {
    pub fn encode(self, text: &str) -> Vec<u8> {
        let text = text.replace('\n', if self.has_carriage_returns { "\r\n" } else { "\n" });
        let Some(encoding) = self.utf16 else { return text.into_bytes() };
        let bytes = if encoding == UTF_16BE { u16::to_be_bytes } else { u16::to_le_bytes };
        text.encode_utf16().flat_map(bytes).collect()
    }
}

impl Tail {
    /// The inner error is why nothing can be added to the file.
    pub fn read(file: &mut File) -> io::Result<Result<Self, &'static str>> {
        let (length, mut head, mut bytes) = (file.metadata()?.len(), Vec::new(), Vec::new());
        file.take(length.min(1024)).read_to_end(&mut head)?;
        if Packing::of(&head).is_some() {
            return Ok(Err("it is packed: unpack it first"));
        }
        let utf16 = utf16_encoding(&head)?;
        let (width, marks): (u64, &[&[u8]]) = match utf16 {
            Some(_) => (2, &[b"\xFF\xFE", b"\xFE\xFF"]),
            None => (1, &[b"\xEF\xBB\xBF"]),
        };
        let mark = marks.iter().find(|mark| head.starts_with(mark)).map_or(0, |it| it.len() as u64);
        let start = (length.saturating_sub(MAX_LINE_BYTES as u64) / width * width).max(mark);
        file.seek(SeekFrom::Start(start))?;
        file.take(length - start).read_to_end(&mut bytes)?;

        // One ASCII character for each unit of the file, so that places in the two correspond.
        let text = String::from_iter(bytes.chunks_exact(width as usize).map(|unit| match *unit {
            [byte @ ..0x80] => char::from(byte),
            [0, byte @ ..0x80] if utf16 == Some(UTF_16BE) => char::from(byte),
            [byte @ ..0x80, 0] if utf16 != Some(UTF_16BE) => char::from(byte),
            _ => '~',
        }));
        let (before, unfinished) = match unfinished_game(&text) {
            Some((at, tags)) => (&text[..at], Some(tags)),
            None if length % width != 0 => return Ok(Err("it ends with half a character")),
            None => (&*text, None),
        };
        let is_blank = start == mark && before.trim_matches(is_padding).is_empty();
        let newlines = before.bytes().rev().filter(|&it| it != b'\r').take_while(|&it| it == b'\n');
        Ok(Ok(Self {
            saving: Saving { utf16, has_carriage_returns: text.contains("\r\n") },
            kept: start + before.len() as u64 * width,
            is_blank,
            missing_newlines: if before.is_empty() { 0 } else { 2 - newlines.take(2).count() },
            unfinished,
        }))
    }
}

/// A crash may leave zeros in place of what had not reached the disk.
fn is_padding(letter: char) -> bool {
    letter.is_ascii_whitespace() || letter == '\0'
}

/// Where the last game starts and its whole tags, if it is one that a match did not finish writing.
fn unfinished_game(text: &str) -> Option<(usize, Vec<(String, String)>)> {
    let (event, written) = (format!("[Event \"{EVENT}\"]"), text.trim_end_matches(is_padding));
    let starts_line = |&at: &usize| at == 0 || text[..at].ends_with(['\n', '\r']);
    let from_event = written.rfind(&event).filter(starts_line).and_then(|at| {
        let (tags, moves) = split_tags(&written[at..])?;
        let count = tags.iter().find(|(name, _)| name == "PlyCount");
        let count = count.and_then(|(_, plies)| plies.parse().ok());
        is_cut_movetext(moves, count, written.len() == text.len()).then_some((at, tags))
    });
    let within_event = || {
        let at = written.rfind('[').filter(starts_line)?;
        event.starts_with(&written[at..]).then(|| (at, Vec::new()))
    };
    from_event.or_else(within_event)
}

/// The whole tags, and what follows them. None if there is one that a match does not write.
fn split_tags(mut game: &str) -> Option<(Vec<(String, String)>, &str)> {
    let mut tags = Vec::new();
    while let Some(tag) = game.strip_prefix('[') {
        let (line, rest) = tag.split_once(['\r', '\n']).unwrap_or((tag, ""));
        let (name, value) = line.split_once(' ').unwrap_or((line, ""));
        match value.strip_prefix('"').and_then(|value| value.strip_suffix("\"]")) {
            Some(value) if TAGS.contains(&name) => tags.push((name.to_owned(), value.to_owned())),
            None if rest.is_empty() && TAGS.iter().any(|known| known.starts_with(name)) => {
                // A whole tag with a note after it is no scrap.
                return (!value.contains("\"]") || value.contains("\\\"]")).then_some((tags, ""));
            }
            _ => return None,
        }
        game = rest.trim_ascii_start();
    }
    Some((tags, game))
}

/// Whether a text is `1. e4 {…} 1... e5 {…}` as a match writes it, and stops short of its end.
fn is_cut_movetext(text: &str, ply_count: Option<usize>, stops_in_word: bool) -> bool {
    let mut plies = text.split('}');
    let last = plies.next_back().unwrap_or_default();
    let mut is_over = false;
    for (ply, number) in plies.zip(1..) {
        match ply.split_once('{') {
            Some((mv, comment)) if !is_over && is_start_of_move(mv) && is_own_comment(comment) => {
                is_over = comment.contains(',') || ply_count == Some(number);
            }
            _ => return false,
        }
    }
    match last.split_once('{') {
        // All its moves are there, so only a scrap of a result stands in the way. `1/2` is a whole one.
        _ if is_over => {
            let scrap = last.trim_ascii();
            !scrap.is_empty()
                && (stops_in_word || scrap != "1/2")
                && RESULTS.iter().any(|result| result.starts_with(scrap) && *result != scrap)
        }
        Some((mv, comment)) => is_start_of_move(mv) && is_own_comment(comment),
        None => is_start_of_move(last),
    }
}

/// `12... Nf6`, or less of it.
fn is_start_of_move(text: &str) -> bool {
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    let is_move = |word: &str| word.bytes().all(|it| b"KQRBNOabcdefgh12345678x=+#-".contains(&it));
    match Vec::from_iter(text.split_ascii_whitespace())[..] {
        [] => true,
        [number] => is_number(number),
        [number, mv] => is_number(number) && number.ends_with('.') && is_move(mv),
        _ => false,
    }
}

/// `book` or `+0.25/4 1234 nodes`, with how the game ends after the last, or less of it.
fn is_own_comment(comment: &str) -> bool {
    let (search, ending) = comment.split_once(',').unwrap_or((comment, ""));
    let is_figure = |letter: char| letter.is_ascii_digit() || "+-M?./ \r\n".contains(letter);
    let word = search.trim_start_matches(is_figure);
    let is_ending = || {
        let first = ending.split_ascii_whitespace().next().unwrap_or_default();
        ["White", "Black", "Draw"].iter().any(|start| start.starts_with(first))
    };
    ("nodes".starts_with(word) || "book".starts_with(word)) && is_ending()
}
