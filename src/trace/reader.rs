//! Reads a trace, parents before children, a block at a time.
//!
//! A node's value is written when the search leaves it, which may be many blocks after it was
//! entered. Opening a file makes one pass to gather the few outcomes that cross a block's edge.

use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use super::block::{Blocks, Found, Kind, MAGIC, VERSION};
use super::decode::{Decoded, decode};
use super::filter::Filter;
use super::node::{Item, Node, Outcome, SearchResult, SearchStart};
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
    #[error("it is a trace in format {0}, and this release reads format {VERSION}")]
    Version(u16),
    /// It could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Why a trace does not hold all that was searched.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Flaw {
    AtLimit,
    CutShort,
    Damaged { offset: u64, cause: &'static str },
    Missing { offset: u64 },
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AtLimit => f.write_str("recording stopped at its size limit"),
            Self::Missing { offset } => write!(f, "blocks are missing before byte {offset}"),
            Self::CutShort => {
                f.write_str("the trace was cut short, and is read up to its last whole block")
            }
            Self::Damaged { offset, cause } => write!(
                f,
                "the block at byte {offset} is damaged, and its nodes are left out: {cause}"
            ),
        }
    }
}

/// A trace file, open for reading. Memory does not grow with its size.
///
/// ```
/// use chessbyte::Trace;
///
/// # let path = "tests/data/seeds/trace/format-1.cbt";
/// let mut trace = Trace::open(path)?;
/// assert_eq!(trace.flaws().count(), 0);
/// for node in trace.nodes() {
///     let node = node?;
///     assert_eq!(node.parent().is_none(), node.ply() == 0);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Trace {
    file: Box<dyn Source>,
    pub(crate) bytes: u64,
    /// In order of id.
    late_outcomes: Vec<(u64, Outcome)>,
    /// The first few.
    pub(crate) flaws: Vec<Flaw>,
}

pub trait Source: Read + Seek + Send + Sync {}

impl<T: Read + Seek + Send + Sync> Source for T {}

enum Block {
    Start(Box<SearchStart>),
    Nodes(Decoded),
    Result(SearchResult),
    Close,
    Flaw(Flaw),
}

impl Trace {
    const MOST_FLAWS: usize = 20;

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
        (&mut file).take(super::block::HEADER_BYTES).read_to_end(&mut header)?;
        match header.strip_prefix(MAGIC) {
            Some(&[low, high]) if u16::from_le_bytes([low, high]) == VERSION => {}
            Some(&[low, high]) => return Err(TraceError::Version(u16::from_le_bytes([low, high]))),
            _ => return Err(TraceError::NotATrace),
        }
        let (bytes, mut late_outcomes, mut flaws) =
            (file.seek(SeekFrom::End(0))?, Vec::new(), Vec::new());
        for block in Contents::new(&mut file, bytes) {
            match block? {
                Block::Nodes(decoded) => late_outcomes.extend(decoded.late_outcomes),
                Block::Flaw(flaw) if flaws.len() < Self::MOST_FLAWS => flaws.push(flaw),
                _ => {}
            }
        }
        late_outcomes.sort_unstable_by_key(|&(id, _)| id);
        Ok(Self { file: Box::new(file), bytes, late_outcomes, flaws })
    }

    /// The first few reasons why it does not hold all that was searched, in words.
    pub fn flaws(&self) -> impl Iterator<Item = String> {
        self.flaws.iter().map(Flaw::to_string)
    }

    /// Every node that can be read, parents before children.
    pub fn nodes(&mut self) -> impl Iterator<Item = io::Result<Node>> {
        self.blocks().flat_map(|block| {
            let (nodes, error) = match block {
                Ok(Block::Nodes(decoded)) => (decoded.nodes, None),
                other => (Vec::new(), other.err()),
            };
            nodes.into_iter().map(Ok).chain(error.map(Err))
        })
    }

    pub(crate) fn is_damaged(&self) -> bool {
        self.flaws.iter().any(|flaw| matches!(flaw, Flaw::Damaged { .. } | Flaw::Missing { .. }))
    }

    /// Visits the nodes that a filter admits, in order.
    pub(crate) fn read_nodes(
        &mut self,
        mut filter: Filter,
        mut visit: impl FnMut(&Node) -> io::Result<()>,
    ) -> io::Result<()> {
        self.read(|item| match item {
            Item::Node(node) if filter.admits(node) => visit(node),
            _ => Ok(()),
        })
    }

    /// Visits everything that can be read, in order.
    pub(crate) fn read(&mut self, mut visit: impl FnMut(Item) -> io::Result<()>) -> io::Result<()> {
        self.blocks().try_for_each(|block| match block? {
            Block::Start(start) => visit(Item::Start(&start)),
            Block::Result(result) => visit(Item::Result(&result)),
            Block::Close | Block::Flaw(_) => Ok(()),
            Block::Nodes(decoded) => {
                decoded.nodes.iter().try_for_each(|node| visit(Item::Node(node)))
            }
        })
    }

    /// The blocks, with the outcomes that later ones hold filled in.
    fn blocks(&mut self) -> impl Iterator<Item = io::Result<Block>> {
        let late = &self.late_outcomes;
        Contents::new(&mut self.file, self.bytes).map(move |mut block| {
            if let Ok(Block::Nodes(decoded)) = &mut block {
                for node in decoded.nodes.iter_mut().filter(|node| node.outcome.is_none()) {
                    let found = late.binary_search_by_key(&node.id, |&(id, _)| id);
                    node.outcome = found.ok().map(|index| late[index].1.clone());
                }
            }
            block
        })
    }
}

/// What the blocks of a file say, in order.
struct Contents<R> {
    blocks: Blocks<R>,
    /// Whether the file has had its proper end, or an explanation of why it has none.
    ended: bool,
    next_id: u64,
    after_damage: bool,
    /// A block that waits while the gap before it is reported.
    waiting: Option<Block>,
}

impl<R: Read + Seek> Contents<R> {
    fn new(file: R, bytes: u64) -> Self {
        let blocks = Blocks::new(file, bytes);
        Self { blocks, ended: false, next_id: 0, after_damage: false, waiting: None }
    }

    fn read(&mut self) -> io::Result<Option<Block>> {
        let offset = self.blocks.offset;
        let damaged = |cause| Block::Flaw(Flaw::Damaged { offset, cause });
        let found = self.blocks.next().inspect_err(|_| self.blocks.offset = u64::MAX)?;
        let was_ended =
            std::mem::replace(&mut self.ended, matches!(found, Found::Remnant { .. } | Found::End));
        let block = match found {
            Found::End if was_ended => return Ok(None),
            Found::End | Found::Remnant { unfinished: true } => Block::Flaw(Flaw::CutShort),
            Found::Remnant { .. } | Found::Damage => damaged("it fails its checksum"),
            Found::Body(body) => match (Kind::of(body[0]), &body[1..]) {
                (Some(Kind::Search), json) => {
                    serde_json::from_slice(json).map_or(damaged("its JSON is faulty"), Block::Start)
                }
                (Some(Kind::Result), json) => serde_json::from_slice(json)
                    .map_or(damaged("its JSON is faulty"), Block::Result),
                (Some(Kind::Nodes), records) => decode(records).map_or_else(damaged, Block::Nodes),
                (Some(Kind::Close), at_limit) => {
                    self.ended = true;
                    if at_limit == [0] { Block::Close } else { Block::Flaw(Flaw::AtLimit) }
                }
                (None, _) => damaged("its kind is unknown"),
            },
        };
        match &block {
            Block::Nodes(decoded) if decoded.first_id < self.next_id => {
                return Ok(Some(damaged("it is out of order")));
            }
            Block::Nodes(decoded) => {
                let gap =
                    !std::mem::take(&mut self.after_damage) && decoded.first_id > self.next_id;
                self.next_id = decoded.first_id + decoded.nodes.len() as u64;
                if gap {
                    self.waiting = Some(block);
                    return Ok(Some(Block::Flaw(Flaw::Missing { offset })));
                }
            }
            Block::Flaw(_) => self.after_damage = true,
            _ => {}
        }
        Ok(Some(block))
    }
}

impl<R: Read + Seek> Iterator for Contents<R> {
    type Item = io::Result<Block>;

    fn next(&mut self) -> Option<Self::Item> {
        self.waiting.take().map(Ok).or_else(|| self.read().transpose())
    }
}
