//! A block's head: where it stands in the tree. The heads alone are an index of the file.

use crate::eval::Value;
use crate::rules::{Chessbyte, Position};
use crate::search::record::Conclusion;
use crate::search::{MAX_PLY, Window};
use crate::trace::block::{DecodeError, LateOutcomes, Outline};
use crate::trace::format::bytes::{ByteReader, ByteWriter, legal_move, legal_position, variant};

/// The most nodes that a reader takes in one block.
pub const MAX_NODES: u64 = 1 << 16;
/// The most bytes of streams, packed or not.
pub const MAX_STREAM_BYTES: usize = 16 << 20;

/// In the byte that gives a late outcome's end.
const HAS_EMPTY_MOVE: u8 = 0x10;

/// A node that has been entered and not left.
#[derive(Clone, Copy)]
pub struct OpenNode {
    pub id: u64,
    pub chessbyte: Chessbyte,
    pub window: Window,
}

#[derive(Default)]
pub struct BlockHead {
    pub search: u64,
    pub first_id: u64,
    pub count: u64,
    /// The depth constant of the tree that is open.
    pub iteration: u8,
    pub shallowest: u8,
    pub open: Vec<OpenNode>,
    /// The open nodes that are left in the block, deepest first.
    pub late: LateOutcomes,
    /// A hash of the chessbytes that the search held, against which a reader checks its own.
    pub check: u64,
    /// The length and CRC-32 of the streams that follow.
    pub length: u64,
    pub checksum: u32,
}

/// [`BlockHead::check`], with the stir of one more node's chessbyte taken in.
#[inline]
pub const fn check_after(check: u64, stir: u64) -> u64 {
    check.rotate_left(7).wrapping_add(stir)
}

impl BlockHead {
    pub fn outline(&self) -> Outline {
        let &Self { search, first_id, count, shallowest, .. } = self;
        Outline {
            search,
            first_id,
            count,
            shallowest,
            open: self.open.iter().map(|open| open.id).collect(),
        }
    }

    pub fn positions(&self) -> Result<Vec<Position>, DecodeError> {
        self.open.iter().map(|open| legal_position(open.chessbyte)).collect()
    }

    pub fn write(&self) -> Vec<u8> {
        let mut out = ByteWriter::default();
        out.number(self.search);
        out.number(self.first_id);
        out.number(self.count);
        out.0.extend([
            self.iteration,
            self.shallowest,
            self.open.len() as u8,
            self.late.len() as u8,
        ]);
        for open in &self.open {
            out.number(self.first_id - open.id);
            out.chessbyte(&open.chessbyte);
            out.window(open.window, Value::DRAW);
        }
        for (_, outcome) in &self.late {
            write_outcome(&mut out, outcome);
        }
        out.0.extend(self.check.to_le_bytes());
        out.number(self.length);
        out.0.extend(self.checksum.to_le_bytes());
        out.0
    }

    pub fn read(contents: &[u8]) -> Result<Self, DecodeError> {
        const IMPOSSIBLE: DecodeError = "its place in the tree is impossible";
        let mut bytes = ByteReader(contents);
        let search = bytes.number()?;
        let first_id = bytes.number()?;
        let count = bytes.number()?;
        let [iteration, shallowest, open_count, late_count] = bytes.array()?;
        let mut head = Self { search, first_id, count, iteration, shallowest, ..Self::default() };
        for _ in 0..open_count {
            let distance = bytes.number()?;
            if distance == 0 || distance > first_id {
                return Err(IMPOSSIBLE);
            }
            let chessbyte = bytes.chessbyte()?;
            let window = bytes.window(Value::DRAW)?;
            head.open.push(OpenNode { id: first_id - distance, chessbyte, window });
        }
        for open in head.open.iter().rev().take(late_count.into()) {
            let outcome = read_outcome(&mut bytes, open.chessbyte)?;
            if !(first_id..=first_id + count).contains(&(open.id + outcome.size)) {
                return Err(IMPOSSIBLE);
            }
            head.late.push((open.id, outcome));
        }
        head.check = u64::from_le_bytes(bytes.array()?);
        head.length = bytes.number()?;
        head.checksum = u32::from_le_bytes(bytes.array()?);
        let is_possible = count <= MAX_NODES
            && head.length <= MAX_STREAM_BYTES as u64
            && late_count <= open_count
            && head.open.len() <= MAX_PLY + 1
            && head.open.is_sorted_by(|parent, child| parent.id < child.id);
        if is_possible { Ok(head) } else { Err(IMPOSSIBLE) }
    }
}

fn write_outcome(out: &mut ByteWriter, outcome: &Conclusion) {
    let flag = if outcome.empty_move.is_some() { HAS_EMPTY_MOVE } else { 0 };
    out.number(outcome.size);
    out.0.push(outcome.end as u8 | flag);
    out.value(outcome.value, Value::DRAW);
    if let Some(empty_move) = outcome.empty_move {
        out.value(empty_move, Value::DRAW);
    }
    out.number(outcome.skipped.len() as u64);
    for &(mv, reason) in &outcome.skipped {
        out.0.extend(mv.bits().to_le_bytes());
        out.0.push(reason as u8);
    }
}

/// Reads the outcome of the open node that has this chessbyte.
fn read_outcome(bytes: &mut ByteReader, chessbyte: Chessbyte) -> Result<Conclusion, DecodeError> {
    let size = bytes.number()?;
    let flags = bytes.byte()?;
    let value = bytes.value(Value::DRAW)?;
    let empty_move =
        if flags & HAS_EMPTY_MOVE == 0 { None } else { Some(bytes.value(Value::DRAW)?) };
    let mut skipped = Vec::new();
    for _ in 0..bytes.number()? {
        let bits = u16::from_le_bytes(bytes.array()?);
        let reason = variant(bytes.byte()?.into())?;
        let moves = legal_position(chessbyte)?.board().moves();
        skipped.push((legal_move(bits, &moves)?, reason));
    }
    let end = variant((flags & 15).into())?;
    Ok(Conclusion { value, end, empty_move, skipped, size })
}
