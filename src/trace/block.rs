//! A run of nodes that can be read alone, in either format.

use crate::rules::Position;
use crate::search::record::{Conclusion, Node};

/// Why bytes that passed their checksum still cannot be read.
pub type DecodeError = &'static str;

/// What a reader needs of a block to find its way without the nodes.
#[derive(Debug, Clone, Default)]
pub struct Outline {
    pub search: u64,
    pub first_id: u64,
    pub count: u64,
    /// The least ply of the nodes entered in the block.
    pub shallowest: u8,
    /// The nodes that are open when the block begins, root first.
    pub open: Vec<u64>,
}

impl Outline {
    pub const fn end_id(&self) -> u64 {
        self.first_id + self.count
    }
}

pub struct Block {
    pub outline: Outline,
    /// The positions of the open nodes.
    pub open: Vec<Position>,
    /// The nodes entered in the block, in order. The deepest may have been left out on request.
    pub nodes: Vec<Node>,
}

/// The outcomes, by id, of the open nodes that a block leaves.
pub type LateOutcomes = Vec<(u64, Conclusion)>;

impl Block {
    /// Whether the node's whole subtree lies in this block.
    pub fn holds_all_of(&self, node: &Node) -> bool {
        node.outcome.as_ref().is_some_and(|outcome| node.id + outcome.size <= self.outline.end_id())
    }

    /// Whether the node's parent was entered in an earlier block.
    pub fn lacks_parent_of(&self, node: &Node) -> bool {
        node.parent.is_some_and(|parent| parent < self.outline.first_id)
    }
}
