//! The outer layer of a trace file: a header, then checksummed blocks.

use std::io::{self, Read, Seek, SeekFrom};

pub const MAGIC: &[u8; 14] = b"chessbytetrace";
/// The format that is written. All up to it are read.
pub const VERSION: u16 = 2;
pub const HEADER_BYTES: u64 = 16;

/// Starts each block, so that a reader can find the next one after damage.
const MARKER: &[u8; 4] = b"\xCBblk";
/// The marker, the length of the body, and the checksum.
const FRAME_BYTES: usize = 12;
pub const MAX_BODY_BYTES: usize = 4 << 20;

/// The first byte of a body.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// JSON: a search's root and settings.
    Search = b'S' as isize,
    Nodes = b'N' as isize,
    /// JSON: its result.
    Result = b'R' as isize,
    /// One byte: 1 if recording stopped at its limit, otherwise 0.
    Close = b'C' as isize,
}

impl Kind {
    pub fn of(byte: u8) -> Option<Self> {
        [Self::Search, Self::Nodes, Self::Result, Self::Close]
            .into_iter()
            .find(|&kind| kind as u8 == byte)
    }
}

pub fn header() -> Vec<u8> {
    [&MAGIC[..], &VERSION.to_le_bytes()].concat()
}

pub fn frame(kind: Kind, contents: &[u8]) -> Vec<u8> {
    let length = (1 + contents.len() as u32).to_le_bytes();
    let mut block = [&MARKER[..], &length, &[0; 4], &[kind as u8], contents].concat();
    let checksum = crc32fast::hash(&block[FRAME_BYTES..]);
    block[8..FRAME_BYTES].copy_from_slice(&checksum.to_le_bytes());
    block
}

/// What lies at a place in the file.
pub enum Found {
    /// A body that passes its checksum.
    Body(Vec<u8>),
    /// Bytes that are no block, with a good one somewhere after them.
    Damage,
    /// Bytes that are no block, up to the end of the file.
    Remnant {
        /// Whether they could be the start of a block whose end was never written.
        unfinished: bool,
    },
    End,
}

/// Reads the blocks of a file in order, stepping over damage.
pub struct Frames<R> {
    file: R,
    pub offset: u64,
    length: u64,
    /// How many more bytes may be checksummed in vain, so that false markers cannot make it slow.
    patience: u64,
}

impl<R: Read + Seek> Frames<R> {
    /// `length` is where to stop, even if the file has grown since.
    pub fn new(file: R, offset: u64, length: u64) -> Self {
        Self { file, offset, length, patience: 4 * length }
    }

    pub fn next(&mut self) -> io::Result<Found> {
        let start = self.offset;
        if start >= self.length {
            return Ok(Found::End);
        }
        if let Some(body) = self.body_at(start)? {
            self.offset += (FRAME_BYTES + body.len()) as u64;
            return Ok(Found::Body(body));
        }
        while let Some(marker) = self.marker_after(self.offset)? {
            self.offset = marker;
            if self.body_at(marker)?.is_some() {
                return Ok(Found::Damage);
            }
        }
        self.offset = self.length;
        let frame = self.bytes_at(start, FRAME_BYTES)?;
        let overruns = body_length(&frame)
            .is_some_and(|body| start + (FRAME_BYTES + body) as u64 > self.length);
        Ok(Found::Remnant { unfinished: frame.len() < FRAME_BYTES || overruns })
    }

    pub fn body_at(&mut self, offset: u64) -> io::Result<Option<Vec<u8>>> {
        let frame = self.bytes_at(offset, FRAME_BYTES)?;
        let Some(length) = body_length(&frame) else { return Ok(None) };
        let body = self.bytes_at(offset + FRAME_BYTES as u64, length)?;
        let good = body.len() == length && frame[8..] == crc32fast::hash(&body).to_le_bytes();
        self.patience = self.patience.saturating_sub(if good { 0 } else { body.len() as u64 });
        Ok(good.then_some(body))
    }

    fn marker_after(&mut self, mut offset: u64) -> io::Result<Option<u64>> {
        const CHUNK: usize = 1 << 10;
        offset += 1;
        while offset < self.length && self.patience > 0 {
            if let Some(index) =
                memchr::memmem::find(&self.bytes_at(offset, CHUNK + MARKER.len())?, MARKER)
            {
                return Ok(Some(offset + index as u64));
            }
            offset += CHUNK as u64;
        }
        Ok(None)
    }

    pub fn bytes_at(&mut self, offset: u64, most: usize) -> io::Result<Vec<u8>> {
        let most = self.length.saturating_sub(offset).min(most as u64);
        let mut bytes = Vec::with_capacity(most as usize);
        self.file.seek(SeekFrom::Start(offset))?;
        self.file.by_ref().take(most).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

fn body_length(frame: &[u8]) -> Option<usize> {
    let (length, checksum) = frame.strip_prefix(MARKER)?.split_first_chunk()?;
    Some(u32::from_le_bytes(*length) as usize)
        .filter(|length| checksum.len() == 4 && (1..=MAX_BODY_BYTES).contains(length))
}

/// Mends each block's checksum, and in format 1 its length, so that a fuzzer's changes get past them.
#[cfg(feature = "internals")]
pub fn with_right_checksums(file: &[u8]) -> Vec<u8> {
    let starts: Vec<_> = memchr::memmem::find_iter(file, MARKER).chain([file.len()]).collect();
    let is_first_format = file.get(MAGIC.len()) == Some(&1);
    let mend = |ends: &[usize]| {
        let (head, rest) = file[ends[0]..ends[1]].split_at_checked(FRAME_BYTES)?;
        let length = body_length(head).filter(|_| !is_first_format).unwrap_or(rest.len());
        let ([kind, contents @ ..], after) = rest.split_at_checked(length)? else { return None };
        let mut contents = contents.to_vec();
        // A head ends with the checksum of the streams that follow it.
        if let (false, Some(checksum)) = (after.is_empty(), contents.last_chunk_mut()) {
            *checksum = crc32fast::hash(after).to_le_bytes();
        }
        Some([&frame(Kind::of(*kind)?, &contents), after].concat())
    };
    let version = [if is_first_format { 1 } else { 2 }, 0];
    MAGIC
        .iter()
        .copied()
        .chain(version)
        .chain(starts.windows(2).filter_map(mend).flatten())
        .collect()
}
