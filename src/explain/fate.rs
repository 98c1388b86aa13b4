//! What became of a move at a node.

use std::io;

use super::place::{Place, search_of};
use crate::rules::Move;
use crate::search::Finding;
use crate::search::inquiry::{Lack, Omission, Tests};
use crate::search::record::Node;
use crate::search::vocabulary::{End, Purpose};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Fate {
    /// No other move did better.
    Best(Finding),
    Worse {
        finding: Finding,
        is_reduced: bool,
        rival: Option<Finding>,
    },
    NotSearched(Omission),
}

impl Place<'_> {
    /// `tests` are the move's, if it is a node that selects.
    pub fn fate(&self, mv: Move, tests: Option<&Tests>) -> io::Result<Fate> {
        match search_of(self.children(), mv) {
            Some(child) => self.fate_of_searched(child),
            None => self.omission(mv, tests).map(Fate::NotSearched),
        }
    }

    fn fate_of_searched(&self, child: &Node) -> io::Result<Fate> {
        let Some(finding) = self.finding(child)? else {
            return Ok(Fate::NotSearched(Omission::Unknown(Lack::Nodes)));
        };
        let rival = match self.best_child() {
            Some(best) if best.id == child.id => return Ok(Fate::Best(finding)),
            Some(best) => self.finding(best)?,
            None => None,
        };
        Ok(Fate::Worse { finding, is_reduced: child.purpose() == Purpose::Reduced, rival })
    }

    fn omission(&self, mv: Move, tests: Option<&Tests>) -> io::Result<Omission> {
        if !self.is_whole() {
            return Ok(Omission::Unknown(Lack::Nodes));
        }
        let node = self.node();
        if let Some(end @ (End::Draw | End::LineLimit)) = node.end() {
            return Ok(Omission::Ended(end));
        }
        let Some(inquiry) = self.inquiry() else {
            return Ok(node
                .skip_of(mv)
                .map_or(Omission::Unknown(Lack::Settings), Omission::Skipped));
        };
        match inquiry.settings.scheme.rules().why_not_searched(inquiry, mv, tests) {
            Omission::OtherTree(None) if node.depth > 0 => self.look_in_other_trees(mv),
            omission => Ok(omission),
        }
    }

    /// Looks for a search of a root's move in the other trees of this depth.
    fn look_in_other_trees(&self, mv: Move) -> io::Result<Omission> {
        let node = self.node();
        for root in self.tree.roots(node.search)?.iter().rev() {
            if root.depth == node.depth
                && let Some(child) = search_of(&self.tree.children(root)?, mv)
            {
                return Ok(Omission::OtherTree(Some(child.id)));
            }
        }
        if node.end() == Some(End::Stopped) {
            return Ok(Omission::Ended(End::Stopped));
        }
        Ok(Omission::OtherTree(None))
    }
}
