//! The search's events, gathered into a block's worth of plain records.

use std::ops::Range;

use super::head::{BlockHead, OpenNode, check_after};
use crate::eval::Value;
use crate::rules::{Chessbyte, Move};
use crate::search::record::Conclusion;
use crate::search::vocabulary::{Arrival, End, GameKind, Skip};
use crate::search::{Event, Window};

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

#[derive(Default)]
pub struct RecordBatch {
    pub head: BlockHead,
    pub records: Vec<NodeRecord>,
    /// The chessbytes of the records at ply 0.
    pub roots: Vec<Chessbyte>,
    pub skipped: Vec<(Move, Skip)>,
}

#[derive(Default)]
pub struct Batcher {
    pub batch: RecordBatch,
    /// The nodes that have been entered and not left, and where the skipped moves of each begin.
    path: Vec<(OpenNode, usize)>,
    /// The moves that those nodes have skipped so far.
    skipped: Vec<(Move, Skip)>,
    /// The depth constant of the tree that is open.
    iteration: u8,
    /// By the number of each tree: the id of its root.
    pub tree_roots: Vec<u64>,
}

impl Batcher {
    /// Begins a search, in the buffers of an old batch.
    pub fn new(search: u64, first_id: u64, old: RecordBatch) -> Self {
        let mut batcher = Self::default();
        batcher.batch.head.search = search;
        batcher.batch.head.first_id = first_id;
        batcher.take(old);
        batcher
    }

    pub fn next_id(&self) -> u64 {
        self.batch.head.first_id + self.batch.records.len() as u64
    }

    /// Ends the batch, and begins the next in the buffers of an old one.
    pub fn take(&mut self, mut next: RecordBatch) -> RecordBatch {
        next.head = BlockHead {
            search: self.batch.head.search,
            first_id: self.next_id(),
            iteration: self.iteration,
            open: self.path.iter().map(|&(open, _)| open).collect(),
            ..BlockHead::default()
        };
        next.records.clear();
        next.roots.clear();
        next.skipped.clear();
        std::mem::replace(&mut self.batch, next)
    }

    #[inline]
    pub fn push(&mut self, event: &Event) {
        match *event {
            Event::Enter { arrival, game, depth, window, chessbyte } => {
                let id = self.next_id();
                let ply = self.path.len() as u8;
                let batch = &mut self.batch;
                if ply == 0 {
                    self.iteration = depth;
                    batch.roots.push(chessbyte);
                }
                batch.head.check = check_after(batch.head.check, &chessbyte);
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
                self.path.push((OpenNode { id, chessbyte, window }, self.skipped.len()));
            }
            Event::Tree(_) => self.tree_roots.push(self.next_id()),
            Event::Skipped { mv, reason } => self.skipped.push((mv, reason)),
            Event::Leave { value, end, empty_move } => {
                let Some((OpenNode { id, .. }, first_skip)) = self.path.pop() else { return };
                let size = self.next_id() - id;
                let batch = &mut self.batch;
                let Some(index) = id.checked_sub(batch.head.first_id) else {
                    let skipped = self.skipped.split_off(first_skip);
                    let outcome = Conclusion { value, end, empty_move, skipped, size };
                    batch.head.late.push((id, outcome));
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
    }
}
