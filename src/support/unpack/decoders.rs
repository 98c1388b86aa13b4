//! The decoder for each kind of packing, and its faults in plain words.

use std::io::{self, BufRead, Read};

use super::{Bytes, Packing, Zip, zstd};

impl Packing {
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
pub(super) enum Flaw {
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
pub(super) struct Unpacking<R>(pub R);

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
