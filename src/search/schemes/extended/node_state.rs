//! How far the search has got with a node's moves.

use arrayvec::ArrayVec;

use super::extension::Extension;
use super::history::Context;
use super::stored::Known;
use super::threats::Threats;
use crate::rules::Move;
use crate::search::general::ordering::{Checks, Picker};

#[derive(Default)]
pub struct NodeState {
    pub picker: Picker,
    pub suggested: Option<Move>,
    /// For the first move.
    pub extension: Extension,
    pub known: Known,
    /// What like positions have added to the static value, in centipawns.
    pub correction: i32,
    /// Whether an earlier search, of whatever depth, found the node no better than its lower bound.
    pub has_failed: bool,
    pub threats: Threats,
    pub checks: Checks,
    pub context: Context,
    /// The depth that the node's value stands for, which may be less than was asked.
    pub full_depth: u8,
    /// The depth that the moves are being searched to: less still while they verify a pass.
    pub depth: u8,
    /// Whether the mover stands better than at its last move or, once it must move, above the bound.
    pub improving: bool,
    /// How many moves have been handed out, pruned ones included.
    pub picked: u32,
    pub quiet_moves_searched: ArrayVec<Move, 32>,
    pub captures_searched: ArrayVec<Move, 16>,
}

impl NodeState {
    #[inline]
    pub fn begin(&mut self, depth: u8, suggested: Option<Move>) {
        (self.full_depth, self.depth, self.suggested) = (depth, depth, suggested);
        self.picker.suggest(suggested);
    }

    /// If no move has done as well as the pass, all are tried again at the full depth.
    #[inline]
    pub fn begin_again(&mut self) -> Option<()> {
        (self.depth < self.full_depth).then(|| {
            (self.picker, self.picked) = Default::default();
            self.quiet_moves_searched.clear();
            self.captures_searched.clear();
            self.begin(self.full_depth, self.suggested);
        })
    }
}
