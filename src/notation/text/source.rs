//! A file's bytes in an encoding that lines can be cut from: unpacked, and out of UTF-16.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::encoding::Storage;
use super::tidy::{plain, unpadded};
use crate::support::excerpt;
use crate::support::unpack::{ByteStream, Member, Packing, Zip};

const BUFFER_BYTES: usize = 64 << 10;
/// A gzip file in a zip archive is two. There is a limit since an archive can hold itself.
const MOST_LAYERS: usize = 3;
const NOT_TEXT: &str = "it has zero bytes, so it is not text that can be read: \
    save text as UTF-8, and unpack any archive but zip, gzip and zstd";

pub struct ByteSource<'a> {
    /// The path as the user gave it.
    path: String,
    /// The path and the member's name, while a member of an archive is read.
    pub member_name: Option<String>,
    pub bytes: BufReader<ByteStream<'a>>,
    pub storage: Storage,
    /// The length of the byte-order mark, which is not among the bytes.
    pub mark_bytes: usize,
    /// The file behind the bytes, in which an archive can be read without a copy.
    pub on_disk: Option<File>,
    /// Whether the file is only ever plain text, whatever its first line looks like.
    pub is_plain: bool,
    pub is_packed: bool,
    /// Whether the reader goes through the members of an archive.
    pub may_be_several: bool,
    archive: Option<Zip>,
    /// The member that [`Self::begin`] is to open.
    member: Option<Member>,
}

fn buffered(bytes: ByteStream) -> BufReader<ByteStream> {
    BufReader::with_capacity(BUFFER_BYTES, bytes)
}

/// Text has zero bytes only as padding, after what a line says.
fn has_zeros_in_first_line(start: &[u8]) -> bool {
    let line = start.trim_ascii_start().split(|byte| b"\r\n".contains(byte)).next();
    let line = String::from_utf8_lossy(line.unwrap_or_default());
    let line: String = line.chars().filter_map(plain).collect();
    line.starts_with('\0') || unpadded(&line).contains('\0')
}

impl<'a> ByteSource<'a> {
    pub fn new(path: String, bytes: ByteStream<'a>) -> Self {
        Self {
            path,
            member_name: None,
            bytes: buffered(bytes),
            storage: Storage::default(),
            mark_bytes: 0,
            on_disk: None,
            is_plain: false,
            is_packed: false,
            may_be_several: false,
            archive: None,
            member: None,
        }
    }

    pub fn name(&self) -> &str {
        self.member_name.as_ref().unwrap_or(&self.path)
    }

    /// Unpacks the file, or its next member, and reads any byte-order mark.
    pub fn begin(&mut self) -> io::Result<()> {
        for _ in 0..=MOST_LAYERS {
            if let Some(zip) = &self.archive
                && let Some(member) = self.member.take()
            {
                self.bytes = buffered(zip.read(&member)?);
            }
            self.await_four_bytes()?;
            let packing = Packing::of(self.bytes.fill_buf()?);
            let on_disk = self.on_disk.take();
            match packing {
                None => return self.begin_text(),
                Some(_) if self.is_plain => return self.begin_text(),
                Some(Packing::Zip) if self.archive.is_some() => break,
                Some(Packing::Zip) => self.open_archive(on_disk)?,
                Some(packing) => self.bytes = buffered(packing.unpack(self.take())?),
            }
            self.is_packed = true;
        }
        Err(io::Error::other("it is an archive within an archive: unpack it first"))
    }

    fn open_archive(&mut self, on_disk: Option<File>) -> io::Result<()> {
        let zip = match on_disk {
            Some(file) => Zip::open(file)?,
            None => Zip::spool(self.take())?,
        };
        if !self.may_be_several {
            zip.refuse_several()?;
        }
        self.archive = Some(zip);
        self.next_member();
        Ok(())
    }

    fn begin_text(&mut self) -> io::Result<()> {
        let (encoding, mark_bytes) =
            Encoding::for_bom(self.bytes.fill_buf()?).unwrap_or((UTF_8, 0));
        self.bytes.consume(mark_bytes);
        self.mark_bytes = mark_bytes;
        self.storage = Storage::of(encoding);
        if encoding != UTF_8 {
            let decoder =
                DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(self.take());
            self.bytes = buffered(Box::new(decoder));
        }
        if !self.is_plain && has_zeros_in_first_line(self.bytes.fill_buf()?) {
            return Err(io::Error::other(NOT_TEXT));
        }
        Ok(())
    }

    /// Moves on to the next file of an archive, if there is one.
    pub fn next_member(&mut self) -> bool {
        self.take();
        self.member = self.archive.as_mut().and_then(Zip::next_member);
        self.member_name = self.member.as_ref().map(|member| self.name_of(&member.name));
        self.member.is_some()
    }

    /// The names of an archive's notes, which only the first call gives.
    pub fn take_notes(&mut self) -> Vec<String> {
        let Some(zip) = &mut self.archive else { return Vec::new() };
        let notes = std::mem::take(&mut zip.notes);
        notes.iter().map(|note| self.name_of(note)).collect()
    }

    /// Takes the bytes, and leaves nothing to read of this file.
    pub fn take(&mut self) -> BufReader<ByteStream<'a>> {
        std::mem::replace(&mut self.bytes, BufReader::with_capacity(0, Box::new(io::empty())))
    }

    fn name_of(&self, member: &str) -> String {
        format!("{} ({})", self.path, excerpt(member))
    }

    /// Waits for enough bytes to tell a packing or a byte-order mark, since a pipe may bring fewer
    /// at first. A whole line is not kept waiting.
    fn await_four_bytes(&mut self) -> io::Result<()> {
        let start = self.bytes.fill_buf()?;
        if (1..4).contains(&start.len()) && !start.contains(&b'\n') {
            let mut rest = self.take();
            let mut start = Vec::new();
            rest.by_ref().take(4).read_until(b'\n', &mut start)?;
            self.bytes = buffered(Box::new(Cursor::new(start).chain(rest)));
        }
        Ok(())
    }
}
