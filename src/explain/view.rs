//! A node with all that is known around it.

use std::io;

use super::context::{Decision, SearchContext, Task};
use super::tree::{TraceTree, best_of};
use super::wording::Wording;
use crate::rules::{Move, Position};
use crate::search::inquiry::{Inquiry, Surroundings, Tests};
use crate::search::record::Node;
use crate::search::vocabulary::End;
use crate::search::{Finding, Settings};

pub struct NodeView<'a> {
    pub tree: &'a TraceTree<'a>,
    pub context: &'a SearchContext,
    around: Surroundings<'a>,
    /// If the table ended the node: the node at which its position was searched.
    pub earlier_search: Option<u64>,
}

impl<'a> NodeView<'a> {
    /// `path` leads from a root to the node.
    pub fn new(
        tree: &'a TraceTree,
        context: &'a SearchContext,
        path: &'a [Node],
    ) -> io::Result<Self> {
        let node = &path[path.len() - 1];
        let earlier_search =
            if node.end() == Some(End::Table) { tree.earlier_search(node)? } else { None };
        let around = Surroundings::new(path, tree.children(node)?);
        Ok(Self { tree, context, around, earlier_search })
    }

    pub const fn node(&self) -> &'a Node {
        self.around.node()
    }

    /// From the root down to the node.
    pub const fn path(&self) -> &'a [Node] {
        self.around.path
    }

    pub fn position(&self) -> &Position {
        self.around.position()
    }

    pub fn children(&self) -> &[Node] {
        &self.around.children
    }

    /// How many plies of play lie between the root and the node.
    pub fn plies_from_root(&self) -> usize {
        self.node().plies_from_root.into()
    }

    /// The search's decision, if the node is in the tree that gave it.
    pub fn decision_of_tree(&self) -> Option<&'a Decision> {
        let decision = self.context.decision()?;
        (self.context.deciding_root() == Some(self.path()[0].id)).then_some(decision)
    }

    /// Whether tables of the ending answered in place of the scheme. They have no depth and no indices.
    pub fn is_handed_over(&self) -> bool {
        self.node().end() == Some(End::Finish)
    }

    /// The depth that the node's tree stands for. A scheme may confirm a depth's move in a shallower tree.
    pub fn depth_of_tree(&self) -> u8 {
        self.decision_of_tree().map_or(self.path()[0].depth, |decision| decision.depth)
    }

    /// The full plies that were searched below the node.
    pub fn depth(&self) -> u8 {
        if self.node().ply == 0 { self.depth_of_tree() } else { self.node().depth }
    }

    pub fn wording(&self) -> Wording {
        let at_root = match &self.context.task {
            Some(task) => Wording::new(self.position(), &task.settings),
            None => Wording::new(self.position(), &Settings::default()),
        };
        at_root.below_root(self.position(), self.plies_from_root()).at_depth(self.depth())
    }

    /// Whether the trace has every child that the search gave the node.
    pub fn is_whole(&self) -> bool {
        let Some(outcome) = &self.node().outcome else { return false };
        let mut size = 1u64;
        for child in self.children() {
            let Some(childs) = &child.outcome else { return false };
            size = size.saturating_add(childs.size);
        }
        size == outcome.size
    }

    pub fn best_child(&self) -> Option<&Node> {
        let chosen = if self.node().ply == 0 { self.context.chosen() } else { None };
        best_of(self.children(), chosen)
    }

    /// The worth and the line of the move that did best here.
    pub fn best_finding(&self) -> io::Result<Option<Finding>> {
        match self.best_child() {
            Some(best) => self.tree.finding(best),
            None => Ok(None),
        }
    }

    /// None if the trace lacks the settings of the search.
    pub fn inquiry(&self) -> Option<Inquiry<'_>> {
        let Task { settings, game } = self.context.task.as_ref()?;
        Some(Inquiry { settings, game, around: &self.around })
    }

    /// What the scheme's tests show of a move, if the node selects its moves by tests.
    pub fn tests(&self, mv: Move) -> Option<Tests> {
        let inquiry = self.inquiry()?;
        inquiry.settings.scheme.rules().tests(inquiry, mv)
    }
}
