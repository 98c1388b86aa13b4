//! The end of a trace file, to which whole blocks are added until there is no room.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::PathBuf;

use super::format::{Closing, HEADER_BYTES, closing_frame, header};

pub struct TraceWriter {
    pub path: PathBuf,
    /// None once recording has stopped.
    file: Option<File>,
    /// The length of the file without its closing block.
    length: u64,
    /// The most megabytes to write; 0 for no limit.
    pub limit: u64,
    /// Whether recording stopped because the file could not be written.
    pub failed: bool,
    pub why_stopped: Option<String>,
    /// Tells the user that recording has stopped.
    pub tell: fn(String),
}

impl TraceWriter {
    pub fn new(mut file: File, path: PathBuf) -> io::Result<Self> {
        file.write_all(&header())?;
        // No longer empty, the file is safe from other writers, and readers on Windows need it free.
        let _ = file.unlock();
        let mut writer = Self {
            path,
            file: Some(file),
            length: HEADER_BYTES,
            limit: 0,
            failed: false,
            why_stopped: None,
            tell: |_| {},
        };
        writer.close();
        Ok(writer)
    }

    pub const fn has_stopped(&self) -> bool {
        self.file.is_none()
    }

    pub fn append(&mut self, block: &[u8]) {
        let length = self.length + block.len() as u64;
        let at_limit = closing_frame(Closing::AtLimit);
        if self.limit > 0 && length + at_limit.len() as u64 > self.limit.saturating_mul(1 << 20) {
            self.write_at_end(&at_limit);
            self.stop(format!("it has reached its limit of {} MB", self.limit));
        } else {
            self.write_at_end(block);
            self.length = length;
        }
    }

    /// Marks the file as whole. The next search writes over the mark, so a GUI may kill the engine
    /// between moves and lose nothing.
    pub fn close(&mut self) {
        self.write_at_end(&closing_frame(Closing::Whole));
    }

    fn write_at_end(&mut self, block: &[u8]) {
        let Some(file) = &mut self.file else { return };
        let written = file.seek(SeekFrom::Start(self.length)).and_then(|_| file.write_all(block));
        if let Err(error) = written {
            self.fail(error.to_string());
        }
    }

    pub fn fail(&mut self, why: String) {
        self.failed = true;
        self.stop(why);
    }

    fn stop(&mut self, why: String) {
        if self.file.take().is_some() {
            (self.tell)(format!("recording to {} has stopped: {why}", self.path.display()));
            self.why_stopped = Some(why);
        }
    }
}
