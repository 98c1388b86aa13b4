//! A kept table, in format 1. `docs/solver.md` describes it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::bufread::DeflateDecoder;
use flate2::write::DeflateEncoder;
use rayon::prelude::*;

use super::signature::Signature;
use crate::support::files::FileError;
use crate::support::output::{Existing, Output};

pub const EXTENSION: &str = "table";
const MAGIC: &str = "chessbyte-table";
const VERSION: u32 = 1;
/// The codes that are packed together, and so the least that a probe reads.
pub const BLOCK: usize = 1 << 15;
/// So many blocks are packed or unpacked at a time, which keeps the memory beside a table small.
const BLOCKS_PER_BATCH: usize = 64;

#[derive(Debug, thiserror::Error)]
pub enum TableFault {
    #[error("it is in format {0}, and this release reads format {VERSION}")]
    Later(u32),
    #[error("{0}")]
    Damaged(&'static str),
    #[error(transparent)]
    Unreadable(io::Error),
}

impl From<io::Error> for TableFault {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::Damaged("it is cut short"),
            _ => Self::Unreadable(error),
        }
    }
}

pub fn path(folder: &Path, signature: &Signature) -> PathBuf {
    folder.join(format!("{signature}.{EXTENSION}"))
}

/// Where a file's blocks are. Each is checked when it is read.
pub struct BlockIndex {
    codes: usize,
    /// Where each block starts, and where the last ends.
    offsets: Vec<u64>,
    checksums: Vec<u32>,
}

fn heading(signature: &Signature) -> String {
    format!("{MAGIC} {VERSION} {signature}\n")
}

/// The bytes of the index of a table of so many codes: a length and a checksum for each block, and
/// the index's own checksum.
const fn index_bytes(codes: usize) -> usize {
    (2 * codes.div_ceil(BLOCK) + 1) * size_of::<u32>()
}

pub fn write(path: &Path, signature: &Signature, codes: &[u8]) -> Result<(), FileError> {
    let output = Output::new(path, Existing::Replace)?;
    let mut draft = output.draft()?;
    write_contents(&mut draft.file, signature, codes).map_err(FileError::at(path))?;
    draft.commit()
}

/// The blocks are written first, since the index before them needs their packed lengths.
fn write_contents(
    mut file: impl Write + Seek,
    signature: &Signature,
    codes: &[u8],
) -> io::Result<()> {
    let mut head = heading(signature).into_bytes();
    file.seek(SeekFrom::Start((head.len() + index_bytes(codes.len())) as u64))?;
    for batch in codes.chunks(BLOCKS_PER_BATCH * BLOCK) {
        let blocks: Vec<_> = batch.par_chunks(BLOCK).map(pack).collect();
        for block in blocks {
            let (packed, checksum) = block?;
            head.extend((packed.len() as u32).to_le_bytes());
            head.extend(checksum.to_le_bytes());
            file.write_all(&packed)?;
        }
    }
    head.extend(crc32fast::hash(&head).to_le_bytes());
    file.rewind()?;
    file.write_all(&head)
}

/// The packed block, and the checksum of its codes.
fn pack(block: &[u8]) -> io::Result<(Vec<u8>, u32)> {
    let mut packer = DeflateEncoder::new(Vec::new(), Compression::new(2));
    packer.write_all(block)?;
    Ok((packer.finish()?, crc32fast::hash(block)))
}

/// The format version that a file's first line names.
fn version_in(heading: &[u8]) -> Option<u32> {
    let line = String::from_utf8_lossy(heading);
    line.strip_prefix(MAGIC)?.split_whitespace().next()?.parse().ok()
}

impl BlockIndex {
    /// Reads the index of a table of so many codes.
    pub fn read(
        file: impl Read + Seek,
        signature: &Signature,
        codes: usize,
    ) -> Result<Self, TableFault> {
        let mut file = BufReader::new(file);
        let mut head = Vec::new();
        file.by_ref().take(100).read_until(b'\n', &mut head)?;
        if head != heading(signature).as_bytes() {
            return Err(match version_in(&head) {
                Some(version) if version > VERSION => TableFault::Later(version),
                _ => TableFault::Damaged("it does not begin as this table should"),
            });
        }
        let start = head.len();
        head.resize(start + index_bytes(codes), 0);
        file.read_exact(&mut head[start..])?;
        let numbers: Vec<_> =
            head[start..].as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)).collect();
        if numbers.last() != Some(&crc32fast::hash(&head[..head.len() - size_of::<u32>()])) {
            return Err(TableFault::Damaged("its index fails its checksum"));
        }
        let mut end = head.len() as u64;
        let mut offsets = vec![end];
        let mut checksums = Vec::new();
        for &[length, checksum] in numbers.as_chunks().0 {
            end += u64::from(length);
            offsets.push(end);
            checksums.push(checksum);
        }
        if end != file.seek(SeekFrom::End(0))? {
            return Err(TableFault::Damaged("it is not as long as its index says"));
        }
        Ok(Self { codes, offsets, checksums })
    }

    pub fn block(&self, file: impl Read + Seek, number: usize) -> Result<Vec<u8>, TableFault> {
        let mut codes = vec![0; BLOCK.min(self.codes - number * BLOCK)];
        self.unpack(file, number, &mut codes)?;
        Ok(codes)
    }

    pub fn read_all(&self, path: &Path, codes: &mut [u8]) -> Result<(), TableFault> {
        let batches = codes.par_chunks_mut(BLOCKS_PER_BATCH * BLOCK).enumerate();
        batches.try_for_each(|(batch, codes)| {
            let file = File::open(path)?;
            for (block, number) in codes.chunks_mut(BLOCK).zip(batch * BLOCKS_PER_BATCH..) {
                self.unpack(&file, number, block)?;
            }
            Ok(())
        })
    }

    fn unpack(
        &self,
        mut file: impl Read + Seek,
        number: usize,
        codes: &mut [u8],
    ) -> Result<(), TableFault> {
        file.seek(SeekFrom::Start(self.offsets[number]))?;
        let packed = BufReader::with_capacity(
            BLOCK,
            file.take(self.offsets[number + 1] - self.offsets[number]),
        );
        let is_whole = DeflateDecoder::new(packed).read_exact(codes).is_ok()
            && crc32fast::hash(codes) == self.checksums[number];
        if is_whole { Ok(()) } else { Err(TableFault::Damaged("a block fails its checksum")) }
    }
}
