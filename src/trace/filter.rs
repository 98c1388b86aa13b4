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
        match (parse_ply(least, 0), parse_ply(most, u8::MAX)) {
            (Some(least), Some(most)) if least <= most => Ok(Self { least, most }),
            _ => Err("expected a ply such as 3, or a range such as 0-2"),
        }
    }
}

/// One end of a range. An end that is left out is `default`.
fn parse_ply(text: &str, default: u8) -> Option<u8> {
    if text.is_empty() { Some(default) } else { text.trim_start_matches('=').parse().ok() }
}

/// A filter admits the nodes that meet all its conditions.
#[derive(Debug, Clone, Copy, Default)]
pub struct Filter {
    pub search: Option<u64>,
    pub plies: Plies,
    /// The id of the subtree's root.
    pub subtree: Option<u64>,
    pub chessbyte: Option<Chessbyte>,
}

/// A node of a block, and whether a filter admits it and its parent.
#[derive(Clone, Copy)]
pub struct FilteredNode<'b> {
    pub node: &'b Node,
    pub is_admitted: bool,
    /// None at a root.
    pub parent: Option<&'b Position>,
    pub is_parent_admitted: bool,
}

impl Filter {
    /// The blocks that may have a node that the filter admits.
    pub(crate) fn entries<'i>(
        &self,
        index: &'i Index,
    ) -> impl Iterator<Item = &'i IndexedBlock> + use<'i> {
        let Self { search, plies, subtree, .. } = *self;
        let entries = match subtree {
            Some(id) => index.subtree(id),
            None => &index.entries,
        };
        entries.iter().filter(move |entry| {
            entry.outline.shallowest <= plies.most
                && search.is_none_or(|wanted| wanted == entry.outline.search)
        })
    }

    /// Whether the filter admits every node of its [`entries`](Self::entries).
    pub(crate) fn admits_whole_blocks(&self) -> bool {
        self.plies == Plies::default() && self.subtree.is_none() && self.chessbyte.is_none()
    }

    /// Every node of a block, in order, whether it is admitted or not.
    pub(crate) fn view<'b>(
        &self,
        block: &'b Block,
    ) -> impl Iterator<Item = FilteredNode<'b>> + use<'b> {
        let mut path =
            FilteredPath { filter: *self, search: block.outline.search, nodes: Vec::new() };
        for (&id, position) in block.outline.open.iter().zip(&block.open) {
            path.push(id, path.nodes.len() as u8, position);
        }
        block.nodes.iter().map(move |node| path.enter(node))
    }

    pub(crate) fn admitted<'b>(
        &self,
        block: &'b Block,
    ) -> impl Iterator<Item = FilteredNode<'b>> + use<'b> {
        self.view(block).filter(|filtered| filtered.is_admitted)
    }
}

/// What a filter made of each node from the root to the one last entered.
struct FilteredPath<'b> {
    filter: Filter,
    search: u64,
    nodes: Vec<FilteredAncestor<'b>>,
}

#[derive(Clone, Copy)]
struct FilteredAncestor<'b> {
    position: &'b Position,
    is_in_subtree: bool,
    is_admitted: bool,
}

impl<'b> FilteredPath<'b> {
    #[inline]
    fn enter(&mut self, node: &'b Node) -> FilteredNode<'b> {
        self.nodes.truncate(node.ply.into());
        let parent = self.nodes.last().copied();
        let child = self.push(node.id, node.ply, &node.position);
        FilteredNode {
            node,
            is_admitted: child.is_admitted,
            parent: parent.map(|parent| parent.position),
            is_parent_admitted: parent.is_some_and(|parent| parent.is_admitted),
        }
    }

    /// Adds a child of the last node, and returns what the filter made of it.
    #[inline]
    fn push(&mut self, id: u64, ply: u8, position: &'b Position) -> FilteredAncestor<'b> {
        let Filter { search, plies, subtree, chessbyte } = &self.filter;
        let is_in_subtree = subtree.is_none_or(|root| root == id)
            || self.nodes.last().is_some_and(|parent| parent.is_in_subtree);
        let is_admitted = is_in_subtree
            && search.is_none_or(|wanted| wanted == self.search)
            && (plies.least..=plies.most).contains(&ply)
            && chessbyte
                .is_none_or(|wanted| wanted == position.chessbyte() || wanted == position.key());
        let child = FilteredAncestor { position, is_in_subtree, is_admitted };
        self.nodes.push(child);
        child
    }
}
