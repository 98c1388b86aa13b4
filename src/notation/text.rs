//! The one place where a user's bytes become text.
//!
//! A file reads the same in UTF-8, in UTF-16 with or without a byte-order mark, and in Windows-1251
//! or 1252, with any kind of line ending. Memory is bounded by the longest line.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// The longest line, and the largest file that is read whole.
pub const MAX_LINE_BYTES: usize = 4 << 20;

const BUFFER_BYTES: usize = 64 << 10;

/// A fault in a user's file: where it is, and why it is one.
///
/// ```
/// let mut games = chessbyte::PgnReader::new("games.pgn", &b"1. e4 e5\n2. Ke3 *"[..]);
/// let error = games.find_map(Result::err).ok_or("no fault")?;
/// assert!(error.to_string().starts_with("games.pgn, line 2: `Ke3` is not legal"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{name}{}: {cause}", line.map(|line| format!(", line {line}")).unwrap_or_default())]
#[non_exhaustive]
pub struct InputError {
    /// The file's.
    pub name: String,
    /// From 1, unless the fault is in the file as a whole.
    pub line: Option<u64>,
    /// In words.
    pub cause: String,
}

impl InputError {
    pub(crate) fn whole(name: impl ToString, cause: impl ToString) -> Self {
        Self { name: name.to_string(), line: None, cause: cause.to_string() }
    }
}

/// The lines of a file, decoded and numbered.
pub struct Lines<'a> {
    name: String,
    bytes: BufReader<Box<dyn Read + Send + 'a>>,
    raw: Vec<u8>,
    text: String,
    number: u64,
    state: State,
    put_back: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// The encoding is still to be found.
    Unread,
    LineStart,
    /// A line feed that comes next belongs to the line just read.
    AfterCarriageReturn,
    /// The rest of a line that was too long is still to be skipped.
    InLongLine,
    Failed,
}

impl<'a> Lines<'a> {
    pub fn new(name: impl ToString, bytes: impl Read + Send + 'a) -> Self {
        Self {
            name: name.to_string(),
            bytes: BufReader::with_capacity(BUFFER_BYTES, Box::new(bytes)),
            raw: Vec::new(),
            text: String::new(),
            number: 0,
            state: State::Unread,
            put_back: false,
        }
    }

    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self, InputError> {
        if path == Path::new("-") {
            return Ok(Self::stdin());
        }
        let file = File::open(path).map_err(|error| InputError::whole(path.display(), error))?;
        Ok(Self::new(path.display(), file))
    }

    pub fn stdin() -> Self {
        Self::new("standard input", io::stdin())
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The line last read.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its number, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// A fault on the line last read.
    pub fn fault(&self, cause: impl ToString) -> InputError {
        self.fault_at(self.number, cause)
    }

    pub fn fault_at(&self, line: u64, cause: impl ToString) -> InputError {
        InputError { line: Some(line), ..InputError::whole(&self.name, cause) }
    }

    /// Reads the next line, if there is one. After a line that is too long, reading may go on.
    pub fn advance(&mut self) -> Result<bool, InputError> {
        if std::mem::take(&mut self.put_back) {
            return Ok(true);
        }
        let found = self.read_raw().map_err(|error| {
            self.state = State::Failed;
            InputError::whole(&self.name, error)
        })?;
        self.number += u64::from(found);
        if self.state == State::InLongLine {
            return Err(self.fault(format!("the line is longer than {} MB", MAX_LINE_BYTES >> 20)));
        }
        decode(&self.raw, &mut self.text);
        Ok(found)
    }

    /// Whether more than a line ending has already arrived after the line last read.
    pub fn has_more_buffered(&self) -> bool {
        self.bytes.buffer().len() > 1
    }

    /// Makes [`Self::advance`] give the same line once more.
    pub fn put_back(&mut self) {
        self.put_back = true;
    }

    /// The whole of a small file, with line feeds.
    pub fn into_string(mut self) -> Result<String, InputError> {
        let mut whole = String::new();
        while self.advance()? {
            whole.extend([&self.text, "\n"]);
            if whole.len() > MAX_LINE_BYTES {
                return Err(
                    self.fault(format!("the file is larger than {} MB", MAX_LINE_BYTES >> 20))
                );
            }
        }
        Ok(whole)
    }

    fn read_raw(&mut self) -> io::Result<bool> {
        self.raw.clear();
        match self.state {
            State::Failed => return Ok(false),
            State::Unread => self.transcode_utf16()?,
            _ => {}
        }
        loop {
            let chunk = match self.bytes.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            let Some(&first) = chunk.first() else {
                self.state = State::LineStart;
                return Ok(!self.raw.is_empty());
            };
            if self.state == State::AfterCarriageReturn {
                self.state = State::LineStart;
                self.bytes.consume(usize::from(first == b'\n'));
                continue;
            }
            let skipping = self.state == State::InLongLine;
            let end = memchr::memchr2(b'\n', b'\r', chunk);
            let length = end.unwrap_or(chunk.len());
            if !skipping && self.raw.len() + length > MAX_LINE_BYTES {
                self.state = State::InLongLine;
                return Ok(true);
            }
            if !skipping {
                self.raw.extend_from_slice(&chunk[..length]);
            }
            if let Some(end) = end {
                self.state =
                    if chunk[end] == b'\r' { State::AfterCarriageReturn } else { State::LineStart };
            }
            self.bytes.consume(length + usize::from(end.is_some()));
            if end.is_some() && !skipping {
                return Ok(true);
            }
        }
    }

    fn transcode_utf16(&mut self) -> io::Result<()> {
        self.state = State::LineStart;
        if let Some(encoding) = utf16_encoding(self.bytes.fill_buf()?)? {
            let bytes = std::mem::replace(
                &mut self.bytes,
                BufReader::with_capacity(0, Box::new(io::empty())),
            );
            let decoder = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(bytes);
            self.bytes = BufReader::with_capacity(BUFFER_BYTES, Box::new(decoder));
        }
        Ok(())
    }
}

/// Chess text is nearly all ASCII, so without a byte-order mark the zero bytes give UTF-16 away.
fn utf16_encoding(start: &[u8]) -> io::Result<Option<&'static Encoding>> {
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

fn decode(raw: &[u8], text: &mut String) {
    text.clear();
    match str::from_utf8(raw) {
        Ok(line) if line.is_ascii() => text.push_str(line.trim_end_matches('\x1A')),
        Ok(line) => text.extend(line.chars().filter_map(plain)),
        Err(_) => {
            // The two code pages agree on all that chess notation uses, so a wrong guess can only
            // misspell a name. Cyrillic words are runs of high bytes; Western accents stand alone.
            let cyrillic = raw.windows(3).any(|run| run.iter().all(|&byte| byte >= 0xC0));
            let encoding = if cyrillic { WINDOWS_1251 } else { WINDOWS_1252 };
            text.extend(encoding.decode_without_bom_handling(raw).0.chars().filter_map(plain));
        }
    }
}

/// Drops invisible characters, and turns every kind of space into the ordinary one.
fn plain(letter: char) -> Option<char> {
    match letter {
        '\u{FEFF}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{AD}' | '\x1A' => None,
        _ if !letter.is_ascii() && letter.is_whitespace() => Some(' '),
        _ => Some(letter),
    }
}

/// Notation as it was before a word processor or a paste got to it: plain spaces, dashes and dots.
pub fn untypeset(text: &str) -> std::borrow::Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let ascii = |letter| match letter {
        '\u{2010}'..='\u{2015}' | '\u{2212}' => '-',
        '…' => '.',
        '“' | '”' | '„' | '«' | '»' => '"',
        '‘' | '’' => '\'',
        other => other,
    };
    text.chars().filter_map(plain).map(ascii).collect::<String>().into()
}

/// Text without the space and quotes around it.
pub fn unquote(text: &str) -> &str {
    text.trim_matches(|letter: char| {
        letter.is_ascii_whitespace() || matches!(letter, '"' | '\'' | '`')
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> String {
        Lines::new("sample", bytes).into_string().unwrap()
    }

    #[test]
    fn every_encoding_and_line_ending_reads_alike() {
        for (clean, code_page) in
            [("1. e4 {Réti}\n\ne5\n", WINDOWS_1252), ("1. e4 {Ботвинник}\n\ne5\n", WINDOWS_1251)]
        {
            for ending in ["\n", "\r\n", "\r"] {
                let text = clean.replace('\n', ending).replace(' ', "\u{A0}");
                assert_eq!(read(&code_page.encode(&text).0), clean);
                for text in [format!("\u{FEFF}{text}"), text] {
                    let units = || text.encode_utf16();
                    assert_eq!(read(text.as_bytes()), clean);
                    assert_eq!(
                        read(&units().flat_map(u16::to_le_bytes).collect::<Vec<_>>()),
                        clean
                    );
                    assert_eq!(
                        read(&units().flat_map(u16::to_be_bytes).collect::<Vec<_>>()),
                        clean
                    );
                }
            }
        }
    }

    #[test]
    fn a_long_line_is_refused_and_the_next_one_read() {
        let long = io::repeat(b'x').take(3 * MAX_LINE_BYTES as u64);
        let mut lines = Lines::new("sample", long.chain(&b"\r\nnext"[..]));
        assert_eq!(
            lines.advance().unwrap_err().to_string(),
            "sample, line 1: the line is longer than 4 MB"
        );
        assert_eq!((lines.advance(), lines.text(), lines.number()), (Ok(true), "next", 2));
        assert_eq!(lines.advance(), Ok(false));
    }
}
