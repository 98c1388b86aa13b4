//! How far the search has got with a node's moves.

use arrayvec::ArrayVec;

use crate::rules::Move;
use crate::search::general::ordering::Picker;

#[derive(Default)]
pub struct Turn {
    pub picker: Picker,
    /// The depth that the moves are searched to, which may be less than was asked.
    pub depth: u8,
    pub improving: bool,
    /// How many moves have been handed out, pruned ones included.
    pub picked: u32,
    pub quiet_moves_searched: ArrayVec<Move, 32>,
}
