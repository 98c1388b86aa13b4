//! Checks that a trace is one that a search could have made.
//!
//! That each child is its parent plus its move is checked whenever a block is read. Subtrees that
//! lie within a block are checked on any core. What is left, the nodes that span blocks and those
//! that need their whole path, is checked in order.

mod draws;
mod node;
mod result;

use std::borrow::Cow;
use std::io;

use super::block::{Block, Outline};
use super::index::{Flaw, Search};
use super::reader::{Trace, game_of};
use crate::search::record::Node;
use crate::search::vocabulary::End;
use draws::DrawHistory;
use node::{CheckResult, NodeCheck, TreeShape, require};
use result::{ResultCheck, is_named_by};

const MOST_FAULTS: usize = 20;

/// What [`Trace::verify`] finds.
#[derive(Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct TraceVerdict {
    /// The number of nodes that were checked.
    pub nodes: u64,
    /// The number of searches that the trace holds.
    pub searches: u64,
    /// The first few faults, in words. A sound trace has none.
    pub faults: Vec<String>,
}

impl Trace {
    /// Checks that a search could have made the trace: its moves, windows, values, counts and
    /// results.
    ///
    /// ```
    /// # let path = "tests/data/seeds/trace/format-2.cbt";
    /// let verdict = chessbyte::Trace::open(path)?.verify()?;
    /// assert!(verdict.nodes > 0 && verdict.faults.is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be read. Damage is a fault, not an error.
    pub fn verify(&self) -> io::Result<TraceVerdict> {
        let searches = &self.index.searches;
        let mut shapes = Vec::new();
        for search in searches {
            shapes.push(self.start_of(search)?.as_ref().map(TreeShape::of).unwrap_or_default());
        }
        let index_of = |number| searches.partition_point(|search| search.number < number);

        let mut checker = PathChecker::default();
        let mut node_counts = vec![0; searches.len()];
        let mut named = vec![Vec::new(); searches.len()];
        self.map_blocks(
            self.index.entries.iter(),
            u8::MAX,
            |block| {
                let index = index_of(block.outline.search);
                (CheckedBlock::of(&block, shapes[index]), nodes_named_by(&searches[index], &block))
            },
            |(block, more_named)| {
                let index = index_of(block.outline.search);
                if checker.search != Some(block.outline.search) {
                    checker.begin_search(self, &searches[index], shapes[index])?;
                }
                node_counts[index] += block.outline.count;
                named[index].extend(more_named);
                checker.add_block(block);
                Ok(())
            },
        )?;
        let mut node_faults = checker.open.finish();
        if !self.is_damaged() {
            check_node_counts(searches, &node_counts, &mut node_faults);
            for (search, named) in searches.iter().zip(&named) {
                self.check_result(search, named, &mut node_faults)?;
            }
        }

        let flaws = self.known_flaws().into_iter().filter(|flaw| *flaw != Flaw::AtLimit);
        Ok(TraceVerdict {
            nodes: node_counts.iter().sum(),
            searches: searches.len() as u64,
            faults: flaws.map(|flaw| flaw.to_string()).chain(node_faults.0).collect(),
        })
    }

    fn check_result(&self, search: &Search, named: &[Node], faults: &mut Faults) -> io::Result<()> {
        let Some(result) = &search.result else { return Ok(()) };
        let Some(game) = self.start_of(search)?.as_ref().and_then(game_of) else { return Ok(()) };
        let check = ResultCheck { result, position: *game.position(), named };
        for fault in check.faults() {
            faults.add(fault);
        }
        Ok(())
    }
}

/// The nodes of a block that its search's result is checked against.
fn nodes_named_by(search: &Search, block: &Block) -> Vec<Node> {
    let Some(result) = &search.result else { return Vec::new() };
    block.nodes.iter().filter(|node| is_named_by(result, node)).cloned().collect()
}

/// Each search's own count must be the number of its nodes in the file.
fn check_node_counts(searches: &[Search], counts: &[u64], faults: &mut Faults) {
    for (search, &count) in searches.iter().zip(counts) {
        if let Some(result) = &search.result
            && result.nodes != count
        {
            faults.add(format!(
                "search {} counted {} nodes, and the trace has {count}",
                search.number, result.nodes
            ));
        }
    }
}

/// The first few faults that were found.
#[derive(Default)]
struct Faults(Vec<String>);

impl Faults {
    fn add(&mut self, fault: String) {
        if self.0.len() < MOST_FAULTS {
            self.0.push(fault);
        }
    }

    fn check(&mut self, id: u64, result: CheckResult) {
        if let Err(why) = result {
            self.add(format!("node {id}: {why}"));
        }
    }
}

/// The checks of some of the open nodes, the deepest last.
#[derive(Default)]
struct OpenChecks<'n> {
    checks: Vec<NodeCheck<'n>>,
    faults: Faults,
}

impl OpenChecks<'_> {
    /// Closes the checks that the node is not below, and adds it to its parent's if that is here.
    fn visit(&mut self, node: &Node) {
        while let Some(done) = self.checks.pop_if(|open| open.node.ply >= node.ply) {
            self.faults.check(done.node.id, done.close());
        }
        if let Some(parent) = self.checks.last_mut()
            && Some(parent.node.id) == node.parent
        {
            self.faults.check(node.id, parent.add_child(node));
        }
    }

    fn finish(mut self) -> Faults {
        for done in &self.checks {
            self.faults.check(done.node.id, done.close());
        }
        self.faults
    }
}

/// A block whose whole subtrees have been checked.
struct CheckedBlock {
    outline: Outline,
    faults: Faults,
    /// The nodes that the [`PathChecker`] must see, in order.
    deferred: Vec<DeferredNode>,
}

struct DeferredNode {
    node: Node,
    /// Whether its subtree goes on beyond the block.
    spans_blocks: bool,
}

impl CheckedBlock {
    fn of(block: &Block, shape: TreeShape) -> Self {
        let nodes = &block.nodes;
        let mut open = OpenChecks::default();
        let mut is_deferred = vec![false; nodes.len()];
        // The indices of the node in hand, and of those of its ancestors that are in the block.
        let mut path: Vec<usize> = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            open.visit(node);
            while path.last().is_some_and(|&above| nodes[above].ply >= node.ply) {
                path.pop();
            }
            // A node that spans blocks is checked later, and its check needs all its children.
            is_deferred[index] = !block.holds_all_of(node)
                || path.last().is_none_or(|&parent| !block.holds_all_of(&nodes[parent]));
            path.push(index);
            if block.holds_all_of(node) {
                open.checks.push(NodeCheck::new(Cow::Borrowed(node), shape));
            }
            let needs_whole_path = node.end() == Some(End::Draw)
                || (shape.has_line_cut_by_table(node)
                    && !path.iter().any(|&above| nodes[above].arrival.purpose.is_test()));
            if needs_whole_path {
                for &above in &path {
                    is_deferred[above] = true;
                }
            }
        }
        let mut deferred = Vec::new();
        for (node, is_deferred) in nodes.iter().zip(is_deferred) {
            if is_deferred {
                let spans_blocks = !block.holds_all_of(node);
                deferred.push(DeferredNode { node: node.clone(), spans_blocks });
            }
        }
        Self { outline: block.outline.clone(), faults: open.finish(), deferred }
    }
}

/// Checks, in the order of the file, what no block can check alone.
#[derive(Default)]
struct PathChecker {
    /// The number of the search in hand.
    search: Option<u64>,
    shape: TreeShape,
    history: DrawHistory,
    open: OpenChecks<'static>,
    /// The ply of the outermost test that is open.
    test_ply: Option<u8>,
    next_id: u64,
    /// After a gap, the path is unknown until the next root.
    is_lost: bool,
}

impl PathChecker {
    fn begin_search(&mut self, trace: &Trace, search: &Search, shape: TreeShape) -> io::Result<()> {
        let number = search.number;
        self.search = Some(number);
        self.shape = shape;
        self.history = DrawHistory::default();
        let Some(start) = trace.start_of(search)? else { return Ok(()) };
        match DrawHistory::of(&start) {
            Some(history) => self.history = history,
            None => self.open.faults.add(format!("search {number}: its game cannot be played")),
        }
        Ok(())
    }

    fn add_block(&mut self, block: CheckedBlock) {
        if block.outline.first_id != self.next_id {
            self.open.checks.clear();
            self.is_lost = true;
        }
        self.next_id = block.outline.end_id();
        for fault in block.faults.0 {
            self.open.faults.add(fault);
        }
        for DeferredNode { node, spans_blocks } in block.deferred {
            self.open.visit(&node);
            if node.ply == 0 {
                self.is_lost = false;
            }
            if !self.is_lost {
                self.check_on_path(&node);
            }
            if spans_blocks {
                self.open.checks.push(NodeCheck::new(Cow::Owned(node), self.shape));
            }
        }
    }

    fn check_on_path(&mut self, node: &Node) {
        self.history.enter(node);
        let is_below_test = self.test_ply.is_some_and(|ply| ply < node.ply);
        if !is_below_test {
            self.test_ply = node.arrival.purpose.is_test().then_some(node.ply);
        }
        let faults = &mut self.open.faults;
        if node.end() == Some(End::Draw) {
            faults.check(node.id, require(self.history.is_drawn(), "no rule makes it a draw"));
        }
        if self.shape.has_line_cut_by_table(node) {
            faults.check(node.id, require(self.test_ply.is_some(), "its value settles nothing"));
        }
    }
}
