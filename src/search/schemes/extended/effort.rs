//! How many nodes each of the root's moves has cost. One that is hard to refute is probably good.

use rustc_hash::FxHashMap;

use crate::rules::Move;

#[derive(Default)]
pub struct Effort {
    nodes: FxHashMap<Move, u64>,
    /// How many moves this pass over the root has scouted.
    pub scouted: u32,
}

impl Effort {
    pub fn add(&mut self, mv: Move, nodes: u64) {
        *self.nodes.entry(mv).or_default() += nodes;
    }

    pub fn on(&self, mv: Move) -> u64 {
        self.nodes.get(&mv).copied().unwrap_or(0)
    }
}
