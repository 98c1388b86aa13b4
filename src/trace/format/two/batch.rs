//! The search's events, gathered into a block's worth of plain records.

use std::ops::Range;

use super::head::{Head, Open, check_after};
use crate::eval::Value;
use crate::rules::{Chessbyte, Move};
use crate::search::record::Conclusion;
use crate::search::vocabulary::{Arrival, End, GameKind, Skip};
use crate::search::{Event, Window};

pub struct Record {
    pub arrival: Arrival,
    pub game: GameKind,
    pub depth: u8,
    pub ply: u8,
    pub window: Window,
    /// None if it is left in a later block. Then the rest means nothing.
    pub end: Option<End>,
    pub value: Value,
    pub empty_move: Option<Value>,
    /// In [`Batch::skipped`].
    pub skipped: Range<u32>,
}

#[derive(Default)]
pub struct Batch {
    pub head: Head,
    pub records: Vec<Record>,
    /// The chessbytes of the records at ply 0.
    pub roots: Vec<Chessbyte>,
    pub skipped: Vec<(Move, Skip)>,
}

#[derive(Default)]
pub struct Batcher {
    pub batch: Batch,
    /// The nodes that have been entered and not left, and where the skipped moves of each begin.
    path: Vec<(Open, usize)>,
    skipped: Vec<(Move, Skip)>,
    /// The depth constant of the tree that is open.
    iteration: u8,
}

impl Batcher {
    /// Begins a search in the room of an old batch.
    pub fn new(search: u64, first_id: u64, room: Batch) -> Self {
        let mut batcher = Self::default();
        (batcher.batch.head.search, batcher.batch.head.first_id) = (search, first_id);
        batcher.take(room);
        batcher
    }

    pub fn next_id(&self) -> u64 {
        self.batch.head.first_id + self.batch.records.len() as u64
    }

    /// Ends the batch, and begins the next in the room of an old one.
    pub fn take(&mut self, mut next: Batch) -> Batch {
        let open = self.path.iter().map(|&(open, _)| open).collect();
        let (search, first_id, iteration) =
            (self.batch.head.search, self.next_id(), self.iteration);
        next.head = Head { search, first_id, iteration, open, ..Head::default() };
        next.records.clear();
        next.roots.clear();
        next.skipped.clear();
        std::mem::replace(&mut self.batch, next)
    }

    #[inline]
    pub fn push(&mut self, event: &Event) {
        match *event {
            Event::Enter { arrival, game, depth, window, chessbyte } => {
                let (id, ply, batch) = (self.next_id(), self.path.len() as u8, &mut self.batch);
                if ply == 0 {
                    self.iteration = depth;
                    batch.roots.push(chessbyte);
                }
                batch.head.check = check_after(batch.head.check, &chessbyte);
                let (end, value, empty_move, skipped) = (None, Value::DRAW, None, 0..0);
                batch.records.push(Record {
                    arrival,
                    game,
                    depth,
                    ply,
                    window,
                    end,
                    value,
                    empty_move,
                    skipped,
                });
                self.path.push((Open { id, chessbyte, window }, self.skipped.len()));
            }
            Event::Skipped { mv, reason } => self.skipped.push((mv, reason)),
            Event::Leave { value, end, empty_move } => {
                let Some((Open { id, .. }, first_skip)) = self.path.pop() else { return };
                let (size, batch) = (self.next_id() - id, &mut self.batch);
                let Some(index) = id.checked_sub(batch.head.first_id) else {
                    let skipped = self.skipped.split_off(first_skip);
                    return batch
                        .head
                        .late
                        .push((id, Conclusion { value, end, empty_move, skipped, size }));
                };
                let record = &mut batch.records[index as usize];
                (record.end, record.value, record.empty_move) = (Some(end), value, empty_move);
                if first_skip < self.skipped.len() {
                    let start = batch.skipped.len() as u32;
                    batch.skipped.extend(self.skipped.drain(first_skip..));
                    record.skipped = start..batch.skipped.len() as u32;
                }
            }
        }
    }
}
