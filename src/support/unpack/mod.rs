//! Compressed files, known by their first bytes and unpacked as they are read.

mod zip;
mod zstd;

use std::io::{self, BufRead, BufReader, Read};

pub(crate) use zip::Zip;

pub(crate) type Bytes<'a> = Box<dyn Read + Send + 'a>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Packing {
    Gzip,
    Zstd,
    Zip,
}

impl Packing {
    /// Four bytes are enough to tell.
    pub const fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            // The second is a frame to be skipped, with which pzstd begins.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Self::Zip),
            _ => None,
        }
    }

    /// The contents of a file; of an archive, those of its first.
    pub fn unpack<'a>(self, packed: impl BufRead + Send + 'a) -> io::Result<Bytes<'a>> {
        Ok(match self {
            Self::Gzip => Box::new(Unpacking(flate2::bufread::MultiGzDecoder::new(packed))),
            Self::Zstd => Box::new(Unpacking(zstd::Frames::new(packed))),
            Self::Zip => {
                let first = Zip::new(BufReader::new(Box::new(packed))).next_member()?;
                first.ok_or_else(|| io::Error::other("the archive has no file"))?.1?
            }
        })
    }
}

/// Says that a fault is one of unpacking, which the decoders' own words do not.
struct Unpacking<R>(R);

impl<R: Read> Read for Unpacking<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => error,
            _ => io::Error::other(format!(
                "it cannot be unpacked, and may be cut short or damaged: {error}"
            )),
        })
    }
}
