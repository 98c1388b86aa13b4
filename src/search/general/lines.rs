//! The best line found from each ply.

use arrayvec::ArrayVec;

use super::path::MAX_PLY;
use crate::rules::Move;

pub struct BestLines(Box<[ArrayVec<Move, MAX_PLY>]>);

impl Default for BestLines {
    fn default() -> Self {
        Self(vec![ArrayVec::new(); MAX_PLY + 1].into())
    }
}

impl BestLines {
    #[inline]
    pub fn clear(&mut self, ply: usize) {
        self.0[ply].clear();
    }

    /// Makes the line at `ply` this move, followed by the line of the node it led to.
    pub fn adopt(&mut self, ply: usize, mv: Move) {
        if let [line, rest, ..] = &mut self.0[ply..] {
            line.clear();
            line.push(mv);
            line.extend(rest.iter().copied());
        }
    }

    pub fn from(&self, ply: usize) -> &[Move] {
        &self.0[ply]
    }
}
