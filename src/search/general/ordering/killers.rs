//! For each ply, the last two quiet moves to do well there.

use crate::rules::Move;
use crate::search::general::path::MAX_PLY;

#[derive(Clone)]
pub struct Killers([[Option<Move>; 2]; MAX_PLY + 1]);

impl Default for Killers {
    fn default() -> Self {
        Self([[None; 2]; MAX_PLY + 1])
    }
}

impl Killers {
    #[inline]
    pub fn add(&mut self, ply: usize, mv: Move) {
        let killers = &mut self.0[ply];
        if killers[0] != Some(mv) {
            *killers = [Some(mv), killers[0]];
        }
    }

    #[inline]
    pub fn clear(&mut self, ply: usize) {
        self.0[ply] = [None; 2];
    }

    #[inline]
    pub fn at(&self, ply: usize) -> [Option<Move>; 2] {
        self.0[ply]
    }
}
