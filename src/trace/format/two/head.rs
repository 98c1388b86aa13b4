//! A block's head: where it stands in the tree. The heads alone are an index of the file.

use crate::eval::Value;
use crate::rules::{Chessbyte, Move, Position};
use crate::search::record::Conclusion;
use crate::search::{MAX_PLY, Window};
use crate::support::slots::Key;
use crate::trace::block::{Fault, LateOutcomes, Outline};
use crate::trace::format::bytes::{Bytes, Out, legal_position, variant};

/// The most nodes that a reader takes in one block.
pub const MAX_NODES: u64 = 1 << 16;
/// The most bytes of streams, packed or not.
pub const MAX_STREAM_BYTES: usize = 16 << 20;

/// A node that has been entered and not left.
#[derive(Clone, Copy)]
pub struct Open {
    pub id: u64,
    pub chessbyte: Chessbyte,
    pub window: Window,
}

#[derive(Default)]
pub struct Head {
    pub search: u64,
    pub first_id: u64,
    pub count: u64,
    /// The depth constant of the tree that is open.
    pub iteration: u8,
    pub shallowest: u8,
    pub open: Vec<Open>,
    /// The open nodes that are left in the block, deepest first.
    pub late: LateOutcomes,
    /// Of the chessbytes that the search held, against which a reader checks its own.
    pub check: u64,
    /// The length and CRC-32 of the streams that follow.
    pub length: u64,
    pub checksum: u32,
}

#[inline]
pub fn check_after(check: u64, chessbyte: &Chessbyte) -> u64 {
    check.rotate_left(7).wrapping_add(chessbyte.stir())
}

impl Head {
    pub fn outline(&self) -> Outline {
        let &Self { search, first_id, count, shallowest, .. } = self;
        Outline {
            search,
            first_id,
            count,
            shallowest,
            open: self.open.iter().map(|it| it.id).collect(),
        }
    }

    pub fn positions(&self) -> Result<Vec<Position>, Fault> {
        self.open.iter().map(|open| legal_position(open.chessbyte)).collect()
    }

    pub fn write(&self) -> Vec<u8> {
        let mut out = Out::default();
        [self.search, self.first_id, self.count].into_iter().for_each(|number| out.number(number));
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
        for (_, Conclusion { value, end, empty_move, skipped, size }) in &self.late {
            out.number(*size);
            out.0.push(*end as u8 | u8::from(empty_move.is_some()) << 4);
            [*value].iter().chain(empty_move).for_each(|&value| out.value(value, Value::DRAW));
            out.number(skipped.len() as u64);
            for &(mv, reason) in skipped {
                out.0.extend(mv.bits().to_le_bytes().into_iter().chain([reason as u8]));
            }
        }
        out.0.extend(self.check.to_le_bytes());
        out.number(self.length);
        out.0.extend(self.checksum.to_le_bytes());
        out.0
    }

    pub fn read(contents: &[u8]) -> Result<Self, Fault> {
        const IMPOSSIBLE: Fault = "its place in the tree is impossible";
        let mut bytes = Bytes(contents);
        let (search, first_id, count) = (bytes.number()?, bytes.number()?, bytes.number()?);
        let [iteration, shallowest, open_count, late_count] = bytes.array()?;
        let mut head = Self { search, first_id, count, iteration, shallowest, ..Self::default() };
        for _ in 0..open_count {
            let id = first_id
                .checked_sub(bytes.number()?)
                .filter(|&id| id < first_id)
                .ok_or(IMPOSSIBLE)?;
            head.open.push(Open {
                id,
                chessbyte: bytes.chessbyte()?,
                window: bytes.window(Value::DRAW)?,
            });
        }
        for open in head.open.iter().rev().take(late_count.into()) {
            let (size, flags, value) = (bytes.number()?, bytes.byte()?, bytes.value(Value::DRAW)?);
            let empty_move = (flags & 0x10 != 0).then(|| bytes.value(Value::DRAW)).transpose()?;
            let mut skipped = Vec::new();
            for _ in 0..bytes.number()? {
                let (bits, reason) =
                    (u16::from_le_bytes(bytes.array()?), variant(bytes.byte()?.into())?);
                let moves = legal_position(open.chessbyte)?.board().moves();
                skipped.push((
                    Move::from_bits(bits)
                        .filter(|mv| moves.contains(mv))
                        .ok_or("a move is not legal")?,
                    reason,
                ));
            }
            if !(first_id..=first_id + count).contains(&(open.id + size)) {
                return Err(IMPOSSIBLE);
            }
            head.late.push((
                open.id,
                Conclusion { value, end: variant((flags & 15).into())?, empty_move, skipped, size },
            ));
        }
        (head.check, head.length) = (u64::from_le_bytes(bytes.array()?), bytes.number()?);
        head.checksum = u32::from_le_bytes(bytes.array()?);
        let is_possible = count <= MAX_NODES
            && head.length <= MAX_STREAM_BYTES as u64
            && late_count <= open_count
            && head.open.len() <= MAX_PLY + 1
            && head.open.is_sorted_by(|parent, child| parent.id < child.id);
        is_possible.then_some(head).ok_or(IMPOSSIBLE)
    }
}
