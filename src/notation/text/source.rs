//! A file's bytes in an encoding that lines can be cut from: unpacked, and out of UTF-16.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::encoding::{binary_kind, utf16_encoding};
use crate::support::excerpt;
use crate::support::unpack::{Bytes, Member, Packing, Zip};

const BUFFER_BYTES: usize = 64 << 10;
/// A gzip file in a zip archive is two. There is a limit since an archive can hold itself.
const MOST_LAYERS: usize = 3;

pub struct Source<'a> {
    /// As the user gave it.
    path: String,
    /// The same with the name of the member, while one of an archive is read.
    pub member_name: Option<String>,
    pub bytes: BufReader<Bytes<'a>>,
    /// The file behind the bytes, in which an archive can be read without a copy.
    pub on_disk: Option<File>,
    /// Whether it is only ever plain text, whatever its first line looks like.
    pub is_plain: bool,
    pub is_packed: bool,
    /// Whether its reader goes through the members of an archive.
    pub may_be_several: bool,
    archive: Option<Zip>,
    /// The member that [`Self::begin`] is to open.
    member: Option<Member>,
}

fn buffered(bytes: Bytes) -> BufReader<Bytes> {
    BufReader::with_capacity(BUFFER_BYTES, bytes)
}

impl<'a> Source<'a> {
    pub fn new(path: String, bytes: Bytes<'a>) -> Self {
        Self {
            path,
            member_name: None,
            bytes: buffered(bytes),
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

    /// Finds what the bytes are. Those of an archive give way to its first member's.
    pub fn begin(&mut self) -> io::Result<()> {
        for _ in 0..=MOST_LAYERS {
            if let Some((zip, member)) = self.archive.as_ref().zip(self.member.take()) {
                self.bytes = buffered(zip.read(&member)?);
            }
            self.await_four_bytes()?;
            let (start, on_disk) = (self.bytes.fill_buf()?, self.on_disk.take());
            match Packing::of(start).filter(|_| !self.is_plain) {
                Some(Packing::Zip) if self.archive.is_some() => break,
                Some(Packing::Zip) => {
                    let zip = on_disk.map_or_else(|| Zip::spool(self.take()), Zip::open)?;
                    if !self.may_be_several {
                        zip.refuse_several()?;
                    }
                    self.archive = Some(zip);
                    self.next_member();
                }
                Some(packing) => self.bytes = buffered(packing.unpack(self.take())?),
                None => {
                    if let Some(encoding) = utf16_encoding(start)? {
                        let decoder = DecodeReaderBytesBuilder::new()
                            .encoding(Some(encoding))
                            .build(self.take());
                        self.bytes = buffered(Box::new(decoder));
                    }
                    return match binary_kind(self.bytes.fill_buf()?).filter(|_| !self.is_plain) {
                        Some(kind) => Err(io::Error::other(format!("it is {kind}, not text"))),
                        None => Ok(()),
                    };
                }
            }
            self.is_packed = true;
        }
        Err(io::Error::other("it is an archive within an archive: unpack it first"))
    }

    /// Moves on to the next file of an archive, if there is one.
    pub fn next_member(&mut self) -> bool {
        self.take();
        self.member = self.archive.as_mut().and_then(Zip::next_member);
        self.member_name = self.member.as_ref().map(|member| self.name_of(&member.name));
        self.member.is_some()
    }

    /// The names of an archive's notes, once.
    pub fn take_notes(&mut self) -> Vec<String> {
        let notes = self.archive.as_mut().map(|zip| std::mem::take(&mut zip.notes));
        notes.iter().flatten().map(|note| self.name_of(note)).collect()
    }

    /// Leaves nothing to read of this file.
    pub fn take(&mut self) -> BufReader<Bytes<'a>> {
        std::mem::replace(&mut self.bytes, BufReader::with_capacity(0, Box::new(io::empty())))
    }

    fn name_of(&self, member: &str) -> String {
        format!("{} ({})", self.path, excerpt(member))
    }

    /// A pipe may bring less at first. A whole line is not kept waiting.
    fn await_four_bytes(&mut self) -> io::Result<()> {
        let start = self.bytes.fill_buf()?;
        if (1..4).contains(&start.len()) && !start.contains(&b'\n') {
            let (mut rest, mut start) = (self.take(), Vec::new());
            rest.by_ref().take(4).read_until(b'\n', &mut start)?;
            self.bytes = buffered(Box::new(Cursor::new(start).chain(rest)));
        }
        Ok(())
    }
}
