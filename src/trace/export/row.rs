//! A node, with what its columns need beyond the node itself.

use std::fmt::Write;
use std::io;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use crate::boolean::Measures;
use crate::boolean::forms::{Costs, Form, Format};
use crate::rules::{Chessbyte, Color, Move, Position};
use crate::search::Scheme;
use crate::search::record::Node;
use crate::support::threads::lock;
use crate::trace::block::{Block, move_between};
use crate::trace::filter::{Filter, FilteredNode, Plies};
use crate::trace::index::Index;
use crate::trace::reader::Trace;

/// What all the rows of an export draw on.
pub struct RowSources<'t> {
    pub index: &'t Index,
    /// By the number of each search whose start is not lost.
    pub schemes: FxHashMap<u64, Scheme>,
    pub form: Option<Form>,
    /// Empty unless that column is wanted.
    pub rounds: RoundNumbers,
    pub formulas: Memo<String>,
    pub costs: Memo<Costs>,
}

pub struct ExportRow<'r> {
    pub filtered: FilteredNode<'r>,
    pub sources: &'r RowSources<'r>,
    /// The moves from the root, if that column is wanted.
    pub line: Option<String>,
    /// How many nodes have its position, if there is one row for them all.
    pub count: Option<u64>,
    measures: OnceLock<Measures>,
}

impl<'r> ExportRow<'r> {
    pub const fn new(
        filtered: FilteredNode<'r>,
        sources: &'r RowSources<'r>,
        line: Option<String>,
        count: Option<u64>,
    ) -> Self {
        Self { filtered, sources, line, count, measures: OnceLock::new() }
    }

    pub const fn node(&self) -> &'r Node {
        self.filtered.node
    }

    pub const fn chessbyte(&self) -> Chessbyte {
        self.node().chessbyte()
    }

    pub fn scheme(&self) -> Scheme {
        self.sources.schemes.get(&self.node().search).copied().unwrap_or_default()
    }

    pub fn san(&self) -> Option<String> {
        let parent = self.filtered.parent?;
        Some(parent.legal_san(self.node().arrival.mv?))
    }

    pub fn measures(&self) -> &Measures {
        self.measures.get_or_init(|| self.chessbyte().function().measures())
    }

    pub fn costs(&self) -> Costs {
        self.sources.costs.get(self.chessbyte(), || (self.chessbyte().function().costs(), 0))
    }

    /// The function in the export's form, on one line.
    pub fn formula(&self) -> Option<String> {
        let form = self.sources.form?;
        Some(self.sources.formulas.get(self.chessbyte(), || {
            let text = self.chessbyte().function().write(form, Format::Text, "").text;
            (text.trim_end().replace('\n', "; "), text.len())
        }))
    }
}

/// Past so many bytes, a [`Memo`] forgets all that it has kept.
const MOST_BYTES: usize = 256 << 20;
const BYTES_AN_ENTRY: usize = 128;

/// Keeps a fact that takes a millisecond to find for a position, so that it is worked out once.
#[derive(Default)]
pub struct Memo<T>(Mutex<MemoEntries<T>>);

#[derive(Default)]
struct MemoEntries<T> {
    facts: FxHashMap<Chessbyte, Arc<OnceLock<T>>>,
    bytes: usize,
}

impl<T: Clone + Default> Memo<T> {
    /// `work_out` gives the fact, and the bytes that it holds on the heap. A thread that wants one
    /// that is being worked out waits for it.
    pub fn get(&self, chessbyte: Chessbyte, work_out: impl FnOnce() -> (T, usize)) -> T {
        let cell = Arc::clone(lock(&self.0).facts.entry(chessbyte).or_default());
        let keep = || {
            let (fact, bytes) = work_out();
            let mut kept = lock(&self.0);
            kept.bytes += BYTES_AN_ENTRY + bytes;
            if kept.bytes > MOST_BYTES {
                *kept = MemoEntries::default();
            }
            fact
        };
        cell.get_or_init(keep).clone()
    }
}

/// The ids of each tree, with its number among the trees of its search and depth. No block can
/// tell that number alone.
#[derive(Default)]
pub struct RoundNumbers(Vec<(Range<u64>, u64)>);

impl RoundNumbers {
    /// Reads the roots of the searches that the filter touches.
    pub fn of_trace(trace: &Trace, filter: Filter) -> io::Result<Self> {
        let index = &trace.index;
        let mut wanted: Vec<u64> =
            filter.entries(index).map(|entry| entry.outline.search).collect();
        wanted.dedup();
        let only_roots = Filter { plies: Plies { least: 0, most: 0 }, ..Filter::default() };
        let mut rounds = Vec::new();
        for search in &index.searches {
            if wanted.binary_search(&search.number).is_err() {
                continue;
            }
            let before = index.entries[..search.blocks.start].last();
            let mut next_id = before.map_or(0, |entry| entry.outline.end_id());
            let mut trees_by_depth = [0; u8::MAX as usize + 1];
            let entries = index.entries[search.blocks.clone()].iter();
            let with_roots = entries.filter(|entry| entry.outline.shallowest == 0);
            for root in trace.admitted_nodes(only_roots, with_roots)? {
                // After a gap there is no telling how many trees were lost.
                if root.id == next_id {
                    next_id = root.id.saturating_add(index.size_of(&root));
                    let trees = &mut trees_by_depth[usize::from(root.iteration)];
                    *trees += 1;
                    rounds.push((root.id..next_id, *trees));
                }
            }
        }
        Ok(Self(rounds))
    }

    pub fn of(&self, node: &Node) -> Option<u64> {
        let index = self.0.partition_point(|(ids, _)| ids.end <= node.id);
        let (ids, round) = self.0.get(index)?;
        ids.contains(&node.id).then_some(*round)
    }
}

/// A pass, as UCI writes it.
const PASS: &str = "0000";

/// The line to the node that was entered last, in coordinates.
pub struct LineText {
    text: String,
    /// By ply: where the text of the line to that node ends, and who is to move there.
    path: Vec<(usize, Color)>,
}

impl LineText {
    /// A block has only the positions of the nodes that are open, so their moves are found again.
    pub fn at_start_of(block: &Block) -> Self {
        let mut line = Self { text: String::new(), path: Vec::new() };
        for (ply, position) in block.open.iter().enumerate() {
            let mv = if ply == 0 { None } else { move_between(&block.open[ply - 1], position) };
            line.enter(ply, mv, position);
        }
        line
    }

    pub fn text(&self) -> &str {
        self.text.trim_ascii_start()
    }

    pub fn enter(&mut self, ply: usize, mv: Option<Move>, position: &Position) {
        self.path.truncate(ply);
        let (end, mover) = self.path.last().copied().unwrap_or((0, position.turn()));
        self.text.truncate(end);
        if let Some(mv) = mv {
            write!(self.text, " {mv}").expect("a string takes any text");
        }
        // A move changes the side to move, and a pass changes it too.
        if mv.is_some() == (mover == position.turn()) {
            self.text.extend([" ", PASS]);
        }
        self.path.push((self.text.len(), position.turn()));
    }
}
