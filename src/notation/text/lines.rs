//! A file's lines. Memory is bounded by the longest.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;
use std::path::Path;

use super::encoding::{CodePage, Storage};
use super::fault::{FaultLog, InputError};
use super::source::ByteSource;
use super::tidy::{plain, unpadded};

/// The longest line, and the largest file that is read whole.
pub const MAX_LINE_BYTES: usize = 4 << 20;
/// How far the end of a longer line is looked for in a packed file, where it may have none.
const MAX_SKIPPED_BYTES: usize = 64 << 20;

/// The lines of a file, decoded and numbered. An archive must hold one file, unless it is read by
/// [`Self::of_each_member`].
pub struct Lines<'a> {
    source: ByteSource<'a>,
    warnings: FaultLog<'a>,
    raw: Vec<u8>,
    text: String,
    /// Known once a line has not been UTF-8.
    code_page: Option<CodePage>,
    number: u64,
    ending: Option<LineEnding>,
    /// Where the line last read starts and ends in the file.
    span: Range<u64>,
    state: LineState,
    put_back: bool,
}

/// The character that ends a line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineEnding {
    LineFeed,
    /// With or without a line feed after it.
    CarriageReturn,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum LineState {
    /// The encoding is still to be found.
    Unread,
    LineStart,
    /// A line feed that comes next belongs to the line just read.
    AfterCarriageReturn,
    /// The rest of a line that was too long is still to be skipped.
    InLongLine,
}

impl<'a> Lines<'a> {
    pub fn new(name: impl ToString, bytes: impl Read + Send + 'a) -> Self {
        Self {
            source: ByteSource::new(name.to_string(), Box::new(bytes)),
            warnings: FaultLog::new(|_| {}),
            raw: Vec::new(),
            text: String::new(),
            code_page: None,
            number: 0,
            ending: None,
            span: 0..0,
            state: LineState::Unread,
            put_back: false,
        }
    }

    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self, InputError> {
        if path == Path::new("-") {
            return Ok(Self::stdin());
        }
        let file = File::open(path).map_err(|error| InputError::whole(path.display(), error))?;
        let on_disk = if path.is_file() { file.try_clone().ok() } else { None };
        let mut lines = Self::new(path.display(), file);
        lines.source.on_disk = on_disk;
        Ok(lines)
    }

    pub fn stdin() -> Self {
        Self::new("standard input", io::stdin())
    }

    /// Takes the bytes for text as they are, packed or binary though they may look.
    pub fn plain(mut self) -> Self {
        self.source.is_plain = true;
        self
    }

    /// Allows an archive of several files, for a reader that calls
    /// [`Self::next_file`] at the end of each file.
    pub fn of_each_member(mut self) -> Self {
        self.source.may_be_several = true;
        self
    }

    /// Sends the warnings about whatever is passed over to `tell`.
    pub fn telling(self, tell: impl FnMut(InputError) + Send + 'a) -> Self {
        Self { warnings: FaultLog::new(tell), ..self }
    }

    pub fn name(&self) -> &str {
        self.source.name()
    }

    /// The file's name, if it is a member of an archive.
    pub fn member_name(&self) -> Option<&str> {
        self.source.member_name.as_deref()
    }

    /// The line last read.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line with its invisible characters and odd spaces, which in a name are the user's own.
    pub fn verbatim(&self) -> &str {
        str::from_utf8(&self.raw).map_or(&self.text, unpadded)
    }

    /// The line's number, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The byte at which the line starts in the unpacked file. It is unknown after a line that
    /// was too long.
    pub fn offset(&self) -> u64 {
        self.span.start
    }

    /// How the line ends, unless the file ends first.
    pub fn ending(&self) -> Option<LineEnding> {
        self.ending
    }

    /// How the file stores its text, once a line has been asked for.
    pub fn storage(&self) -> Storage {
        self.source.storage
    }

    /// A fault on the line last read.
    pub fn fault(&self, cause: impl ToString) -> InputError {
        self.fault_at(self.number, cause)
    }

    pub fn fault_at(&self, line: u64, cause: impl ToString) -> InputError {
        InputError { line: Some(line), ..InputError::whole(self.name(), cause) }
    }

    /// A warning about the line last read. After a few of one kind, `what`, they are counted.
    pub fn warn(&mut self, what: &'static str, cause: impl ToString) {
        self.warn_at(self.number, what, cause);
    }

    pub fn warn_at(&mut self, line: u64, what: &'static str, cause: impl ToString) {
        self.warnings.add(what, self.fault_at(line, cause));
    }

    /// Warns that the faulty line or game is left out, and that the rest is read.
    pub fn skip(&mut self, what: &'static str, fault: InputError) {
        let cause =
            if fault.line.is_some() { format!("skipped: {}", fault.cause) } else { fault.cause };
        self.warnings.add_fault(what, InputError { cause, ..fault });
    }

    /// Reads the next line, if there is one. After a fault of one line, reading may go on. A
    /// fault that has no line ends the file.
    pub fn advance(&mut self) -> Result<bool, InputError> {
        if std::mem::take(&mut self.put_back) {
            return Ok(true);
        }
        let found = self.read_raw().map_err(|error| self.abandon_file(&error))?;
        self.number += u64::from(found);
        if self.state == LineState::InLongLine {
            return Err(self.fault(format!("the line is longer than {} MB", MAX_LINE_BYTES >> 20)));
        }
        self.decode()?;
        Ok(found)
    }

    /// Moves on to the next member of an archive, if there is one.
    pub fn next_file(&mut self) -> bool {
        let found = self.source.next_member();
        if found {
            self.number = 0;
            self.code_page = None;
            self.state = LineState::Unread;
            self.put_back = false;
        }
        found
    }

    /// Whether more than a line ending has already arrived after the line last read.
    pub fn has_more_buffered(&self) -> bool {
        self.source.bytes.buffer().len() > 1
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

    fn begin(&mut self) -> io::Result<()> {
        self.state = LineState::LineStart;
        let begun = self.source.begin();
        self.span.end = self.source.mark_bytes as u64;
        for name in self.source.take_notes() {
            let left_out = InputError::whole(name, "left out as notes");
            self.warnings.add("notes in the archive left out", left_out);
        }
        begun
    }

    fn abandon_file(&mut self, error: &io::Error) -> InputError {
        self.source.take();
        self.state = LineState::LineStart;
        match self.number {
            0 => InputError::whole(self.name(), error),
            line => InputError::whole(self.name(), format!("after line {line}, {error}")),
        }
    }

    /// Makes the line's text from its bytes.
    fn decode(&mut self) -> Result<(), InputError> {
        self.text.clear();
        match str::from_utf8(&self.raw) {
            Ok(line) if line.is_ascii() => self.text.push_str(line),
            Ok(line) => self.text.extend(line.chars().filter_map(plain)),
            Err(_) => {
                let ahead = self.source.bytes.buffer();
                let code_page = self.code_page.get_or_insert_with(|| CodePage::new(ahead));
                self.text.extend(code_page.decode(&self.raw).chars().filter_map(plain));
                // If such a guess were wrong, its characters could swallow a brace or a move.
                if !code_page.encoding.is_single_byte() && !self.source.is_plain {
                    let name = code_page.encoding.name();
                    return Err(self
                        .fault(format!("the line seems to be in {name}: save the file as UTF-8")));
                }
            }
        }
        self.text.truncate(unpadded(&self.text).len());
        Ok(())
    }

    /// Reads the bytes of the next line, if there is one.
    fn read_raw(&mut self) -> io::Result<bool> {
        self.raw.clear();
        if self.state == LineState::Unread {
            self.begin()?;
        }
        if self.state == LineState::InLongLine {
            self.skip_long_line()?;
        }
        let storage = self.source.storage;
        if self.state == LineState::AfterCarriageReturn
            && fill(&mut self.source.bytes)?.starts_with(b"\n")
        {
            self.source.bytes.consume(1);
            self.span.end += storage.unit_bytes();
        }
        self.state = LineState::LineStart;
        self.ending = None;
        while self.ending.is_none() {
            let chunk = fill(&mut self.source.bytes)?;
            if chunk.is_empty() {
                break;
            }
            let (length, ending) = find_ending(chunk);
            if self.raw.len() + length > MAX_LINE_BYTES {
                self.state = LineState::InLongLine;
                return Ok(true);
            }
            self.raw.extend_from_slice(&chunk[..length]);
            self.consume(length, ending);
        }
        let ending_bytes = if self.ending.is_some() { storage.unit_bytes() } else { 0 };
        self.span.start = self.span.end;
        self.span.end += storage.stored_bytes(&self.raw) + ending_bytes;
        Ok(self.ending.is_some() || !self.raw.is_empty())
    }

    fn skip_long_line(&mut self) -> io::Result<()> {
        let mut skipped = 0;
        while self.ending.is_none() {
            let chunk = fill(&mut self.source.bytes)?;
            if chunk.is_empty() {
                break;
            }
            let (length, ending) = find_ending(chunk);
            skipped += length;
            if skipped > MAX_SKIPPED_BYTES && self.source.is_packed {
                return Err(io::Error::other(
                    "the long line goes on and on, so the rest is not read",
                ));
            }
            self.consume(length, ending);
        }
        Ok(())
    }

    /// Passes over so many bytes of a line, and over its ending if that follows.
    fn consume(&mut self, length: usize, ending: Option<LineEnding>) {
        self.source.bytes.consume(length + usize::from(ending.is_some()));
        self.ending = ending;
        if ending == Some(LineEnding::CarriageReturn) {
            self.state = LineState::AfterCarriageReturn;
        }
    }
}

/// The bytes that have arrived, waited for through any signal. There are none at the end of the file.
fn fill<R: Read>(bytes: &mut BufReader<R>) -> io::Result<&[u8]> {
    loop {
        match bytes.fill_buf() {
            Ok(_) => return Ok(bytes.buffer()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

/// The length of a chunk's first line, and that line's ending if the chunk has it.
fn find_ending(chunk: &[u8]) -> (usize, Option<LineEnding>) {
    match memchr::memchr2(b'\n', b'\r', chunk) {
        Some(end) if chunk[end] == b'\r' => (end, Some(LineEnding::CarriageReturn)),
        Some(end) => (end, Some(LineEnding::LineFeed)),
        None => (chunk.len(), None),
    }
}
