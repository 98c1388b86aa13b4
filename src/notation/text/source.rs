//! A file's bytes in an encoding that lines can be cut from: unpacked, and out of UTF-16.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::encoding::{binary_kind, utf16_encoding};
use crate::support::excerpt;
use crate::support::unpack::{Bytes, Packing, Zip};

const BUFFER_BYTES: usize = 64 << 10;
/// A gzip file in a zip archive is two. There is a limit since an archive can hold itself.
const MOST_LAYERS: usize = 3;

pub struct Source<'a> {
    /// Of the file, and after it of the member of an archive.
    pub name: String,
    pub bytes: BufReader<Bytes<'a>>,
    /// Whether it is only ever plain text, whatever its first line looks like.
    pub is_plain: bool,
    pub is_packed: bool,
    /// With its own name.
    archive: Option<(Zip<'a>, String)>,
}

fn buffered(bytes: Bytes) -> BufReader<Bytes> {
    BufReader::with_capacity(BUFFER_BYTES, bytes)
}

impl<'a> Source<'a> {
    pub fn new(name: String, bytes: Bytes<'a>) -> Self {
        Self { name, bytes: buffered(bytes), is_plain: false, is_packed: false, archive: None }
    }

    /// Finds what the bytes are. An archive has none of its own: see [`Self::next_member`].
    pub fn begin(&mut self) -> io::Result<()> {
        for _ in 0..=MOST_LAYERS {
            self.await_four_bytes()?;
            let start = self.bytes.fill_buf()?;
            match Packing::of(start).filter(|_| !self.is_plain) {
                Some(Packing::Zip) if self.archive.is_some() => break,
                Some(Packing::Zip) => {
                    (self.archive, self.is_packed) =
                        (Some((Zip::new(self.take()), self.name.clone())), true);
                    return Ok(());
                }
                Some(packing) => {
                    (self.bytes, self.is_packed) = (buffered(packing.unpack(self.take())?), true)
                }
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
        }
        Err(io::Error::other("it is an archive within an archive: unpack it first"))
    }

    /// Moves on to the next file of an archive, if there is one.
    pub fn next_member(&mut self) -> io::Result<bool> {
        self.take();
        // After a fault in the archive itself, there is no telling where the next file starts.
        let Some((zip, name)) = self.archive.take() else { return Ok(false) };
        let next = zip.next_member().inspect_err(|_| self.name.clone_from(&name))?;
        let Some((member, bytes)) = next else {
            self.name = name;
            return Ok(false);
        };
        self.name = format!("{name} ({})", excerpt(&member));
        self.archive = Some((zip, name));
        self.bytes = buffered(bytes?);
        Ok(true)
    }

    /// Reads no more of any file.
    pub fn abandon(&mut self) {
        self.take();
        self.archive = None;
    }

    /// Leaves nothing to read.
    pub fn take(&mut self) -> BufReader<Bytes<'a>> {
        std::mem::replace(&mut self.bytes, BufReader::with_capacity(0, Box::new(io::empty())))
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
