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

use super::Bytes;
use super::decoders::{Flaw, Unpacking};
use crate::support::excerpt;

pub struct Zip {
    archive: ZipArchive<Arc<FileReader>>,
    /// Those still to be read. Folders, litter and notes are not among them.
    members: std::vec::IntoIter<Member>,
    /// The names of the READMEs and licences.
    pub notes: Vec<String>,
}

pub struct Member {
    pub name: String,
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    is_encrypted: bool,
    checksum: u32,
}

impl Zip {
    pub fn open(file: File) -> io::Result<Self> {
        let (length, mut buffer) = (file.metadata()?.len(), vec![0; 3 << 16]);
        let archive = ZipLocator::new()
            .locate_in_reader(Arc::new(FileReader::from(file)), &mut buffer, length)
            .map_err(|(_, error)| flaw(error))?;
        let (mut entries, mut members) = (archive.entries(&mut buffer), Vec::new());
        let mut unclaimed = length;
        while let Some(entry) = entries.next_entry().map_err(flaw)? {
            // Members that share their bytes could make a small archive all but endless.
            unclaimed = unclaimed.checked_sub(entry.compressed_size_hint()).ok_or(Flaw::Damaged)?;
            members.push(Member::of(&entry));
        }
        if (members.len() as u64) < archive.entries_hint() {
            return Err(Flaw::Damaged.into());
        }
        members.retain(|member| !member.is_litter());
        let notes = members.extract_if(.., |member| member.is_note()).map(|it| it.name).collect();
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

    /// For a reader of one file, which could only guess among several.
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

    pub fn read(&self, member: &Member) -> io::Result<Bytes<'static>> {
        let (start, end) =
            self.archive.get_entry(member.place).map_err(flaw)?.compressed_data_range();
        let packed = RangeReader::new(self.archive.get_ref().clone(), start..end);
        let bytes: Bytes = match member.method {
            _ if member.is_encrypted => return Err(Flaw::Encrypted.into()),
            CompressionMethod::STORE => Box::new(packed),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(packed)),
            _ => return Err(Flaw::Method.into()),
        };
        Ok(Box::new(Unpacking(Checked { bytes: CrcReader::new(bytes), checksum: member.checksum })))
    }
}

impl Member {
    fn of(entry: &ZipFileHeaderRecord) -> Self {
        Self {
            name: String::from_utf8_lossy(entry.file_path().as_bytes()).replace('\\', "/"),
            place: entry.wayfinder(),
            method: entry.compression_method(),
            is_encrypted: entry.flags().is_encrypted(),
            checksum: entry.crc32(),
        }
    }

    fn file_name(&self) -> &str {
        self.name.rsplit('/').next().unwrap_or_default()
    }

    /// A folder, or what a file manager leaves in one.
    fn is_litter(&self) -> bool {
        let file = self.file_name();
        (file.is_empty() && self.place.uncompressed_size_hint() == 0)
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

fn flaw(error: rawzip::Error) -> io::Error {
    match error.kind() {
        rawzip::ErrorKind::IO(cause) => {
            cause.raw_os_error().map_or(Flaw::Damaged.into(), io::Error::from_raw_os_error)
        }
        _ => Flaw::Damaged.into(),
    }
}

/// The crate's own check borrows the archive, which a member's reader has to outlive.
struct Checked {
    bytes: CrcReader<Bytes<'static>>,
    checksum: u32,
}

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.bytes.read(buffer)? {
            0 if !buffer.is_empty() && self.bytes.crc().sum() != self.checksum => {
                Err(Flaw::Checksum.into())
            }
            count => Ok(count),
        }
    }
}
