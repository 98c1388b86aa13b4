//! A zip archive, whose members are read one after another.

use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;

use flate2::CrcReader;
use flate2::read::DeflateDecoder;
use rawzip::{
    CompressionMethod, FileReader, RangeReader, ZipArchive, ZipArchiveEntryWayfinder,
    ZipFileHeaderRecord, ZipLocator,
};

use super::ByteStream;
use super::error::{PlainErrors, UnpackError};
use crate::support::excerpt;

pub struct Zip {
    archive: ZipArchive<Arc<FileReader>>,
    /// The members still to be read. Folders, litter and notes are not among them.
    members: std::vec::IntoIter<Member>,
    /// The names of the READMEs and licences.
    pub notes: Vec<String>,
}

pub struct Member {
    pub name: String,
    wayfinder: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    is_encrypted: bool,
    checksum: u32,
}

impl Zip {
    pub fn open(file: File) -> io::Result<Self> {
        let length = file.metadata()?.len();
        let mut buffer = vec![0; 3 << 16];
        let archive = ZipLocator::new()
            .locate_in_reader(Arc::new(FileReader::from(file)), &mut buffer, length)
            .map_err(|(_, error)| plain_error(error))?;
        let mut entries = archive.entries(&mut buffer);
        let mut members = Vec::new();
        let mut unclaimed = length;
        while let Some(entry) = entries.next_entry().map_err(plain_error)? {
            // Members that share their bytes could make a small archive all but endless.
            unclaimed =
                unclaimed.checked_sub(entry.compressed_size_hint()).ok_or(UnpackError::Damaged)?;
            members.push(Member::of(&entry));
        }
        if (members.len() as u64) < archive.entries_hint() {
            return Err(UnpackError::Damaged.into());
        }
        members.retain(|member| !member.is_litter());
        let notes =
            members.extract_if(.., |member| member.is_note()).map(|note| note.name).collect();
        Ok(Self { archive, members: members.into_iter(), notes })
    }

    /// An archive's directory is at its end, so one that comes as a stream is stored first.
    pub fn spool(mut packed: impl Read) -> io::Result<Self> {
        let mut file = tempfile::tempfile().map_err(|error| {
            io::Error::other(format!("no temporary file can be made for it: {}", error.kind()))
        })?;
        io::copy(&mut packed, &mut file)?;
        Self::open(file)
    }

    /// Refuses an archive of several files, among which a reader of one could only guess.
    pub fn refuse_several(&self) -> io::Result<()> {
        let [first, second, ..] = self.members.as_slice() else { return Ok(()) };
        Err(io::Error::other(format!(
            "the archive holds several files, such as `{}` and `{}`: unpack the one to be read",
            excerpt(&first.name),
            excerpt(&second.name)
        )))
    }

    pub fn next_member(&mut self) -> Option<Member> {
        self.members.next()
    }

    pub fn read(&self, member: &Member) -> io::Result<ByteStream<'static>> {
        let (start, end) =
            self.archive.get_entry(member.wayfinder).map_err(plain_error)?.compressed_data_range();
        let packed = RangeReader::new(self.archive.get_ref().clone(), start..end);
        if member.is_encrypted {
            return Err(UnpackError::Encrypted.into());
        }
        let bytes: ByteStream = match member.method {
            CompressionMethod::STORE => Box::new(packed),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(packed)),
            _ => return Err(UnpackError::Method.into()),
        };
        Ok(Box::new(PlainErrors(ChecksumReader {
            bytes: CrcReader::new(bytes),
            checksum: member.checksum,
        })))
    }
}

impl Member {
    fn of(entry: &ZipFileHeaderRecord) -> Self {
        Self {
            name: String::from_utf8_lossy(entry.file_path().as_bytes()).replace('\\', "/"),
            wayfinder: entry.wayfinder(),
            method: entry.compression_method(),
            is_encrypted: entry.flags().is_encrypted(),
            checksum: entry.crc32(),
        }
    }

    fn file_name(&self) -> &str {
        self.name.rsplit('/').next().unwrap_or_default()
    }

    /// Whether the member is a folder, or what a file manager leaves in one.
    fn is_litter(&self) -> bool {
        let file = self.file_name();
        (file.is_empty() && self.wayfinder.uncompressed_size_hint() == 0)
            || [".DS_Store", "Thumbs.db", "desktop.ini"].contains(&file)
            || file.starts_with("._")
            || self.name.starts_with("__MACOSX/")
    }

    fn is_note(&self) -> bool {
        let file = self.file_name().to_lowercase();
        ["readme", "licence", "license"].iter().any(|word| file.starts_with(word))
            && ![".pgn", ".epd", ".fen"].iter().any(|extension| file.contains(extension))
    }
}

fn plain_error(error: rawzip::Error) -> io::Error {
    if let rawzip::ErrorKind::IO(cause) = error.kind()
        && let Some(code) = cause.raw_os_error()
    {
        return io::Error::from_raw_os_error(code);
    }
    UnpackError::Damaged.into()
}

/// Checks a member's checksum at its end. The check in rawzip borrows the archive, which a member's
/// reader has to outlive.
struct ChecksumReader {
    bytes: CrcReader<ByteStream<'static>>,
    checksum: u32,
}

impl Read for ChecksumReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        let is_at_end = count == 0 && !buffer.is_empty();
        if is_at_end && self.bytes.crc().sum() != self.checksum {
            return Err(UnpackError::Checksum.into());
        }
        Ok(count)
    }
}
