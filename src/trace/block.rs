//! A run of nodes that can be read alone, in any format.

use crate::rules::{Move, Position};
use crate::search::record::{Conclusion, Node};
use crate::search::vocabulary::Purpose;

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

/// A node's position, with what only the way to it can tell. See [`Node`] for the fields.
#[derive(Clone, Copy)]
pub struct Reached {
    pub position: Position,
    pub plies_from_root: u8,
    pub has_clocks: bool,
}

impl Reached {
    /// A block records a root without its clocks. `in_game` is what the start of the search gives.
    pub fn root(recorded: Position, in_game: Option<&Position>) -> Self {
        match in_game {
            Some(&position) if position.chessbyte() == recorded.chessbyte() => {
                Self { position, plies_from_root: 0, has_clocks: true }
            }
            _ => Self { position: recorded, plies_from_root: 0, has_clocks: false },
        }
    }

    #[inline]
    pub fn child(&self, position: Position, purpose: Purpose) -> Self {
        let plies_from_root = self.plies_from_root + u8::from(!purpose.is_in_place());
        Self { position, plies_from_root, has_clocks: self.has_clocks }
    }

    /// Follows a block's open nodes down from the root. The block records neither their clocks
    /// nor their moves.
    pub fn along(open: &[Position], in_game: Option<&Position>) -> Result<Vec<Self>, DecodeError> {
        let mut path: Vec<Self> = Vec::with_capacity(open.len());
        for recorded in open {
            let reached = match path.last() {
                Some(parent) => parent.follow(recorded)?,
                None => Self::root(*recorded, in_game),
            };
            path.push(reached);
        }
        Ok(path)
    }

    /// The child that has the recorded position.
    pub fn follow(&self, recorded: &Position) -> Result<Self, DecodeError> {
        let mut position = self.position;
        if position.chessbyte() == recorded.chessbyte() {
            return Ok(*self);
        }
        if let Some(mv) = move_between(&position, recorded) {
            position = position.after(mv);
        }
        if position.turn() != recorded.turn() && !position.in_check() {
            position = position.after_pass();
        }
        if position.chessbyte() != recorded.chessbyte() {
            return Err("an open node does not follow from its parent");
        }
        Ok(Self { position, plies_from_root: self.plies_from_root + 1, ..*self })
    }
}

/// The move that puts the parent's men where the child has them.
pub fn move_between(parent: &Position, child: &Position) -> Option<Move> {
    let vacates = |mv: &Move| child.piece_at(mv.from()).is_none();
    parent.legal_moves().filter(vacates).find(|&mv| parent.after(mv).pieces().eq(child.pieces()))
}
