//! Checks that a trace is one that a search could have made.
//!
//! That each child is its parent plus its move is checked whenever a block is read. Subtrees that
//! lie within a block are checked on any core. What is left, the nodes that span blocks and those
//! that need their whole path, is checked in order.

use std::borrow::Cow;
use std::io;

use super::block::Block;
use super::draws::DrawHistory;
use super::index::Flaw;
use super::reader::Trace;
use super::tally::{Check, Tally, TreeShape, require};
use crate::search::record::Node;
use crate::search::vocabulary::End;

const MOST_FAULTS: usize = 20;

/// What [`Trace::verify`] finds.
#[derive(Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// How many were checked.
    pub nodes: u64,
    /// How many the trace holds.
    pub searches: u64,
    /// The first few, in words. A sound trace has none.
    pub faults: Vec<String>,
}

impl Trace {
    /// Checks that a search could have made the trace: its moves, windows, values and counts.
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
    pub fn verify(&self) -> io::Result<Verdict> {
        verify(self)
    }
}

pub fn verify(trace: &Trace) -> io::Result<Verdict> {
    let (mut checker, index) = (Checker::default(), &trace.index);
    let mut counts = vec![0; index.searches.len()];
    let mut search_in_hand = None;
    let shape_of =
        |search| Ok(trace.start_of(search)?.as_ref().map(TreeShape::of).unwrap_or_default());
    let shape = index.searches.iter().map(shape_of).collect::<io::Result<Vec<_>>>()?;
    let place_of = |number| index.searches.partition_point(|search| search.number < number);
    let check = |block: Block| check_block(&block, shape[place_of(block.outline.search)]);
    trace.map_blocks(index.entries.iter(), u8::MAX, check, |part| {
        let place = place_of(part.search);
        if search_in_hand.replace(place) != Some(place) {
            checker.shape = shape[place];
            let start = trace.start_of(&index.searches[place])?;
            checker.line = start
                .map_or(Some(DrawHistory::default()), |start| DrawHistory::of(&start))
                .unwrap_or_else(|| {
                    checker
                        .open
                        .faults
                        .add(format!("search {}: its game cannot be played", part.search));
                    DrawHistory::default()
                });
        }
        counts[place] += part.count;
        checker.take(part);
        Ok(())
    })?;
    let mut faults = checker.open.finish();
    for (search, &count) in index.searches.iter().zip(&counts).filter(|_| !trace.is_damaged()) {
        if let Some(result) = search.result.as_ref().filter(|result| result.nodes != count) {
            faults.add(format!(
                "search {} counted {} nodes, and the trace has {count}",
                search.number, result.nodes
            ));
        }
    }
    let flaws = trace.known_flaws().into_iter().filter(|flaw| *flaw != Flaw::AtLimit);
    let faults = flaws.map(|flaw| flaw.to_string()).chain(faults.0).collect();
    Ok(Verdict { nodes: counts.iter().sum(), searches: index.searches.len() as u64, faults })
}

#[derive(Default)]
struct Faults(Vec<String>);

impl Faults {
    fn add(&mut self, fault: String) {
        if self.0.len() < MOST_FAULTS {
            self.0.push(fault);
        }
    }

    fn check(&mut self, id: u64, check: Check) {
        check.unwrap_or_else(|why| self.add(format!("node {id}: {why}")));
    }
}

/// The tallies of some of the open nodes.
#[derive(Default)]
struct Open<'n> {
    tallies: Vec<Tally<'n>>,
    faults: Faults,
}

impl Open<'_> {
    /// Closes the tallies that the node is not below, and adds it to its parent's if that is here.
    fn visit(&mut self, node: &Node) {
        while let Some(done) = self.tallies.pop_if(|open| open.node.ply >= node.ply) {
            self.faults.check(done.node.id, done.close());
        }
        if let Some(parent) =
            self.tallies.last_mut().filter(|open| Some(open.node.id) == node.parent)
        {
            self.faults.check(node.id, parent.add(node));
        }
    }

    fn finish(mut self) -> Faults {
        self.tallies.iter().for_each(|done| self.faults.check(done.node.id, done.close()));
        self.faults
    }
}

/// What is left of a block.
struct Part {
    search: u64,
    first_id: u64,
    count: u64,
    faults: Faults,
    /// In order, each with whether it goes on beyond the block.
    nodes: Vec<(Node, bool)>,
}

/// Only a test needs no line, so only there may the table give a value within the bounds.
/// That does not hold of a scheme whose lines end where the table does.
fn is_exact_hit(node: &Node, shape: TreeShape) -> bool {
    !shape.table_ends_lines
        && node.end() == Some(End::Table)
        && node.value().is_some_and(|value| node.window.contains(value))
}

fn check_block(block: &Block, shape: TreeShape) -> Part {
    let (mut open, mut is_left) = (Open::default(), vec![false; block.nodes.len()]);
    // The places of the ancestors that are in the block.
    let mut path: Vec<usize> = Vec::new();
    for (place, node) in block.nodes.iter().enumerate() {
        open.visit(node);
        while path.pop_if(|&mut above| block.nodes[above].ply >= node.ply).is_some() {}
        is_left[place] = !block.holds_all_of(node)
            || path.last().is_none_or(|&above| !block.holds_all_of(&block.nodes[above]));
        path.push(place);
        if block.holds_all_of(node) {
            open.tallies.push(Tally::new(Cow::Borrowed(node), shape));
        }
        let is_in_test = || path.iter().any(|&above| block.nodes[above].arrival.purpose.is_test());
        if node.end() == Some(End::Draw) || (is_exact_hit(node, shape) && !is_in_test()) {
            path.iter().for_each(|&above| is_left[above] = true);
        }
    }
    let left = block.nodes.iter().zip(is_left).filter(|&(_, is_left)| is_left);
    let nodes = left.map(|(node, _)| (node.clone(), !block.holds_all_of(node))).collect();
    let (faults, outline) = (open.finish(), &block.outline);
    Part { search: outline.search, first_id: outline.first_id, count: outline.count, faults, nodes }
}

#[derive(Default)]
struct Checker {
    open: Open<'static>,
    line: DrawHistory,
    shape: TreeShape,
    /// The ply of the test that is open.
    test: Option<u8>,
    next_id: u64,
    /// After a gap, the path is unknown until the next root.
    is_lost: bool,
}

impl Checker {
    fn take(&mut self, Part { first_id, count, faults, nodes, .. }: Part) {
        if std::mem::replace(&mut self.next_id, first_id + count) != first_id {
            self.open.tallies.clear();
            self.is_lost = true;
        }
        faults.0.into_iter().for_each(|fault| self.open.faults.add(fault));
        for (node, goes_on) in nodes {
            self.open.visit(&node);
            self.is_lost &= node.ply > 0;
            if !self.is_lost {
                self.check_on_path(&node);
            }
            self.open.tallies.extend(goes_on.then(|| Tally::new(Cow::Owned(node), self.shape)));
        }
    }

    fn check_on_path(&mut self, node: &Node) {
        self.line.enter(node);
        self.test = self.test.filter(|&ply| ply < node.ply).or(node
            .arrival
            .purpose
            .is_test()
            .then_some(node.ply));
        let is_drawn = node.end() != Some(End::Draw) || self.line.is_drawn();
        self.open.faults.check(node.id, require(is_drawn, "no rule makes it a draw"));
        self.open.faults.check(
            node.id,
            require(
                self.test.is_some() || !is_exact_hit(node, self.shape),
                "its value settles nothing",
            ),
        );
    }
}
