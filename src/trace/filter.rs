//! Choosing some of a trace's nodes.

use std::str::FromStr;

use super::block::Block;
use super::index::{Index, IndexedBlock};
use crate::rules::{Chessbyte, Position};
use crate::search::record::Node;

/// A range of plies, written `3`, `2-4`, `2-` or `..4`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Plies {
    pub least: u8,
    pub most: u8,
}

impl Default for Plies {
    fn default() -> Self {
        Self { least: 0, most: u8::MAX }
    }
}

impl FromStr for Plies {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (least, most) =
            text.split_once("..").or_else(|| text.split_once('-')).unwrap_or((text, text));
        let end = |text: &str, open| {
            if text.is_empty() { Some(open) } else { text.trim_start_matches('=').parse().ok() }
        };
        let plies = end(least, 0).zip(end(most, u8::MAX)).filter(|(least, most)| least <= most);
        plies
            .map(|(least, most)| Self { least, most })
            .ok_or("expected a ply such as 3, or a range such as 0-2")
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Filter {
    pub search: Option<u64>,
    pub plies: Plies,
    pub subtree: Option<u64>,
    pub chessbyte: Option<Chessbyte>,
}

/// A node of a block, as a filter sees it.
#[derive(Clone, Copy)]
pub struct Seen<'b> {
    pub node: &'b Node,
    pub is_admitted: bool,
    /// None at a root.
    pub parent: Option<&'b Position>,
    pub is_parent_admitted: bool,
}

impl Filter {
    /// The blocks that may have a node for it.
    pub(crate) fn entries<'i>(
        &self,
        index: &'i Index,
    ) -> impl Iterator<Item = &'i IndexedBlock> + use<'i> {
        let Self { search, plies, subtree, .. } = *self;
        subtree.map_or(&index.entries[..], |id| index.subtree(id)).iter().filter(move |entry| {
            entry.outline.shallowest <= plies.most
                && search.is_none_or(|it| it == entry.outline.search)
        })
    }

    /// Every node of a block, in order.
    pub(crate) fn view<'b>(&self, block: &'b Block) -> impl Iterator<Item = Seen<'b>> + use<'b> {
        let (filter, search) = (*self, block.outline.search);
        // By ply: the position, whether it is in the subtree, and whether it is admitted.
        let mut path: Vec<(&Position, bool, bool)> = Vec::new();
        let mut enter = move |id, ply: usize, position: &'b Position| {
            path.truncate(ply);
            let parent = path.last().copied();
            let is_inside =
                filter.subtree.is_none_or(|root| root == id) || parent.is_some_and(|it| it.1);
            let is_admitted = is_inside
                && filter.search.is_none_or(|wanted| wanted == search)
                && (filter.plies.least..=filter.plies.most).contains(&(ply as u8))
                && filter
                    .chessbyte
                    .is_none_or(|it| it == position.chessbyte() || it == position.key());
            path.push((position, is_inside, is_admitted));
            (is_admitted, parent.map(|it| it.0), parent.is_some_and(|it| it.2))
        };
        for (ply, (&id, position)) in block.outline.open.iter().zip(&block.open).enumerate() {
            enter(id, ply, position);
        }
        block.nodes.iter().map(move |node| {
            let (is_admitted, parent, is_parent_admitted) =
                enter(node.id, node.ply.into(), &node.position);
            Seen { node, is_admitted, parent, is_parent_admitted }
        })
    }

    pub(crate) fn admitted<'b>(
        &self,
        block: &'b Block,
    ) -> impl Iterator<Item = Seen<'b>> + use<'b> {
        self.view(block).filter(|seen| seen.is_admitted)
    }
}
