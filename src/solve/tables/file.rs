//! A kept table, in format 1. `docs/solver.md` describes it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::bufread::DeflateDecoder;
use flate2::write::DeflateEncoder;
use rayon::prelude::*;

use super::stock::Stock;
use crate::support::files::FileError;
use crate::support::output::{Existing, Output};

pub const EXTENSION: &str = "table";
const MAGIC: &str = "chessbyte-table";
const VERSION: u32 = 1;
/// The codes that are packed together, and so the least that a probe reads.
pub const BLOCK: usize = 1 << 15;
/// So many blocks are packed or unpacked at a time, which keeps the memory beside a table small.
const BLOCKS_A_TURN: usize = 64;

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("it is in format {0}, and this release reads format {VERSION}")]
    Later(u32),
    #[error("{0}")]
    Damaged(&'static str),
    #[error(transparent)]
    Unreadable(io::Error),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::Damaged("it is cut short"),
            _ => Self::Unreadable(error),
        }
    }
}

pub fn path(folder: &Path, stock: &Stock) -> PathBuf {
    folder.join(format!("{stock}.{EXTENSION}"))
}

/// Where a file's blocks are. Each is checked when it is read.
pub struct Index {
    codes: usize,
    /// Where each block starts, and where the last ends.
    offsets: Vec<u64>,
    checksums: Vec<u32>,
}

fn heading(stock: &Stock) -> String {
    format!("{MAGIC} {VERSION} {stock}\n")
}

pub fn write(path: &Path, stock: &Stock, codes: &[u8]) -> Result<(), FileError> {
    let pack = |block: &[u8]| {
        let mut packer = DeflateEncoder::new(Vec::new(), Compression::new(2));
        packer.write_all(block)?;
        Ok((packer.finish()?, crc32fast::hash(block)))
    };
    let output = Output::new(path, Existing::Replace)?;
    let mut draft = output.draft()?;
    let mut fill = || {
        let (file, mut head) = (&mut draft.file, heading(stock).into_bytes());
        file.seek(SeekFrom::Start((head.len() + 8 * codes.len().div_ceil(BLOCK) + 4) as u64))?;
        for turn in codes.chunks(BLOCKS_A_TURN * BLOCK) {
            for block in Vec::<io::Result<_>>::from_par_iter(turn.par_chunks(BLOCK).map(pack)) {
                let (packed, checksum) = block?;
                head.extend([packed.len() as u32, checksum].into_iter().flat_map(u32::to_le_bytes));
                file.write_all(&packed)?;
            }
        }
        head.extend(crc32fast::hash(&head).to_le_bytes());
        file.rewind().and_then(|()| file.write_all(&head))
    };
    fill().map_err(FileError::at(path))?;
    draft.commit()
}

impl Index {
    /// For a table of so many codes.
    pub fn read(file: impl Read + Seek, stock: &Stock, codes: usize) -> Result<Self, Fault> {
        let (mut file, mut head, expected) = (BufReader::new(file), Vec::new(), heading(stock));
        file.by_ref().take(100).read_until(b'\n', &mut head)?;
        if head != expected.as_bytes() {
            let line = String::from_utf8_lossy(&head);
            let version = line
                .strip_prefix(MAGIC)
                .and_then(|rest| rest.split_whitespace().next()?.parse().ok());
            return Err(version
                .filter(|&version| version > VERSION)
                .map_or(Fault::Damaged("it does not begin as this table should"), Fault::Later));
        }
        head.resize(expected.len() + 8 * codes.div_ceil(BLOCK) + 4, 0);
        file.read_exact(&mut head[expected.len()..])?;
        let numbers = Vec::from_iter(
            head[expected.len()..].as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)),
        );
        if numbers.last() != Some(&crc32fast::hash(&head[..head.len() - 4])) {
            return Err(Fault::Damaged("its index fails its checksum"));
        }
        let (mut offsets, mut checksums) = (vec![head.len() as u64], Vec::new());
        for &[length, checksum] in numbers.as_chunks().0 {
            offsets.push(offsets[checksums.len()] + u64::from(length));
            checksums.push(checksum);
        }
        match offsets.last() == Some(&file.seek(SeekFrom::End(0))?) {
            true => Ok(Self { codes, offsets, checksums }),
            false => Err(Fault::Damaged("it is not as long as its index says")),
        }
    }

    pub fn block(&self, file: impl Read + Seek, number: usize) -> Result<Vec<u8>, Fault> {
        let mut codes = vec![0; BLOCK.min(self.codes - number * BLOCK)];
        self.unpack(file, number, &mut codes).map(|()| codes)
    }

    pub fn read_all(&self, path: &Path, codes: &mut [u8]) -> Result<(), Fault> {
        codes.par_chunks_mut(BLOCKS_A_TURN * BLOCK).enumerate().try_for_each(|(turn, codes)| {
            let file = File::open(path)?;
            codes
                .chunks_mut(BLOCK)
                .zip(turn * BLOCKS_A_TURN..)
                .try_for_each(|(codes, number)| self.unpack(&file, number, codes))
        })
    }

    fn unpack(
        &self,
        mut file: impl Read + Seek,
        number: usize,
        codes: &mut [u8],
    ) -> Result<(), Fault> {
        file.seek(SeekFrom::Start(self.offsets[number]))?;
        let packed = BufReader::with_capacity(
            BLOCK,
            file.take(self.offsets[number + 1] - self.offsets[number]),
        );
        let is_whole = DeflateDecoder::new(packed).read_exact(codes).is_ok()
            && crc32fast::hash(codes) == self.checksums[number];
        if is_whole { Ok(()) } else { Err(Fault::Damaged("a block fails its checksum")) }
    }
}
