//! A zip archive, read from front to back.
//!
//! The zip crates seek to the directory at the end, or else fail on the sizes that follow a member,
//! so neither reads all archives from a pipe.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::{Arc, Mutex};

use flate2::{Decompress, FlushDecompress, Status};

use super::{Bytes, Unpacking};
use crate::support::threads::lock;

const MEMBER: [u8; 4] = *b"PK\x03\x04";
const SIZES: [u8; 4] = *b"PK\x07\x08";
const ENCRYPTED: u16 = 1;
const SIZES_FOLLOW: u16 = 8;
const STORED: u16 = 0;
const DEFLATED: u16 = 8;

/// Its clones share their place in the archive. Reading gives the member that it is at.
#[derive(Clone)]
pub struct Zip<'a>(Arc<Mutex<Archive<'a>>>);

struct Archive<'a> {
    packed: BufReader<Bytes<'a>>,
    member: Option<Member>,
}

struct Member {
    /// None if it is stored as it is, or is only to be skipped.
    inflater: Option<Decompress>,
    /// Without one, the bytes still to come.
    left: u64,
    /// None if it is not to be checked.
    checksum: Option<u32>,
    so_far: crc32fast::Hasher,
    /// Whether its checksum and sizes follow it, and in how many bytes the sizes do.
    trailer: Option<u64>,
}

impl<'a> Zip<'a> {
    pub fn new(packed: BufReader<Bytes<'a>>) -> Self {
        Self(Arc::new(Mutex::new(Archive { packed, member: None })))
    }

    /// The name of the next file, and its contents or why they cannot be had. Folders, and what
    /// file managers leave in them, are passed over.
    pub fn next_member(&self) -> io::Result<Option<(String, io::Result<Bytes<'a>>)>> {
        loop {
            io::copy(&mut Unpacking(self.clone()), &mut io::sink())?;
            let begun = lock(&self.0).begin_member();
            let cut_short =
                |error| io::Error::other(format!("the archive is cut short or damaged: {error}"));
            let Some((name, readable)) = begun.map_err(cut_short)? else { return Ok(None) };
            let file = name.rsplit('/').next().unwrap_or_default();
            if !(file.is_empty() || file.starts_with('.') || name.starts_with("__MACOSX/")) {
                return Ok(Some((
                    name,
                    readable.map(|()| Box::new(Unpacking(self.clone())) as Bytes),
                )));
            }
        }
    }
}

impl Read for Zip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        lock(&self.0).read(buffer)
    }
}

impl Archive<'_> {
    fn array<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.packed.read_exact(&mut bytes).map(|()| bytes)
    }

    fn begin_member(&mut self) -> io::Result<Option<(String, io::Result<()>)>> {
        match self.array()? {
            MEMBER => {}
            // The directory, which only repeats the headers.
            [b'P', b'K', ..] => return Ok(None),
            _ => return Err(io::Error::other("a file's header is missing")),
        }
        let header: [u8; 26] = self.array()?;
        let short = |at: usize| u16::from_le_bytes([header[at], header[at + 1]]);
        let long = |at: usize| u32::from(short(at)) | u32::from(short(at + 2)) << 16;
        let (flags, method) = (short(2), short(4));
        let (mut name, mut extra) = (vec![0; short(22).into()], vec![0; short(24).into()]);
        self.packed.read_exact(&mut name).and_then(|()| self.packed.read_exact(&mut extra))?;

        let (wide, follow) = (zip64_size(&extra), flags & SIZES_FOLLOW != 0);
        let size = wide.filter(|_| long(14) == u32::MAX).unwrap_or(long(14).into());
        let readable = match method {
            _ if flags & ENCRYPTED != 0 => Err(io::Error::other("it is encrypted")),
            STORED | DEFLATED => Ok(()),
            _ => Err(io::Error::other(
                "it is packed by a method other than deflate: unpack it first",
            )),
        };
        let inflater = (readable.is_ok() && method == DEFLATED).then(|| Decompress::new(false));
        if follow && size == 0 && inflater.is_none() && !self.packed.fill_buf()?.starts_with(&SIZES)
        {
            return Err(io::Error::other("a file in it has no size: unpack it first"));
        }
        self.member = Some(Member {
            left: size,
            inflater,
            checksum: readable.is_ok().then(|| long(10)),
            so_far: crc32fast::Hasher::new(),
            trailer: follow.then_some(if wide.is_some() { 16 } else { 8 }),
        });
        Ok(Some((String::from_utf8_lossy(&name).into_owned(), readable)))
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            let packed = self.packed.fill_buf()?;
            let (taken, given, ended) = match (&mut member.inflater, &mut member.left) {
                _ if packed.is_empty() => return Err(io::ErrorKind::UnexpectedEof.into()),
                (Some(inflater), _) => {
                    let before = (inflater.total_in(), inflater.total_out());
                    let status = inflater.decompress(packed, buffer, FlushDecompress::None)?;
                    let (taken, given) =
                        (inflater.total_in() - before.0, inflater.total_out() - before.1);
                    (taken as usize, given as usize, status == Status::StreamEnd)
                }
                (None, left) => {
                    let count = (packed.len().min(buffer.len()) as u64).min(*left) as usize;
                    buffer[..count].copy_from_slice(&packed[..count]);
                    *left -= count as u64;
                    (count, count, *left == 0)
                }
            };
            self.packed.consume(taken);
            member.so_far.update(&buffer[..given]);
            if let Some(member) = self.member.take_if(|_| ended) {
                self.finish(member)?;
            }
            if given > 0 {
                return Ok(given);
            }
        }
        Ok(0)
    }

    fn finish(&mut self, Member { mut checksum, so_far, trailer, .. }: Member) -> io::Result<()> {
        if let Some(sizes) = trailer {
            let first = self.array()?;
            let stated = if first == SIZES { self.array()? } else { first };
            checksum = checksum.map(|_| u32::from_le_bytes(stated));
            io::copy(&mut self.packed.by_ref().take(sizes), &mut io::sink())?;
        }
        match checksum.is_none_or(|checksum| checksum == so_far.finalize()) {
            true => Ok(()),
            false => Err(io::Error::other("it fails its checksum")),
        }
    }
}

/// The packed size in a header's extra fields, where they have the one for large files.
fn zip64_size(mut extra: &[u8]) -> Option<u64> {
    while let Some((&[first, second, low, high], rest)) = extra.split_first_chunk() {
        let (field, after) = rest.split_at_checked(u16::from_le_bytes([low, high]).into())?;
        if [first, second] == [1, 0] {
            return Some(u64::from_le_bytes(*field.get(8..)?.first_chunk()?));
        }
        extra = after;
    }
    None
}
