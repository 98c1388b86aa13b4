//! Where everything in a trace file is, found by hopping from one block's head to the next.
//!
//! So a file that is whole, cut short or still growing is opened in the same way. Format 1 has no
//! heads, and takes one pass over all its nodes.

use std::fmt;
use std::io::{self, Read, Seek};

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::block::{Fault, LateOutcomes, Outline};
use super::format::two::Head;
use super::format::{Found, Frames, HEADER_BYTES, Kind, one};
use super::search::{SearchResult, SearchStart};
use crate::search::record::{Conclusion, Node};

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

/// A block of nodes.
pub struct IndexedBlock {
    pub offset: u64,
    pub outline: Outline,
}

pub struct Search {
    /// From 1.
    pub number: u64,
    /// The offset of its start, which may be long, and so is read only when it is wanted.
    pub start: Option<u64>,
    pub result: Option<SearchResult>,
    /// Among the entries.
    pub blocks: std::ops::Range<usize>,
}

#[derive(Default)]
pub struct Index {
    pub version: u16,
    /// The length of the file when it was last looked at.
    pub bytes: u64,
    pub entries: Vec<IndexedBlock>,
    pub searches: Vec<Search>,
    /// The outcomes of the nodes that are left in a later block than they were entered in.
    pub late: FxHashMap<u64, Conclusion>,
    /// The first few, before the end.
    pub flaws: Vec<Flaw>,
    /// What is wrong with the end, which may yet be written over or added to.
    pub ending: Option<Flaw>,
    /// Where that end begins.
    resume: u64,
    after_damage: bool,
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
        let mut frames = Frames::new(file, self.resume, self.bytes);
        self.ending = Some(Flaw::CutShort);
        loop {
            let offset = frames.offset;
            let added = match frames.next()? {
                Found::End => return Ok(()),
                Found::Remnant { unfinished } => {
                    let damaged = Flaw::Damaged { offset, cause: "it fails its checksum" };
                    self.ending = Some(if unfinished { Flaw::CutShort } else { damaged });
                    return Ok(());
                }
                Found::Damage => Err("it fails its checksum"),
                Found::Body(body) if body[0] == Kind::Close as u8 => {
                    self.ending = (body[1..] != [0]).then_some(Flaw::AtLimit);
                    continue;
                }
                Found::Body(body) => self.add(offset, &body, self.bytes - frames.offset),
            };
            self.ending = Some(Flaw::CutShort);
            match added {
                Ok(Some(streams)) => frames.offset += streams,
                Ok(None) => return Ok(()),
                Err(cause) => {
                    self.note(Flaw::Damaged { offset, cause });
                    self.after_damage = true;
                }
            }
            self.resume = frames.offset;
        }
    }

    /// Says how many bytes after the body belong to it, unless the file has not so many `left`.
    fn add(&mut self, offset: u64, body: &[u8], left: u64) -> Result<Option<u64>, Fault> {
        fn json<'a, T: Deserialize<'a>>(contents: &'a [u8]) -> Result<T, Fault> {
            serde_json::from_slice(contents).or(Err("its JSON is faulty"))
        }
        match (Kind::of(body[0]), &body[1..]) {
            (Some(Kind::Search), contents) => {
                self.search(json::<SearchStart>(contents)?.search)?.start = Some(offset)
            }
            (Some(Kind::Result), contents) => {
                let result: SearchResult = json(contents)?;
                let search = self.search(result.search)?;
                search.result = Some(result);
            }
            (Some(Kind::Nodes), contents) if self.version == 1 => {
                let (block, late) = one::decode(contents)?;
                self.add_nodes(offset, block.outline, late)?;
            }
            (Some(Kind::Nodes), contents) => {
                let head = Head::read(contents)?;
                if head.length > left {
                    return Ok(None);
                }
                self.add_nodes(offset, head.outline(), head.late)?;
                return Ok(Some(head.length));
            }
            _ => return Err("its kind is unknown"),
        }
        Ok(Some(0))
    }

    fn add_nodes(
        &mut self,
        offset: u64,
        outline: Outline,
        late: LateOutcomes,
    ) -> Result<(), Fault> {
        if outline.first_id < self.next_id() {
            return Err("it is out of order");
        }
        self.search(outline.search)?.blocks.end += 1;
        if !std::mem::take(&mut self.after_damage) && outline.first_id > self.next_id() {
            self.note(Flaw::Missing { offset });
        }
        self.late.extend(late);
        self.entries.push(IndexedBlock { offset, outline });
        Ok(())
    }

    /// The search that is under way, or a new one.
    fn search(&mut self, number: u64) -> Result<&mut Search, Fault> {
        if self.searches.last().is_none_or(|last| last.number < number) {
            let blocks = self.entries.len()..self.entries.len();
            self.searches.push(Search { number, start: None, result: None, blocks });
        }
        self.searches.last_mut().filter(|last| last.number == number).ok_or("it is out of order")
    }

    fn note(&mut self, flaw: Flaw) {
        if self.flaws.len() < MOST_FLAWS {
            self.flaws.push(flaw);
        }
    }

    pub fn search_numbered(&self, number: u64) -> Option<&Search> {
        self.searches.get(self.searches.binary_search_by_key(&number, |it| it.number).ok()?)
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
        let so_far =
            || self.subtree(node.id).last().map_or(1, |entry| entry.outline.end_id() - node.id);
        node.outcome.as_ref().map_or_else(so_far, |outcome| outcome.size)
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
