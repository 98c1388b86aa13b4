//! The lines that two searches tried at one depth, laid over each other.
//!
//! A line that is searched again, in a later round or with wider bounds, is still one line. Tests
//! are no part of any.

use std::io;

use rustc_hash::FxHashMap;

use super::searched::{DiffScope, Searched, is_play};
use crate::explain::{Reason, TraceTree};
use crate::rules::Move;
use crate::search::record::Node;
use crate::search::vocabulary::{End, Skip};
use crate::search::{Bound, Worth};
use crate::support::named::Named;

/// The most nodes to take of each search. The deepest plies are left out to keep within it.
pub const MOST_NODES: u64 = 500_000;

pub struct LineComparison {
    pub depth: u8,
    /// The last ply that is compared, if deeper ones had to be left out.
    pub deepest_ply: Option<u8>,
    /// The moves that one searched and the other did not, where both came to the position.
    pub only: [Listing<OnlyInOne>; 2],
    /// None if the two schemes' values are not in the same units.
    pub values: Option<Listing<Disagreement>>,
}

/// The first few of a list, those nearest to the root.
pub struct Listing<T> {
    pub count: usize,
    pub first: Vec<T>,
}

/// A move that only one of the searches searched.
pub struct OnlyInOne {
    /// The line ends with the move.
    pub line: Vec<Move>,
    pub id: u64,
    pub nodes: u64,
    /// Why the other search did without the move.
    pub reason: &'static str,
}

/// A line whose two values cannot both be true.
pub struct Disagreement {
    pub line: Vec<Move>,
    pub ids: [u64; 2],
    pub values: [Worth; 2],
}

/// A line that either search tried.
struct Branch {
    /// The number of the branch that this one continues, and the move. None at the top.
    from: Option<(u32, Move)>,
    ply: u8,
    visits: [Option<Visit>; 2],
    /// Why the move was skipped, by the search that did not come here.
    skip: Option<Skip>,
}

/// The last search of a line, or the last that found its exact value.
#[derive(Clone, Copy)]
struct Visit {
    id: u64,
    /// The nodes of all searches of the line.
    nodes: u64,
    proved: Option<Worth>,
    end: Option<End>,
}

/// The lines of both searches, as one tree.
#[derive(Default)]
struct Overlay {
    branches: Vec<Branch>,
    numbers: FxHashMap<Option<(u32, Move)>, u32>,
}

impl LineComparison {
    pub(super) fn of(
        searches: [&Searched; 2],
        line: &[Move],
        depth: u8,
        deepest_ply: Option<u8>,
        limit: usize,
    ) -> io::Result<Self> {
        let scope = DiffScope { line, depth: Some(depth) };
        let mut tree = Overlay::default();
        let deepest = deepest_ply.unwrap_or(u8::MAX);
        for (side, search) in searches.into_iter().enumerate() {
            search.walk(scope, deepest, |node, above| tree.add(side, search, node, above))?;
        }
        for (side, search) in searches.into_iter().enumerate() {
            search.walk(scope, deepest, |node, above| tree.note_skips(side, node, above))?;
        }
        let only =
            [tree.omissions(searches, 0, line, limit)?, tree.omissions(searches, 1, line, limit)?];
        let units = searches.map(|search| search.scheme.rules().units());
        let values = (units[0] == units[1]).then(|| tree.disagreements(line, limit));
        Ok(Self { depth, deepest_ply, only, values })
    }
}

impl Overlay {
    /// None for a test.
    fn key(node: &Node, above: Option<u32>) -> Option<Option<(u32, Move)>> {
        (above.is_none() || is_play(node)).then(|| above.zip(node.arrival.mv))
    }

    fn add(
        &mut self,
        side: usize,
        search: &Searched,
        node: &Node,
        above: Option<u32>,
    ) -> Option<u32> {
        let from = Self::key(node, above)?;
        let number = *self.numbers.entry(from).or_insert_with(|| {
            self.branches.push(Branch { from, ply: node.ply, visits: [None; 2], skip: None });
            self.branches.len() as u32 - 1
        });
        let visits = &mut self.branches[number as usize].visits;
        let size = search.trace.index.size_of(node);
        let nodes = visits[side].map_or(size, |old| old.nodes.saturating_add(size));
        let proved = proved_by(node);
        let new = Visit { id: node.id, nodes, proved, end: node.end() };
        // A root that is searched again after an exact value has had its best move barred.
        visits[side] = match visits[side] {
            Some(old) if old.is_exact() && (node.ply == 0 || !new.is_exact()) => {
                Some(Visit { nodes, ..old })
            }
            _ => Some(new),
        };
        // Below a line that the first search never tried there is nothing to compare.
        visits[0].is_some().then_some(number)
    }

    fn note_skips(&mut self, side: usize, node: &Node, above: Option<u32>) -> Option<u32> {
        let number = *self.numbers.get(&Self::key(node, above)?)?;
        let is_in_both = self.branches[number as usize].visits[1 - side].is_some();
        if !is_in_both {
            return None;
        }
        for &(mv, reason) in node.outcome.iter().flat_map(|outcome| &outcome.skipped) {
            let Some(&child) = self.numbers.get(&Some((number, mv))) else { continue };
            let child = &mut self.branches[child as usize];
            if child.visits[side].is_none() {
                child.skip = Some(reason);
            }
        }
        Some(number)
    }

    fn omissions(
        &self,
        searches: [&Searched; 2],
        side: usize,
        start: &[Move],
        limit: usize,
    ) -> io::Result<Listing<OnlyInOne>> {
        let other_side = 1 - side;
        let mut found = Vec::new();
        for branch in self.nearest_first() {
            if let Some((parent, mv)) = branch.from
                && let Some(visit) = branch.visits[side]
                && branch.visits[other_side].is_none()
                && let Some(others_parent) = self.branches[parent as usize].visits[other_side]
            {
                found.push((branch, mv, visit, others_parent));
            }
        }

        let others = TraceTree::of(searches[other_side].trace);
        let mut first = Vec::new();
        for &(branch, mv, Visit { id, nodes, .. }, others_parent) in found.iter().take(limit) {
            let reason = match branch.skip {
                Some(skip) => skip.name(),
                None => others_parent.name_of(others.reason_at(others_parent.id, mv)?),
            };
            first.push(OnlyInOne { line: self.line_to(branch, start), id, nodes, reason });
        }
        Ok(Listing { count: found.len(), first })
    }

    fn disagreements(&self, start: &[Move], limit: usize) -> Listing<Disagreement> {
        let mut listing = Listing { count: 0, first: Vec::new() };
        for branch in self.nearest_first() {
            let [Some(first), Some(second)] = branch.visits else { continue };
            let (Some(one), Some(other)) = (first.proved, second.proved) else { continue };
            if !one.is_above(other) && !other.is_above(one) {
                continue;
            }
            listing.count += 1;
            if listing.first.len() < limit {
                listing.first.push(Disagreement {
                    line: self.line_to(branch, start),
                    ids: [first.id, second.id],
                    values: [one, other],
                });
            }
        }
        listing
    }

    fn nearest_first(&self) -> Vec<&Branch> {
        let mut branches: Vec<&Branch> = self.branches.iter().collect();
        branches.sort_by_key(|branch| branch.ply);
        branches
    }

    /// The moves from the root to a branch. `start` are those that lead to the top.
    fn line_to(&self, branch: &Branch, start: &[Move]) -> Vec<Move> {
        let mut line = Vec::new();
        let mut from = branch.from;
        while let Some((above, mv)) = from {
            line.push(mv);
            from = self.branches[above as usize].from;
        }
        line.extend(start.iter().rev());
        line.reverse();
        line
    }
}

impl Visit {
    fn is_exact(&self) -> bool {
        self.proved.is_some_and(|proved| proved.bound == Bound::Exact)
    }

    /// A report names the way that a node ended where it can, as an export does.
    fn name_of(&self, reason: Reason) -> &'static str {
        match (reason, self.end) {
            (Reason::NotForced, _) => "forced-game",
            (Reason::Losing, _) => Reason::NotSelected.name(),
            (Reason::Hopeless, _) => Skip::ConditionSix.name(),
            (Reason::CutOff | Reason::Settled, Some(end)) => end.name(),
            _ => reason.name(),
        }
    }
}

/// What a search showed of a line's value, to the side that moves at the root.
fn proved_by(node: &Node) -> Option<Worth> {
    // A root that fails may have been a round for some of the moves only.
    let worth = node.worth().filter(|worth| node.ply > 0 || worth.bound == Bound::Exact)?;
    Some(if node.ply.is_multiple_of(2) { worth } else { -worth })
}
