//! Compressed files, known by their first bytes and unpacked as they are read.

mod zip;
mod zstd;

use std::io::{self, BufRead, Read};

pub(crate) use zip::{Member, Zip};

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

    /// The contents of a file; of an archive, those of its only member.
    pub fn unpack<'a>(self, packed: impl BufRead + Send + 'a) -> io::Result<Bytes<'a>> {
        Ok(match self {
            Self::Gzip => Box::new(Unpacking(flate2::bufread::MultiGzDecoder::new(packed))),
            Self::Zstd => Box::new(Unpacking(zstd::Frames::new(packed))),
            Self::Zip => {
                let mut zip = Zip::spool(packed)?;
                zip.refuse_several()?;
                let member = zip.next_member().ok_or(Flaw::Empty)?;
                zip.read(&member)?
            }
        })
    }
}

/// Why a file cannot be unpacked.
#[derive(Debug, thiserror::Error)]
enum Flaw {
    #[error("it cannot be unpacked, and may be cut short or damaged")]
    Damaged,
    #[error("it fails its checksum, so what was read of it may be damaged")]
    Checksum,
    #[error("it needs a window of more than {0} MB: unpack it first")]
    Window(u64),
    #[error("it is encrypted")]
    Encrypted,
    #[error("it is packed by a method other than deflate: unpack it first")]
    Method,
    #[error("the archive has no file")]
    Empty,
}

impl From<Flaw> for io::Error {
    fn from(flaw: Flaw) -> Self {
        Self::other(flaw)
    }
}

/// Puts a [`Flaw`] in place of a decoder's own words, which are of its insides.
struct Unpacking<R>(R);

impl<R: Read> Read for Unpacking<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| {
            let is_clear = error.kind() == io::ErrorKind::Interrupted
                || error.raw_os_error().is_some()
                || error.get_ref().is_some_and(|cause| cause.is::<Flaw>());
            if is_clear { error } else { Flaw::Damaged.into() }
        })
    }
}
