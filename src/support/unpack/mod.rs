//! Compressed files, known by their first bytes and unpacked as they are read.

#[cfg(not(feature = "packed"))]
mod absent;
#[cfg(feature = "packed")]
mod decoders;
#[cfg(feature = "packed")]
mod error;
#[cfg(feature = "packed")]
mod zip;

use std::io::Read;

#[cfg(not(feature = "packed"))]
pub(crate) use absent::{Member, Zip};
#[cfg(feature = "packed")]
pub(crate) use zip::{Member, Zip};

pub(crate) type ByteStream<'a> = Box<dyn Read + Send + 'a>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Packing {
    Gzip,
    Zstd,
    Zip,
}

impl Packing {
    /// The packing of a file that starts with these bytes. Four are enough to tell.
    pub const fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            // The second is a frame to be skipped, with which pzstd begins.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Self::Zip),
            _ => None,
        }
    }
}
