//! Reads a trace, parents before children, a block at a time.
//!
//! A node's value is written when the search leaves it, which may be many blocks after it was
//! entered. Opening a file makes one pass to gather the few outcomes that cross a block's edge.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use super::block::{Blocks, Found, Kind, MAGIC, VERSION};
use super::decode::{Decoded, decode};
use super::filter::Filter;
use super::node::{Item, Node, Outcome, SearchResult, SearchStart};

#[derive(Debug, thiserror::Error)]
pub enum TraceError {
    #[error("it is not a chessbyte trace")]
    NotATrace,
    #[error("it is a trace in format {0}, and this release reads format {VERSION}")]
    Version(u16),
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

pub struct Trace<R = File> {
    file: R,
    pub bytes: u64,
    /// In order of id.
    late_outcomes: Vec<(u64, Outcome)>,
    /// The first few.
    pub flaws: Vec<Flaw>,
}

enum Block {
    Start(Box<SearchStart>),
    Nodes(Decoded),
    Result(SearchResult),
    Flaw(Flaw),
}

impl Trace {
    pub fn open(path: &Path) -> Result<Self, TraceError> {
        Self::new(File::open(path)?)
    }
}

impl<R: Read + Seek> Trace<R> {
    const MOST_FLAWS: usize = 20;

    pub fn new(mut file: R) -> Result<Self, TraceError> {
        let mut header = Vec::new();
        file.by_ref().take(super::block::HEADER_BYTES).read_to_end(&mut header)?;
        match header.strip_prefix(MAGIC) {
            Some(&[low, high]) if u16::from_le_bytes([low, high]) == VERSION => {}
            Some(&[low, high]) => return Err(TraceError::Version(u16::from_le_bytes([low, high]))),
            _ => return Err(TraceError::NotATrace),
        }
        let (bytes, mut late_outcomes, mut flaws) =
            (file.seek(SeekFrom::End(0))?, Vec::new(), Vec::new());
        for_each_block(&mut file, bytes, |block| {
            match block {
                Block::Nodes(decoded) => late_outcomes.extend(decoded.late_outcomes),
                Block::Flaw(flaw) if flaws.len() < Self::MOST_FLAWS => flaws.push(flaw),
                _ => {}
            }
            Ok(())
        })?;
        late_outcomes.sort_unstable_by_key(|&(id, _)| id);
        Ok(Self { file, bytes, late_outcomes, flaws })
    }

    pub fn is_damaged(&self) -> bool {
        self.flaws.iter().any(|flaw| matches!(flaw, Flaw::Damaged { .. } | Flaw::Missing { .. }))
    }

    /// Visits the nodes that a filter admits, in order.
    pub fn read_nodes(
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
    pub fn read(&mut self, mut visit: impl FnMut(Item) -> io::Result<()>) -> io::Result<()> {
        for_each_block(&mut self.file, self.bytes, |block| match block {
            Block::Start(start) => visit(Item::Start(&start)),
            Block::Result(result) => visit(Item::Result(&result)),
            Block::Flaw(_) => Ok(()),
            Block::Nodes(mut decoded) => decoded.nodes.iter_mut().try_for_each(|node| {
                if node.outcome.is_none() {
                    let found = self.late_outcomes.binary_search_by_key(&node.id, |&(id, _)| id);
                    node.outcome = found.ok().map(|index| self.late_outcomes[index].1.clone());
                }
                visit(Item::Node(node))
            }),
        })
    }
}

fn for_each_block(
    file: impl Read + Seek,
    bytes: u64,
    mut visit: impl FnMut(Block) -> io::Result<()>,
) -> io::Result<()> {
    let mut blocks = Blocks::new(file, bytes);
    // Whether the file has had its proper end, or an explanation of why it has none.
    let (mut ended, mut next_id, mut after_damage) = (false, 0, false);
    loop {
        let offset = blocks.offset;
        let damaged = |cause| Block::Flaw(Flaw::Damaged { offset, cause });
        let found = blocks.next()?;
        let was_ended = std::mem::replace(&mut ended, matches!(found, Found::Remnant { .. }));
        let block = match found {
            Found::End if was_ended => return Ok(()),
            Found::End => return visit(Block::Flaw(Flaw::CutShort)),
            Found::Remnant { unfinished: true } => Block::Flaw(Flaw::CutShort),
            Found::Remnant { .. } | Found::Damage => damaged("it fails its checksum"),
            Found::Body(body) => match (Kind::of(body[0]), &body[1..]) {
                (Some(Kind::Search), json) => {
                    serde_json::from_slice(json).map_or(damaged("its JSON is faulty"), Block::Start)
                }
                (Some(Kind::Result), json) => serde_json::from_slice(json)
                    .map_or(damaged("its JSON is faulty"), Block::Result),
                (Some(Kind::Nodes), records) => decode(records).map_or_else(damaged, Block::Nodes),
                (Some(Kind::Close), at_limit) => {
                    ended = true;
                    if at_limit == [0] {
                        continue;
                    }
                    Block::Flaw(Flaw::AtLimit)
                }
                (None, _) => damaged("its kind is unknown"),
            },
        };
        match &block {
            Block::Nodes(decoded) if decoded.first_id < next_id => {
                visit(damaged("it is out of order"))?;
                continue;
            }
            Block::Nodes(decoded) => {
                if !std::mem::take(&mut after_damage) && decoded.first_id > next_id {
                    visit(Block::Flaw(Flaw::Missing { offset }))?;
                }
                next_id = decoded.first_id + decoded.nodes.len() as u64;
            }
            Block::Flaw(_) => after_damage = true,
            _ => {}
        }
        visit(block)?;
    }
}
