//! Choosing some of a trace's nodes.

use std::str::FromStr;

use super::node::Node;
use crate::rules::Chessbyte;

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

/// Must see every node of the trace, in order.
#[derive(Debug, Clone, Default)]
pub struct Filter {
    pub search: Option<u64>,
    pub plies: Plies,
    pub subtree: Option<u64>,
    pub chessbyte: Option<Chessbyte>,
    /// The ids from the subtree's root down to the last node seen in it.
    pub path: Vec<u64>,
}

impl Filter {
    pub fn admits(&mut self, node: &Node) -> bool {
        self.is_in_subtree(node)
            && self.search.is_none_or(|search| search == node.search)
            && (self.plies.least..=self.plies.most).contains(&node.ply)
            && self.chessbyte.is_none_or(|wanted| {
                wanted == node.position.chessbyte() || wanted == node.position.key()
            })
    }

    fn is_in_subtree(&mut self, node: &Node) -> bool {
        let Some(root) = self.subtree else { return true };
        while self.path.pop_if(|open| Some(*open) != node.parent).is_some() {}
        if node.id == root || !self.path.is_empty() {
            self.path.push(node.id);
        }
        !self.path.is_empty()
    }
}
