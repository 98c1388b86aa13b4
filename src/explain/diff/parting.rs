//! The first moment at which two searches do different things.

use std::io;

use super::searched::Searched;
use crate::rules::Move;
use crate::search::record::Node;
use crate::search::vocabulary::Purpose;

pub struct Parting {
    /// From the root to the node at which both stand. None is a pass.
    pub line: Vec<Option<Move>>,
    pub acts: [Act; 2],
}

/// What a search does next.
pub enum Act {
    /// A child, or a new root.
    Enters(Node),
    Leaves(Node),
    Ends,
}

impl Parting {
    pub fn of(searches: [&Searched; 2]) -> io::Result<Option<Self>> {
        let mut nodes = searches.map(Searched::nodes);
        // The nodes that both searches have entered and not yet left, from the root down.
        let mut open: Vec<[Node; 2]> = Vec::new();
        let entry = |node: &Node| (node.ply, node.arrival, node.game, node.depth, node.window);
        let exit = |node: &Node| (node.value(), node.end());
        loop {
            let next = [nodes[0].next().transpose()?, nodes[1].next().transpose()?];
            let ply = next.iter().flatten().map(|node| usize::from(node.ply)).max().unwrap_or(0);
            while open.len() > ply
                && let Some([first, second]) = open.last()
            {
                if exit(first) != exit(second) {
                    return Ok(Some(Self::at(&open, [None, None])));
                }
                open.pop();
            }
            match next {
                [None, None] => return Ok(None),
                [Some(first), Some(second)] if entry(&first) == entry(&second) => {
                    open.push([first, second])
                }
                next => return Ok(Some(Self::at(&open, next))),
            }
        }
    }

    fn at(open: &[[Node; 2]], mut next: [Option<Node>; 2]) -> Self {
        let mut line = Vec::new();
        for [node, _] in open {
            if let Some(mv) = node.last_move() {
                line.push(Some(mv));
            }
            if matches!(node.purpose(), Purpose::NullMove | Purpose::ActivityTest) {
                line.push(None);
            }
        }
        let act = |side: usize| match (next[side].take(), open.last()) {
            (Some(node), _) if usize::from(node.ply) >= open.len() => Act::Enters(node),
            (_, Some(nodes)) => Act::Leaves(nodes[side].clone()),
            _ => Act::Ends,
        };
        Self { line, acts: std::array::from_fn(act) }
    }
}
