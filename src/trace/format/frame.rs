//! The outer layer of a trace file: a header, then checksummed blocks.

use std::io::{self, Read, Seek, SeekFrom};

pub const MAGIC: &[u8; 14] = b"chessbytetrace";
/// The format that is written. Earlier ones are read too.
pub const VERSION: u16 = 3;
pub const HEADER_BYTES: u64 = 16;

/// Starts each block, so that a reader can find the next one after damage.
const MARKER: &[u8; 4] = b"\xCBblk";
/// The marker, the length of the body, and the checksum.
const FRAME_BYTES: usize = 12;
pub const MAX_BODY_BYTES: usize = 4 << 20;

/// The first byte of a body.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BlockKind {
    /// JSON: a game's names and moves.
    Game = b'G' as isize,
    /// JSON: a search's root and settings.
    Search = b'S' as isize,
    Nodes = b'N' as isize,
    /// JSON: a search's result.
    Result = b'R' as isize,
    /// JSON: the result of the last game that was named.
    GameEnd = b'E' as isize,
    /// One byte, a [`Closing`].
    Close = b'C' as isize,
}

/// Why a file ends where it does.
#[derive(Clone, Copy)]
pub enum Closing {
    Whole = 0,
    AtLimit = 1,
}

impl BlockKind {
    pub fn of(byte: u8) -> Option<Self> {
        [Self::Game, Self::Search, Self::Nodes, Self::Result, Self::GameEnd, Self::Close]
            .into_iter()
            .find(|&kind| kind as u8 == byte)
    }
}

pub fn header() -> Vec<u8> {
    [&MAGIC[..], &VERSION.to_le_bytes()].concat()
}

pub fn frame(kind: BlockKind, contents: &[u8]) -> Vec<u8> {
    let length = (1 + contents.len() as u32).to_le_bytes();
    let mut block = [&MARKER[..], &length, &[0; 4], &[kind as u8], contents].concat();
    let checksum = crc32fast::hash(&block[FRAME_BYTES..]);
    block[8..FRAME_BYTES].copy_from_slice(&checksum.to_le_bytes());
    block
}

pub fn closing_frame(closing: Closing) -> Vec<u8> {
    frame(BlockKind::Close, &[closing as u8])
}

/// What lies at a place in the file.
pub enum NextFrame {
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
pub struct FrameReader<R> {
    file: R,
    pub offset: u64,
    length: u64,
    /// How many more bytes may be checksummed in vain, so that false markers cannot make it slow.
    patience: u64,
}

impl<R: Read + Seek> FrameReader<R> {
    /// `length` is where to stop, even if the file has grown since.
    pub fn new(file: R, offset: u64, length: u64) -> Self {
        Self { file, offset, length, patience: 4 * length }
    }

    pub fn next(&mut self) -> io::Result<NextFrame> {
        let start = self.offset;
        if start >= self.length {
            return Ok(NextFrame::End);
        }
        if let Some(body) = self.body_at(start)? {
            self.offset += (FRAME_BYTES + body.len()) as u64;
            return Ok(NextFrame::Body(body));
        }
        while let Some(marker) = self.marker_after(self.offset)? {
            self.offset = marker;
            if self.body_at(marker)?.is_some() {
                return Ok(NextFrame::Damage);
            }
        }
        self.offset = self.length;
        let frame = self.bytes_at(start, FRAME_BYTES)?;
        let overruns = body_length(&frame)
            .is_some_and(|body| start + (FRAME_BYTES + body) as u64 > self.length);
        Ok(NextFrame::Remnant { unfinished: frame.len() < FRAME_BYTES || overruns })
    }

    pub fn body_at(&mut self, offset: u64) -> io::Result<Option<Vec<u8>>> {
        let frame = self.bytes_at(offset, FRAME_BYTES)?;
        let Some(length) = body_length(&frame) else { return Ok(None) };
        let body = self.bytes_at(offset + FRAME_BYTES as u64, length)?;
        if body.len() == length && frame[8..] == crc32fast::hash(&body).to_le_bytes() {
            return Ok(Some(body));
        }
        self.patience = self.patience.saturating_sub(body.len() as u64);
        Ok(None)
    }

    fn marker_after(&mut self, mut offset: u64) -> io::Result<Option<u64>> {
        const CHUNK: usize = 1 << 10;
        offset += 1;
        while offset < self.length && self.patience > 0 {
            let chunk = self.bytes_at(offset, CHUNK + MARKER.len())?;
            if let Some(index) = memchr::memmem::find(&chunk, MARKER) {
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
    let length = u32::from_le_bytes(*length) as usize;
    let is_possible = checksum.len() == 4 && (1..=MAX_BODY_BYTES).contains(&length);
    is_possible.then_some(length)
}

/// Mends each block's checksum, and in format 1 its length, so that a fuzzer's changes get past them.
#[cfg(feature = "internals")]
pub fn with_right_checksums(file: &[u8]) -> Vec<u8> {
    let starts: Vec<_> = memchr::memmem::find_iter(file, MARKER).chain([file.len()]).collect();
    let version: u16 = if file.get(MAGIC.len()) == Some(&1) { 1 } else { VERSION };
    let mut mended = [&MAGIC[..], &version.to_le_bytes()].concat();
    for ends in starts.windows(2) {
        if let Some(block) = mend_block(&file[ends[0]..ends[1]], version) {
            mended.extend(block);
        }
    }
    mended
}

/// Mends the bytes from one marker to the next. None if they are too broken for that.
#[cfg(feature = "internals")]
fn mend_block(block: &[u8], version: u16) -> Option<Vec<u8>> {
    let (old_frame, rest) = block.split_at_checked(FRAME_BYTES)?;
    let length = match body_length(old_frame) {
        Some(length) if version > 1 => length,
        _ => rest.len(),
    };
    let (body, streams) = rest.split_at_checked(length)?;
    let (&kind, contents) = body.split_first()?;
    let mut contents = contents.to_vec();
    // A head ends with the checksum of the streams that follow it.
    if !streams.is_empty()
        && let Some(checksum) = contents.last_chunk_mut()
    {
        *checksum = crc32fast::hash(streams).to_le_bytes();
    }
    Some([&frame(BlockKind::of(kind)?, &contents), streams].concat())
}
