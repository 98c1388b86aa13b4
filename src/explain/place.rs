//! A node with all that is known around it.

use std::io;

use super::setting::Setting;
use super::tree::Tree;
use crate::rules::{Move, Position};
use crate::search::inquiry::{Inquiry, Surroundings, Tests};
use crate::search::record::Node;
use crate::search::vocabulary::End;
use crate::search::{Bound, Finding, MAX_PLY, Scheme, Worth};

pub struct Place<'a> {
    pub tree: &'a Tree<'a>,
    pub setting: Option<&'a Setting>,
    around: Surroundings<'a>,
    pub earlier_search: Option<u64>,
}

/// Of these siblings, the search of a move that counted.
pub fn search_of(children: &[Node], mv: Move) -> Option<&Node> {
    children.iter().rfind(|child| child.arrival.mv == Some(mv) && child.offer().is_some())
}

/// What a search of a move showed it to be worth to its mover.
pub fn worth_of(child: &Node) -> Option<Worth> {
    child.offer().and(child.worth()).map(|worth| -worth)
}

/// The move that did best, unless none rose above the lower bound. Of equal ones it is `chosen`.
pub fn best_of(children: &[Node], chosen: Option<Move>) -> Option<&Node> {
    let risen = children.iter().filter(|child| {
        // A mate or a draw has its exact worth even where it falls short of the bound.
        child.offer().and(child.value()).is_some_and(|value| value < child.window.beta)
            && child
                .arrival
                .mv
                .and_then(|mv| search_of(children, mv))
                .is_some_and(|it| it.id == child.id)
    });
    risen.max_by_key(|child| (worth_of(child).map(|it| it.value), child.arrival.mv == chosen))
}

impl<'a> Place<'a> {
    /// `path` leads from a root to the node.
    pub fn new(tree: &'a Tree, setting: Option<&'a Setting>, path: &'a [Node]) -> io::Result<Self> {
        let node = &path[path.len() - 1];
        let earlier_search =
            if node.end() == Some(End::Table) { tree.earlier_search(node)? } else { None };
        let root = setting.map(|setting| setting.game.position());
        let around = Surroundings::new(root, path, tree.children(node)?);
        Ok(Self { tree, setting, around, earlier_search })
    }

    pub const fn node(&self) -> &Node {
        self.around.node()
    }

    pub fn position(&self) -> &Position {
        self.around.position()
    }

    pub fn children(&self) -> &[Node] {
        &self.around.children
    }

    pub fn scheme(&self) -> Option<Scheme> {
        self.setting.map(|it| it.settings.scheme)
    }

    /// Whether the trace has every child that the search gave the node.
    pub fn is_whole(&self) -> bool {
        let size = |node: &Node| node.outcome.as_ref().map(|outcome| outcome.size);
        let below =
            self.children().iter().try_fold(1u64, |sum, child| sum.checked_add(size(child)?));
        below.is_some() && below == size(self.node())
    }

    pub fn best_child(&self) -> Option<&Node> {
        best_of(
            self.children(),
            self.setting.filter(|_| self.node().ply == 0).and_then(|it| it.chosen),
        )
    }

    /// A searched move's worth, with its whole line if that is exact, and else the reply that settled it.
    pub fn finding(&self, child: &Node) -> io::Result<Option<Finding>> {
        let moves = Vec::from_iter(self.line_from(child)?.iter().filter_map(Node::last_move));
        Ok(worth_of(child).map(|worth| Finding { worth, moves }))
    }

    /// The nodes of that line. Where the table ended it, it goes on below the earlier search.
    pub fn line_from(&self, child: &Node) -> io::Result<Vec<Node>> {
        let mut line = vec![child.clone()];
        let longest = match worth_of(child).map(|it| it.bound) {
            Some(Bound::Exact) => MAX_PLY,
            Some(Bound::Upper) if child.end() == Some(End::CutOff) => 2,
            _ => 1,
        };
        while let Some(last) =
            line.last().filter(|it| line.len() < longest && it.end() != Some(End::EmptyMove))
        {
            let source = self.tree.source(last)?;
            let children = self.tree.children(&source)?;
            let next = best_of(&children, None).filter(|_| source.end() != Some(End::EmptyMove));
            let Some(next) = next.cloned() else { break };
            line.push(next);
        }
        Ok(line)
    }

    /// None if the trace lacks the settings of the search.
    pub fn inquiry(&self) -> Option<Inquiry<'_>> {
        let Setting { settings, game, .. } = self.setting?;
        Some(Inquiry { settings, game, around: &self.around })
    }

    /// What the scheme's tests show of a move, if the node selects its moves by tests.
    pub fn tests(&self, mv: Move) -> Option<Tests> {
        let inquiry = self.inquiry()?;
        inquiry.settings.scheme.rules().tests(inquiry, mv)
    }
}
