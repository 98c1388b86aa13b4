//! How many nodes a search spent, and where.

use std::collections::BTreeMap;
use std::io;

use rustc_hash::FxHashMap;

use super::searched::{DiffScope, Searched, is_play};
use crate::rules::Move;
use crate::search::record::Node;

#[derive(Default)]
pub struct Census {
    pub nodes: u64,
    /// The subtrees of the moves at the top, their tests included. A pass has no move.
    pub by_move: FxHashMap<Option<Move>, u64>,
    pub by_ply: BTreeMap<u8, u64>,
    pub by_depth: BTreeMap<u8, DepthCensus>,
}

/// The trees with one depth constant.
#[derive(Default)]
pub struct DepthCensus {
    pub nodes: u64,
    was_stopped: bool,
    /// By ply, the nodes that are in no test.
    played: Vec<u64>,
}

/// What a node hands down to its children.
#[derive(Clone, Copy)]
struct Inherited {
    /// None at the top.
    first_move: Option<Option<Move>>,
    is_play: bool,
}

impl Census {
    pub fn of(search: &Searched, scope: DiffScope) -> io::Result<Self> {
        let mut census = Self::default();
        search.walk(scope, u8::MAX, |node, above| Some(census.count(node, above)))?;
        Ok(census)
    }

    fn count(&mut self, node: &Node, above: Option<Inherited>) -> Inherited {
        let first_move = above.map(|above| above.first_move.unwrap_or(node.arrival.mv));
        let is_play = above.is_none_or(|above| above.is_play && is_play(node));
        self.nodes += 1;
        *self.by_ply.entry(node.ply).or_default() += 1;
        if let Some(mv) = first_move {
            *self.by_move.entry(mv).or_default() += 1;
        }
        let depth = self.by_depth.entry(node.iteration).or_default();
        let ply = usize::from(node.ply);
        depth.nodes += 1;
        depth.was_stopped |= node.value().is_none();
        depth.played.resize(depth.played.len().max(ply + 1), 0);
        depth.played[ply] += u64::from(is_play);
        Inherited { first_move, is_play }
    }

    /// The greatest depth that both finished, or else that both began.
    pub(super) fn common_depth(&self, other: &Self) -> Option<u8> {
        let mut finished = None;
        let mut begun = None;
        for (&depth, ours) in &self.by_depth {
            let Some(theirs) = other.by_depth.get(&depth) else { continue };
            begun = Some(depth);
            if !ours.was_stopped && !theirs.was_stopped {
                finished = Some(depth);
            }
        }
        finished.or(begun)
    }

    /// The deepest ply down to which a depth has no more than so many nodes. None if all fit.
    pub(super) fn deepest_ply_within(&self, depth: u8, most: u64) -> Option<u8> {
        let mut sum = 0;
        for (ply, nodes) in self.by_depth.get(&depth)?.played.iter().enumerate() {
            sum += nodes;
            if sum > most {
                return Some(ply.saturating_sub(1) as u8);
            }
        }
        None
    }
}
