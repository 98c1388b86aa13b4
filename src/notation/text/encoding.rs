//! What a file's bytes are: text in some encoding, or no text at all.

use std::io;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};

use super::tidy::plain;

/// Chess text is nearly all ASCII, so without a byte-order mark the zero bytes give UTF-16 away.
pub fn utf16_encoding(start: &[u8]) -> io::Result<Option<&'static Encoding>> {
    let zeros =
        |from| start.iter().take(1024).skip(from).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly = |count| count > start.len().min(1024) / 4;
    Ok(match (start, mostly(zeros(0)), mostly(zeros(1))) {
        ([0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..], ..) => {
            return Err(io::Error::other("the file is in UTF-32: save it as UTF-8"));
        }
        ([0xFF, 0xFE, ..], ..) | (_, false, true) => Some(UTF_16LE),
        ([0xFE, 0xFF, ..], ..) | (_, true, false) => Some(UTF_16BE),
        _ => None,
    })
}

/// One line, less the padding that some programs leave at its end.
pub fn decode(raw: &[u8], text: &mut String) {
    text.clear();
    match str::from_utf8(raw) {
        Ok(line) if line.is_ascii() => text.push_str(line),
        Ok(line) => text.extend(line.chars().filter_map(plain)),
        Err(_) => {
            // The two code pages agree on all that chess notation uses, so a wrong guess can only
            // misspell a name. Cyrillic words are runs of high bytes; Western accents stand alone.
            let cyrillic = raw.windows(3).any(|run| run.iter().all(|&byte| byte >= 0xC0));
            let encoding = if cyrillic { WINDOWS_1251 } else { WINDOWS_1252 };
            text.extend(encoding.decode_without_bom_handling(raw).0.chars().filter_map(plain));
        }
    }
    text.truncate(unpadded(text).len());
}

/// Padding is zero bytes and DOS's end-of-file mark, with any spaces among them.
pub fn unpadded(line: &str) -> &str {
    const PADDING: [char; 2] = ['\0', '\x1A'];
    let body = line.trim_end_matches(|it: char| it.is_whitespace() || PADDING.contains(&it));
    line[body.len()..].find(PADDING).map_or(line, |start| &line[..body.len() + start])
}

/// What a file that starts so is, if it is not text.
pub fn binary_kind(start: &[u8]) -> Option<&'static str> {
    const KNOWN: [(usize, &[u8], &str); 11] = [
        (0, b"chessbytetrace", "a chessbyte trace"),
        (0, b"\xFD7zXZ", "an xz archive (zip, gzip and zstd are read)"),
        (4, b"1AY&SY", "a bzip2 archive (zip, gzip and zstd are read)"),
        (0, b"7z\xBC\xAF", "a 7z archive (zip, gzip and zstd are read)"),
        (0, b"Rar!\x1A", "a RAR archive (zip, gzip and zstd are read)"),
        (257, b"ustar", "a tar archive (zip, gzip and zstd are read)"),
        (0, b"%PDF-", "a PDF document"),
        (0, b"\x89PNG", "a PNG picture"),
        (0, b"\xFF\xD8\xFF", "a JPEG picture"),
        (0, b"\xD0\xCF\x11\xE0", "a Microsoft Office document"),
        (0, b"SQLite format", "an SQLite database"),
    ];
    let start = &start[..start.len().min(1024)];
    let known = KNOWN
        .iter()
        .find(|(at, magic, _)| start.get(*at..).is_some_and(|rest| rest.starts_with(magic)));
    let is_control = |byte: &&u8| matches!(byte, 0..=8 | 14..=25 | 28..=31);
    let (mut controls, mut text) = (0, String::new());
    for line in start.split(|byte| b"\r\n".contains(byte)) {
        decode(line, &mut text);
        controls += text.as_bytes().iter().filter(is_control).count();
    }
    // Entries of 16 bytes in order of key, each with a move below 0x5000 and mostly no learning.
    let entries = start.chunks_exact(16);
    let is_polyglot = start.len().is_multiple_of(16)
        && entries.clone().is_sorted_by_key(|entry| &entry[..8])
        && entries.clone().all(|entry| entry[8] < 0x50 && entry[10..].contains(&0))
        && entries
            .clone()
            .any(|entry| entry[..12].iter().any(|byte| is_control(&byte) && entry[..8] != [0; 8]));
    match known {
        Some(&(.., name)) => Some(name),
        None if is_polyglot => Some("a Polyglot book"),
        None => ((controls > 1 && 25 * controls > start.len()) || start.starts_with(&[0; 4]))
            .then_some("a binary file"),
    }
}
