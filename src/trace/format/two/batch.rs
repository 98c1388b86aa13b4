//! The search's events, gathered into a block's worth of plain records.

use std::ops::Range;

use super::head::{BlockHead, OpenNode, check_after};
use crate::eval::Value;
use crate::rules::Position;
use crate::search::record::Conclusion;
use crate::search::vocabulary::{Arrival, End, GameKind};
use crate::search::{Event, Skipped, Window};
use crate::trace::format::bytes::child_position;

pub struct NodeRecord {
    pub arrival: Arrival,
    pub game: GameKind,
    pub depth: u8,
    pub ply: u8,
    pub window: Window,
    /// None if the node is left in a later block. Then the fields below mean nothing.
    pub end: Option<End>,
    pub value: Value,
    pub empty_move: Option<Value>,
    /// The node's range of [`RecordBatch::skipped`].
    pub skipped: Range<u32>,
}

pub struct RecordBatch {
    pub head: BlockHead,
    /// The position of the records at ply 0.
    pub root: Position,
    pub records: Vec<NodeRecord>,
    pub skipped: Vec<Skipped>,
}

/// A node that has been entered and not left.
#[derive(Clone, Copy)]
struct Unfinished {
    id: u64,
    arrival: Arrival,
    window: Window,
    /// Where its own begin in [`Batcher::skipped`].
    first_skip: usize,
}

pub struct Batcher {
    pub batch: RecordBatch,
    path: Vec<Unfinished>,
    /// What the nodes of the path have skipped so far.
    skipped: Vec<Skipped>,
    /// The positions of the nodes that were open when the batch began.
    open: Vec<Position>,
    /// The depth constant of the tree that is open.
    iteration: u8,
    /// By the number of each tree: the id of its root.
    pub tree_roots: Vec<u64>,
}

impl Default for Batcher {
    fn default() -> Self {
        let batch = RecordBatch {
            head: BlockHead::default(),
            root: Position::start(),
            records: Vec::new(),
            skipped: Vec::new(),
        };
        Self {
            batch,
            path: Vec::new(),
            skipped: Vec::new(),
            open: Vec::new(),
            iteration: 0,
            tree_roots: Vec::new(),
        }
    }
}

impl Batcher {
    /// Begins a search. Its nodes are numbered on from those of the last.
    pub fn begin_search(&mut self, search: u64, root: &Position) {
        self.path.clear();
        self.skipped.clear();
        self.tree_roots.clear();
        self.iteration = 0;
        self.batch.head.search = search;
        self.batch.root = *root;
        self.begin_batch();
    }

    fn next_id(&self) -> u64 {
        self.batch.head.first_id + self.batch.records.len() as u64
    }

    /// Drops the batch in hand, and begins the next.
    pub fn begin_batch(&mut self) {
        let mut open = Vec::new();
        let mut position = self.batch.root;
        self.open.clear();
        for &Unfinished { id, arrival, window, .. } in &self.path {
            // A step that cannot be taken fails again for the reader, which reports the damage.
            position = child_position(&position, arrival).unwrap_or(position);
            open.push(OpenNode { id, chessbyte: position.chessbyte(), window });
            self.open.push(position);
        }
        self.batch.head = BlockHead {
            search: self.batch.head.search,
            first_id: self.next_id(),
            iteration: self.iteration,
            open,
            ..BlockHead::default()
        };
        self.batch.records.clear();
        self.batch.skipped.clear();
    }

    #[inline]
    pub fn push(&mut self, event: &Event) {
        match *event {
            Event::Enter { arrival, game, depth, window, stir } => {
                let id = self.next_id();
                let ply = self.path.len() as u8;
                let batch = &mut self.batch;
                if ply == 0 {
                    self.iteration = depth;
                }
                batch.head.check = check_after(batch.head.check, stir);
                batch.records.push(NodeRecord {
                    arrival,
                    game,
                    depth,
                    ply,
                    window,
                    end: None,
                    value: Value::DRAW,
                    empty_move: None,
                    skipped: 0..0,
                });
                self.path.push(Unfinished { id, arrival, window, first_skip: self.skipped.len() });
            }
            Event::Tree(_) => self.tree_roots.push(self.next_id()),
            Event::Skipped(skipped) => self.skipped.push(skipped),
            Event::Leave { value, end, empty_move } => self.leave(value, end, empty_move),
        }
    }

    #[inline]
    fn leave(&mut self, value: Value, end: End, empty_move: Option<Value>) {
        let Some(Unfinished { id, first_skip, .. }) = self.path.pop() else { return };
        let size = self.next_id() - id;
        let batch = &mut self.batch;
        let Some(index) = id.checked_sub(batch.head.first_id) else {
            // A block's head has no sets: it names each move.
            let mut skipped = Vec::new();
            for unnamed in self.skipped.drain(first_skip..) {
                unnamed.name(self.open[self.path.len()].board(), &mut skipped);
            }
            batch.head.late.push((id, Conclusion { value, end, empty_move, skipped, size }));
            return;
        };
        let record = &mut batch.records[index as usize];
        record.end = Some(end);
        record.value = value;
        record.empty_move = empty_move;
        if first_skip < self.skipped.len() {
            let start = batch.skipped.len() as u32;
            batch.skipped.extend(self.skipped.drain(first_skip..));
            record.skipped = start..batch.skipped.len() as u32;
        }
    }
}
