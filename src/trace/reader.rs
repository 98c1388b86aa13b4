//! Reads any part of a trace, a block at a time and on all cores.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::Path;
use std::sync::Mutex;

use rayon::prelude::*;

use super::block::{Block, Fault};
use super::filter::Filter;
use super::format::two::{self, Head};
use super::format::{Found, Frames, HEADER_BYTES, MAGIC, VERSION, one};
use super::index::{Flaw, Index, IndexedBlock, MOST_FLAWS, Search};
use super::search::SearchStart;
use crate::search::record::Node;
use crate::support::threads::lock;
use crate::support::unpack::Packing;

/// Why a file cannot be opened as a trace.
///
/// ```
/// use chessbyte::{Trace, TraceError};
///
/// assert!(matches!(Trace::open("Cargo.toml"), Err(TraceError::NotATrace)));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TraceError {
    /// It is some other file.
    #[error("it is not a chessbyte trace")]
    NotATrace,
    /// A later release wrote it, in this format.
    #[error("it is a trace in format {0}, and this release reads formats up to {VERSION}")]
    Version(u16),
    /// It could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// A trace file, open for reading. It holds an index of about a hundredth of the file's size.
///
/// ```
/// use chessbyte::Trace;
///
/// # let path = "tests/data/seeds/trace/format-1.cbt";
/// let trace = Trace::open(path)?;
/// for node in trace.nodes() {
///     let node = node?;
///     assert_eq!(node.parent().is_none(), node.ply() == 0);
/// }
/// assert_eq!(trace.flaws().count(), 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Trace {
    file: Mutex<Box<dyn Source>>,
    pub(crate) index: Index,
    /// The first few blocks whose nodes could not be read.
    damage: Mutex<Vec<Flaw>>,
}

pub trait Source: Read + Seek + Send {}

impl<T: Read + Seek + Send> Source for T {}

impl Trace {
    /// Opens a file. One that is damaged or cut short opens too, with [`flaws`](Self::flaws).
    ///
    /// # Errors
    /// If it cannot be read, or is no trace that this release knows.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, TraceError> {
        let mut file = BufReader::new(File::open(path)?);
        let Some(packing) = Packing::of(file.fill_buf()?) else {
            return Self::new(file.into_inner());
        };
        // A trace is read out of order, so a packed one has to be unpacked first.
        let (mut packed, mut unpacked) =
            (BufReader::new(packing.unpack(file)?), tempfile::tempfile()?);
        if !packed.fill_buf()?.starts_with(&MAGIC[..4]) {
            return Err(TraceError::NotATrace);
        }
        io::copy(&mut packed, &mut unpacked)?;
        Self::new(unpacked)
    }

    pub(crate) fn new(mut file: impl Source + 'static) -> Result<Self, TraceError> {
        let mut header = Vec::new();
        file.rewind()?;
        (&mut file).take(HEADER_BYTES).read_to_end(&mut header)?;
        let Some(&[low, high]) = header.strip_prefix(MAGIC) else {
            return Err(TraceError::NotATrace);
        };
        let mut index = match u16::from_le_bytes([low, high]) {
            version @ 1..=VERSION => Index::new(version),
            version => return Err(TraceError::Version(version)),
        };
        index.extend(&mut file)?;
        Ok(Self { file: Mutex::new(Box::new(file)), index, damage: Mutex::default() })
    }

    /// The first few reasons why it does not hold all that was searched, in words. Damage to a
    /// block's nodes is known only once they have been read.
    pub fn flaws(&self) -> impl Iterator<Item = String> + use<> {
        self.known_flaws().into_iter().map(|flaw| flaw.to_string())
    }

    /// Every node that can be read, parents before children.
    pub fn nodes(&self) -> impl Iterator<Item = io::Result<Node>> {
        self.nodes_in(&self.index.entries)
    }

    pub(crate) fn nodes_in(
        &self,
        entries: &[IndexedBlock],
    ) -> impl Iterator<Item = io::Result<Node>> {
        entries.iter().flat_map(|entry| {
            let (nodes, error) = match self.block(entry, u8::MAX) {
                Ok(block) => (block.map(|block| block.nodes).unwrap_or_default(), None),
                Err(error) => (Vec::new(), Some(error)),
            };
            nodes.into_iter().map(Ok).chain(error.map(Err))
        })
    }

    pub(crate) const fn bytes(&self) -> u64 {
        self.index.bytes
    }

    pub(crate) fn is_damaged(&self) -> bool {
        self.known_flaws()
            .iter()
            .any(|flaw| matches!(flaw, Flaw::Damaged { .. } | Flaw::Missing { .. }))
    }

    /// How many nodes have to be looked at for a filter.
    pub(crate) fn extent(&self, filter: &Filter) -> u64 {
        filter.entries(&self.index).map(|entry| entry.outline.count).sum()
    }

    pub(crate) fn known_flaws(&self) -> Vec<Flaw> {
        let damage = lock(&self.damage);
        self.index.flaws.iter().chain(&*damage).chain(&self.index.ending).cloned().collect()
    }

    /// Takes in what has been added to the file since it was opened.
    pub(crate) fn refresh(&mut self) -> io::Result<()> {
        self.index.extend(&mut *lock(&self.file))
    }

    pub(crate) fn start_of(&self, search: &Search) -> io::Result<Option<SearchStart>> {
        let Some(offset) = search.start else { return Ok(None) };
        let body = Frames::new(&mut *lock(&self.file), offset, self.index.bytes).body_at(offset)?;
        Ok(body.and_then(|body| serde_json::from_slice(&body[1..]).ok()))
    }

    /// A block's nodes, at least down to the ply `deepest`. None if it is damaged.
    pub(crate) fn block(&self, entry: &IndexedBlock, deepest: u8) -> io::Result<Option<Block>> {
        let mut block = match self.decode(entry.offset, deepest)? {
            Ok(block) => block,
            Err(cause) => {
                let (flaw, mut damage) =
                    (Flaw::Damaged { offset: entry.offset, cause }, lock(&self.damage));
                if damage.len() < MOST_FLAWS && !damage.contains(&flaw) {
                    damage.push(flaw);
                }
                return Ok(None);
            }
        };
        for node in block.nodes.iter_mut().filter(|node| node.outcome.is_none()) {
            let late = self.index.late.get(&node.id);
            // It was checked against another block's word for the position.
            let is_legal = |mv| node.position.play(mv).is_ok();
            node.outcome =
                late.filter(|late| late.skipped.iter().all(|&(mv, _)| is_legal(mv))).cloned();
        }
        Ok(Some(block))
    }

    fn decode(&self, offset: u64, deepest: u8) -> io::Result<Result<Block, Fault>> {
        let mut file = lock(&self.file);
        let mut frames = Frames::new(&mut *file, offset, self.index.bytes);
        let Found::Body(body) = frames.next()? else {
            return Ok(Err("it has changed since it was opened"));
        };
        if self.index.version == 1 {
            drop(file);
            return Ok(one::decode(&body[1..]).map(|(block, _)| block));
        }
        let head = Head::read(&body[1..]);
        let packed =
            frames.bytes_at(frames.offset, head.as_ref().map_or(0, |head| head.length as usize))?;
        drop(file);
        Ok(head.and_then(|head| two::decode(&head, &packed, deepest)))
    }

    /// Gives each block that can be read to `work` on some core, and the results to `take` in order.
    pub(crate) fn map_blocks<'e, T: Send>(
        &self,
        entries: impl Iterator<Item = &'e IndexedBlock>,
        deepest: u8,
        work: impl Fn(Block) -> T + Sync,
        mut take: impl FnMut(T) -> io::Result<()> + Send,
    ) -> io::Result<()> {
        let (entries, mut done) = (Vec::from_iter(entries), Vec::new());
        // While one round's results are taken, the next round's are made.
        for round in entries.chunks(rayon::current_num_threads()).chain([&[][..]]) {
            let make = |entry: &&IndexedBlock| Ok(self.block(entry, deepest)?.map(&work));
            let (taken, made) = rayon::join(
                || done.into_iter().flatten().try_for_each(&mut take),
                || round.par_iter().map(make).collect::<io::Result<Vec<_>>>(),
            );
            done = taken.and(made)?;
        }
        Ok(())
    }
}
