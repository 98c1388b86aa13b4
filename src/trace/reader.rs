//! Reads any part of a trace, a block at a time and on all cores.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::Path;
use std::sync::Mutex;

use rayon::prelude::*;

use super::block::{Block, DecodeError};
use super::filter::Filter;
use super::format::two::{self, BlockHead};
use super::format::{FrameReader, HEADER_BYTES, MAGIC, NextFrame, VERSION, one};
use super::index::{Flaw, Index, IndexedBlock, MOST_FLAWS, Search};
use super::search::SearchStart;
use crate::rules::{Game, Position};
use crate::search::record::{Conclusion, Node};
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
    /// The file is of some other kind.
    #[error("it is not a chessbyte trace")]
    NotATrace,
    /// A later release wrote the file, in this format.
    #[error("it is a trace in format {0}, and this release reads formats up to {VERSION}")]
    Version(u16),
    /// The file could not be read.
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
    file: Mutex<Box<dyn ReadSeek>>,
    pub(crate) index: Index,
    /// The first few blocks whose nodes could not be read.
    damage: Mutex<Vec<Flaw>>,
    /// The number and the root of the search that was read last, whose next block will want it too.
    last_root: Mutex<Option<(u64, Position)>>,
}

pub trait ReadSeek: Read + Seek + Send {}

impl<T: Read + Seek + Send> ReadSeek for T {}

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
        let mut packed = BufReader::new(packing.unpack(file)?);
        let mut unpacked = tempfile::tempfile()?;
        if !packed.fill_buf()?.starts_with(&MAGIC[..4]) {
            return Err(TraceError::NotATrace);
        }
        io::copy(&mut packed, &mut unpacked)?;
        Self::new(unpacked)
    }

    pub(crate) fn new(mut file: impl ReadSeek + 'static) -> Result<Self, TraceError> {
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
        Ok(Self {
            file: Mutex::new(Box::new(file)),
            index,
            damage: Mutex::default(),
            last_root: Mutex::default(),
        })
    }

    /// The first few reasons why the trace does not hold all that was searched, in words. Damage to a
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

    /// The nodes that a filter admits, in order, from these of its [`entries`](Filter::entries).
    pub(crate) fn admitted_nodes<'e>(
        &self,
        filter: Filter,
        entries: impl Iterator<Item = &'e IndexedBlock>,
    ) -> io::Result<Vec<Node>> {
        let mut nodes = Vec::new();
        self.map_blocks(
            entries,
            filter.plies.most,
            |block| filter.admitted(&block).map(|admitted| admitted.node.clone()).collect(),
            |mut more: Vec<Node>| {
                nodes.append(&mut more);
                Ok(())
            },
        )?;
        Ok(nodes)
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
        let body =
            FrameReader::new(&mut *lock(&self.file), offset, self.index.bytes).body_at(offset)?;
        let start = body.and_then(|body| serde_json::from_slice(&body[1..]).ok());
        Ok(start.map(|start| SearchStart { is_before_0_4: self.index.version < 3, ..start }))
    }

    /// A search's root as its game reached it. None if the start of the search is lost.
    fn root_of(&self, number: u64) -> io::Result<Option<Position>> {
        if let Some((last, root)) = *lock(&self.last_root)
            && last == number
        {
            return Ok(Some(root));
        }
        let Some(search) = self.index.search_numbered(number) else { return Ok(None) };
        let Some(game) = self.start_of(search)?.as_ref().and_then(game_of) else { return Ok(None) };
        *lock(&self.last_root) = Some((number, *game.position()));
        Ok(Some(*game.position()))
    }

    /// A block's nodes, at least down to the ply `deepest`. None if it is damaged.
    pub(crate) fn block(&self, entry: &IndexedBlock, deepest: u8) -> io::Result<Option<Block>> {
        let mut block = match self.decode(entry, deepest)? {
            Ok(block) => block,
            Err(cause) => {
                self.note_damage(Flaw::Damaged { offset: entry.offset, cause });
                return Ok(None);
            }
        };
        for node in &mut block.nodes {
            if node.outcome.is_none() {
                node.outcome = self.late_outcome(node).cloned();
            }
        }
        Ok(Some(block))
    }

    fn note_damage(&self, flaw: Flaw) {
        let mut damage = lock(&self.damage);
        if damage.len() < MOST_FLAWS && !damage.contains(&flaw) {
            damage.push(flaw);
        }
    }

    /// The outcome that a later block gives a node. That block has its own copy of the position,
    /// which may be false, so the skipped moves are checked again.
    fn late_outcome(&self, node: &Node) -> Option<&Conclusion> {
        let outcome = self.index.late.get(&node.id)?;
        let are_legal = outcome.skipped.iter().all(|&(mv, _)| node.position.play(mv).is_ok());
        are_legal.then_some(outcome)
    }

    /// The file is unlocked before the nodes are decoded, so that blocks decode side by side.
    fn decode(&self, entry: &IndexedBlock, deepest: u8) -> io::Result<Result<Block, DecodeError>> {
        let root = self.root_of(entry.outline.search)?;
        let mut file = lock(&self.file);
        let mut frames = FrameReader::new(&mut *file, entry.offset, self.index.bytes);
        let NextFrame::Body(body) = frames.next()? else {
            return Ok(Err("it has changed since it was opened"));
        };
        if self.index.version == 1 {
            drop(file);
            return Ok(one::decode_below(root.as_ref(), &body[1..]).map(|(block, _)| block));
        }
        let head = match BlockHead::read(&body[1..]) {
            Ok(head) => head,
            Err(cause) => return Ok(Err(cause)),
        };
        let packed = frames.bytes_at(frames.offset, head.length as usize)?;
        drop(file);
        Ok(two::decode(&head, &packed, root.as_ref(), deepest))
    }

    /// Gives each block that can be read to `work` on some core, and the results to `take` in order.
    pub(crate) fn map_blocks<'e, T: Send>(
        &self,
        entries: impl Iterator<Item = &'e IndexedBlock>,
        deepest: u8,
        work: impl Fn(Block) -> T + Sync,
        mut take: impl FnMut(T) -> io::Result<()> + Send,
    ) -> io::Result<()> {
        let work_on = |entry: &&IndexedBlock| Ok(self.block(entry, deepest)?.map(&work));
        let mut take_all = |results: Vec<Option<T>>| -> io::Result<()> {
            for result in results.into_iter().flatten() {
                take(result)?;
            }
            Ok(())
        };
        let entries: Vec<_> = entries.collect();
        let mut results = Vec::new();
        // While one group's results are taken, the next group's are made.
        for group in entries.chunks(rayon::current_num_threads()) {
            let (taken, made) = rayon::join(
                || take_all(results),
                || group.par_iter().map(work_on).collect::<io::Result<Vec<_>>>(),
            );
            taken?;
            results = made?;
        }
        take_all(results)
    }
}

/// The game up to a search's root. None if it cannot be played.
pub fn game_of(start: &SearchStart) -> Option<Game> {
    let mut game = Game::new(start.start.parse().ok()?);
    game.play_text(&start.moves).ok()?;
    Some(game)
}
