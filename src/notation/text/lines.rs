//! A file's lines. Memory is bounded by the longest.

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::Path;

use super::encoding::{decode, unpadded};
use super::fault::{InputError, Tally};
use super::source::Source;

/// The longest line, and the largest file that is read whole.
pub const MAX_LINE_BYTES: usize = 4 << 20;
/// How far the end of a longer line is looked for in a packed file, where it may have none.
const MAX_SKIPPED_BYTES: usize = 64 << 20;

/// The lines of a file, decoded and numbered. An archive must hold one file, unless it is read by
/// [`Self::of_each_member`].
pub struct Lines<'a> {
    source: Source<'a>,
    warnings: Tally<'a>,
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
}

impl<'a> Lines<'a> {
    pub fn new(name: impl ToString, bytes: impl Read + Send + 'a) -> Self {
        Self {
            source: Source::new(name.to_string(), Box::new(bytes)),
            warnings: Tally::new(drop),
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
        let on_disk = file.try_clone().ok().filter(|_| path.is_file());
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

    /// For a reader that calls [`Self::next_file`] at the end of each file.
    pub fn of_each_member(mut self) -> Self {
        self.source.may_be_several = true;
        self
    }

    /// Says who hears of whatever is passed over.
    pub fn telling(self, tell: impl FnMut(InputError) + Send + 'a) -> Self {
        Self { warnings: Tally::new(tell), ..self }
    }

    pub fn name(&self) -> &str {
        self.source.name()
    }

    /// The same, but only of a member of an archive.
    pub fn member_name(&self) -> Option<&str> {
        self.source.member_name.as_deref()
    }

    /// The line last read.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The same with its invisible characters and odd spaces, which in a name are the user's own.
    pub fn verbatim(&self) -> &str {
        str::from_utf8(&self.raw).map_or(&self.text, unpadded)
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
        InputError { line: Some(line), ..InputError::whole(self.name(), cause) }
    }

    /// A warning about the line last read. Those of one kind, `what`, are counted after a few.
    pub fn warn(&mut self, what: &'static str, cause: impl ToString) {
        self.warn_at(self.number, what, cause);
    }

    pub fn warn_at(&mut self, line: u64, what: &'static str, cause: impl ToString) {
        self.warnings.add(what, self.fault_at(line, cause));
    }

    /// A warning that what has this fault is left out, and the rest is read.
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
        let found = self.read_raw().map_err(|error| {
            self.source.take();
            self.state = State::LineStart;
            match self.number {
                0 => InputError::whole(self.name(), error),
                line => InputError::whole(self.name(), format!("after line {line}, {error}")),
            }
        })?;
        self.number += u64::from(found);
        if self.state == State::InLongLine {
            return Err(self.fault(format!("the line is longer than {} MB", MAX_LINE_BYTES >> 20)));
        }
        decode(&self.raw, &mut self.text);
        Ok(found)
    }

    /// Moves on to the next member of an archive, if there is one.
    pub fn next_file(&mut self) -> bool {
        let found = self.source.next_member();
        if found {
            (self.number, self.state, self.put_back) = (0, State::Unread, false);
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
        self.state = State::LineStart;
        let begun = self.source.begin();
        for name in self.source.take_notes() {
            let left_out = InputError::whole(name, "left out as notes");
            self.warnings.add("notes in the archive left out", left_out);
        }
        begun
    }

    fn read_raw(&mut self) -> io::Result<bool> {
        self.raw.clear();
        if self.state == State::Unread {
            self.begin()?;
        }
        let mut skipped = 0;
        loop {
            let chunk = match self.source.bytes.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            let Some(&first) = chunk.first() else {
                self.state = State::LineStart;
                return Ok(!self.raw.is_empty());
            };
            if self.state == State::AfterCarriageReturn {
                self.state = State::LineStart;
                self.source.bytes.consume(usize::from(first == b'\n'));
                continue;
            }
            let skipping = self.state == State::InLongLine;
            let end = memchr::memchr2(b'\n', b'\r', chunk);
            let length = end.unwrap_or(chunk.len());
            skipped += if skipping { length } else { 0 };
            if skipped > MAX_SKIPPED_BYTES && self.source.is_packed {
                return Err(io::Error::other(
                    "the long line goes on and on, so the rest is not read",
                ));
            }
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
            self.source.bytes.consume(length + usize::from(end.is_some()));
            if end.is_some() && !skipping {
                return Ok(true);
            }
        }
    }
}
