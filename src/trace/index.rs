//! Where everything in a trace file is, found by hopping from one block's head to the next.
//!
//! So a file that is whole, cut short or still growing is opened in the same way. Format 1 has no
//! heads, and takes one pass over all its nodes.

use std::fmt;
use std::io::{self, Read, Seek};

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::block::{DecodeError, LateOutcomes, Outline};
use super::format::two::BlockHead;
use super::format::{BlockKind, Closing, FrameReader, HEADER_BYTES, NextFrame, one};
use super::game::GameScore;
use super::search::{SearchResult, SearchStart};
use crate::search::record::{Conclusion, Node};

/// Why a trace does not hold all that was searched.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Flaw {
    AtLimit,
    CutShort,
    Damaged { offset: u64, cause: DecodeError },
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

/// Where a block of nodes is in the file, and in the tree.
pub struct IndexedBlock {
    pub offset: u64,
    pub outline: Outline,
}

/// Where one search is in the file.
pub struct Search {
    /// Searches are numbered from 1.
    pub number: u64,
    /// The offset of its start, which may be long, and so is read only when it is wanted.
    pub start: Option<u64>,
    pub result: Option<SearchResult>,
    /// The place in [`Index::games`] of the last game that was named before it.
    pub game: Option<usize>,
    /// The range of [`Index::entries`] that holds its nodes.
    pub blocks: std::ops::Range<usize>,
}

#[derive(Default)]
pub struct Index {
    pub version: u16,
    /// The length of the file when it was last looked at.
    pub bytes: u64,
    pub entries: Vec<IndexedBlock>,
    pub searches: Vec<Search>,
    pub games: Vec<GameScore>,
    /// The outcomes of the nodes that are left in a later block than they were entered in.
    pub late: FxHashMap<u64, Conclusion>,
    /// The first few flaws before the end of the file.
    pub flaws: Vec<Flaw>,
    /// What is wrong with the end, which may yet be written over or added to.
    pub ending: Option<Flaw>,
    /// Where that end begins.
    resume: u64,
    /// Whether damage since the last block of nodes already explains a gap in the ids.
    after_damage: bool,
}

/// What follows a body that was offered to the index.
enum AfterBody {
    /// So many bytes of streams belong to the body.
    Streams(u64),
    /// The file ends within the body's streams, so the body was not added.
    CutShort,
}

pub const MOST_FLAWS: usize = 20;

impl Index {
    pub fn new(version: u16) -> Self {
        Self { version, resume: HEADER_BYTES, ..Self::default() }
    }

    pub fn next_id(&self) -> u64 {
        self.entries.last().map_or(0, |entry| entry.outline.end_id())
    }

    /// Takes in whatever has been added to the file.
    pub fn extend(&mut self, mut file: impl Read + Seek) -> io::Result<()> {
        self.bytes = file.seek(io::SeekFrom::End(0))?;
        let mut frames = FrameReader::new(file, self.resume, self.bytes);
        self.ending = Some(Flaw::CutShort);
        loop {
            let offset = frames.offset;
            let added = match frames.next()? {
                NextFrame::End => return Ok(()),
                NextFrame::Remnant { unfinished } => {
                    let damaged = Flaw::Damaged { offset, cause: "it fails its checksum" };
                    self.ending = Some(if unfinished { Flaw::CutShort } else { damaged });
                    return Ok(());
                }
                NextFrame::Damage => Err("it fails its checksum"),
                NextFrame::Body(body) if body[0] == BlockKind::Close as u8 => {
                    self.ending = (body[1..] != [Closing::Whole as u8]).then_some(Flaw::AtLimit);
                    continue;
                }
                NextFrame::Body(body) => self.add(offset, &body, self.bytes - frames.offset),
            };
            self.ending = Some(Flaw::CutShort);
            match added {
                Ok(AfterBody::Streams(length)) => frames.offset += length,
                Ok(AfterBody::CutShort) => return Ok(()),
                Err(cause) => {
                    self.note(Flaw::Damaged { offset, cause });
                    self.after_damage = true;
                }
            }
            self.resume = frames.offset;
        }
    }

    /// Adds the block at `offset`. The file has `bytes_left` after its body.
    fn add(&mut self, offset: u64, body: &[u8], bytes_left: u64) -> Result<AfterBody, DecodeError> {
        let contents = &body[1..];
        match BlockKind::of(body[0]) {
            Some(BlockKind::Game) => self.games.push(read_json(contents)?),
            Some(BlockKind::GameEnd) => {
                let end = read_json(contents)?;
                // Damage may have taken the game's own block.
                if let Some(game) = self.games.last_mut() {
                    game.end(end);
                }
            }
            Some(BlockKind::Search) => {
                let start: SearchStart = read_json(contents)?;
                self.search(start.search)?.start = Some(offset);
            }
            Some(BlockKind::Result) => {
                let result: SearchResult = read_json(contents)?;
                let search = self.search(result.search)?;
                search.result = Some(result);
            }
            Some(BlockKind::Nodes) if self.version == 1 => {
                let (block, late) = one::decode_below(None, contents)?;
                self.add_nodes(offset, block.outline, late)?;
            }
            Some(BlockKind::Nodes) => {
                let head = BlockHead::read(contents)?;
                if head.length > bytes_left {
                    return Ok(AfterBody::CutShort);
                }
                self.add_nodes(offset, head.outline(), head.late)?;
                return Ok(AfterBody::Streams(head.length));
            }
            Some(BlockKind::Close) | None => return Err("its kind is unknown"),
        }
        Ok(AfterBody::Streams(0))
    }

    fn add_nodes(
        &mut self,
        offset: u64,
        outline: Outline,
        late: LateOutcomes,
    ) -> Result<(), DecodeError> {
        if outline.first_id < self.next_id() {
            return Err("it is out of order");
        }
        self.search(outline.search)?.blocks.end += 1;
        if !self.after_damage && outline.first_id > self.next_id() {
            self.note(Flaw::Missing { offset });
        }
        self.after_damage = false;
        self.late.extend(late);
        self.entries.push(IndexedBlock { offset, outline });
        Ok(())
    }

    /// The search that is under way, or a new one.
    fn search(&mut self, number: u64) -> Result<&mut Search, DecodeError> {
        if self.searches.last().is_none_or(|last| last.number < number) {
            let blocks = self.entries.len()..self.entries.len();
            let game = self.games.len().checked_sub(1);
            self.searches.push(Search { number, start: None, result: None, game, blocks });
        }
        match self.searches.last_mut() {
            Some(last) if last.number == number => Ok(last),
            _ => Err("it is out of order"),
        }
    }

    fn note(&mut self, flaw: Flaw) {
        if self.flaws.len() < MOST_FLAWS {
            self.flaws.push(flaw);
        }
    }

    pub fn search_numbered(&self, number: u64) -> Option<&Search> {
        let index = self.searches.binary_search_by_key(&number, |search| search.number).ok()?;
        Some(&self.searches[index])
    }

    pub fn nodes_of(&self, search: &Search) -> u64 {
        self.entries[search.blocks.clone()].iter().map(|entry| entry.outline.count).sum()
    }

    /// The entries from the one that would hold this node.
    pub fn starting_at(&self, id: u64) -> &[IndexedBlock] {
        &self.entries[self.entries.partition_point(|entry| entry.outline.end_id() <= id)..]
    }

    /// The nodes of a subtree. One that was never left reaches to the end of its last block.
    pub fn size_of(&self, node: &Node) -> u64 {
        match &node.outcome {
            Some(outcome) => outcome.size,
            None => {
                self.subtree(node.id).last().map_or(1, |entry| entry.outline.end_id() - node.id)
            }
        }
    }

    /// The entries that hold a node or any below it.
    pub fn subtree(&self, id: u64) -> &[IndexedBlock] {
        let entries = self.starting_at(id);
        let holds = |entry: &&IndexedBlock| {
            entry.outline.first_id <= id || entry.outline.open.contains(&id)
        };
        &entries[..entries.iter().take_while(holds).count()]
    }
}

fn read_json<'a, T: Deserialize<'a>>(contents: &'a [u8]) -> Result<T, DecodeError> {
    serde_json::from_slice(contents).map_err(|_| "its JSON is faulty")
}
