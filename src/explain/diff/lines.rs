//! The lines that two searches tried at one depth, laid over each other.
//!
//! A line that is searched again, in a later round or with wider bounds, is still one line. Tests
//! are no part of any.

use std::io;

use rustc_hash::FxHashMap;

use super::Scope;
use super::searched::{Searched, is_play};
use crate::explain::{self, Reason};
use crate::rules::Move;
use crate::search::record::Node;
use crate::search::vocabulary::{End, Skip};
use crate::search::{Bound, Worth};
use crate::support::named::Named;

/// Of each search. The deepest plies are left out to keep within it.
pub const MOST_NODES: u64 = 500_000;

pub struct Comparison {
    pub depth: u8,
    /// If deeper plies had to be left out.
    pub deepest_ply: Option<u8>,
    /// The moves that one searched and the other did not, where both came to the position.
    pub only: [Listing<Omission>; 2],
    /// None if the two schemes' values are not in the same units.
    pub values: Option<Listing<Disagreement>>,
}

/// The nearest to the root come first.
pub struct Listing<T> {
    pub count: usize,
    pub first: Vec<T>,
}

pub struct Omission {
    /// It ends with the move.
    pub line: Vec<Move>,
    pub id: u64,
    pub nodes: u64,
    /// Why the other search did without it.
    pub reason: &'static str,
}

/// A line whose two values cannot both be true.
pub struct Disagreement {
    pub line: Vec<Move>,
    pub ids: [u64; 2],
    pub values: [Worth; 2],
}

struct Branch {
    /// None at the top.
    from: Option<(u32, Move)>,
    ply: u8,
    visits: [Option<Visit>; 2],
    /// By the search that did not come here.
    skip: Option<Skip>,
}

/// The last search of a line, or the last that found its exact value.
#[derive(Clone, Copy)]
struct Visit {
    id: u64,
    /// Of all its searches.
    nodes: u64,
    proved: Option<Worth>,
    end: Option<End>,
}

#[derive(Default)]
struct Tree {
    branches: Vec<Branch>,
    numbers: FxHashMap<Option<(u32, Move)>, u32>,
}

impl Comparison {
    pub(super) fn of(
        searches: [&Searched; 2],
        line: &[Move],
        depth: u8,
        deepest_ply: Option<u8>,
        limit: usize,
    ) -> io::Result<Self> {
        let (scope, mut tree) = (Scope { line, depth: Some(depth) }, Tree::default());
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
        let values = (units[0] == units[1]).then(|| {
            tree.list(limit, line, |branch| {
                let [first, second] = [branch.visits[0]?, branch.visits[1]?];
                let (ids, values) = ([first.id, second.id], [first.proved?, second.proved?]);
                exclude_each_other(values).then_some(move |line| Disagreement { line, ids, values })
            })
        });
        Ok(Self { depth, deepest_ply, only, values })
    }
}

impl Tree {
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
        let stays = |old: &Visit| old.is_exact() && (node.ply == 0 || !new.is_exact());
        visits[side] = Some(Visit { nodes, ..visits[side].filter(stays).unwrap_or(new) });
        // Below a line that the first search never tried there is nothing to compare.
        visits[0].map(|_| number)
    }

    fn note_skips(&mut self, side: usize, node: &Node, above: Option<u32>) -> Option<u32> {
        let number = *self.numbers.get(&Self::key(node, above)?)?;
        self.branches[number as usize].visits[1 - side]?;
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
    ) -> io::Result<Listing<Omission>> {
        let others = explain::Tree::of(searches[1 - side].trace);
        let Listing { count, first } = self.list(limit, start, |branch| {
            let (parent, mv) = branch.from.filter(|_| branch.visits[1 - side].is_none())?;
            let other = self.branches[parent as usize].visits[1 - side]?;
            let (Visit { id, nodes, .. }, skip, others) =
                (branch.visits[side]?, branch.skip, &others);
            Some(move |line| {
                let reason = match skip {
                    Some(skip) => skip.name(),
                    None => other.name_of(others.reason_at(other.id, mv)?),
                };
                Ok(Omission { line, id, nodes, reason })
            })
        });
        Ok(Listing { count, first: first.into_iter().collect::<io::Result<_>>()? })
    }

    /// `find` says of a branch whether it is listed, and how once its line is known.
    fn list<T, F: FnOnce(Vec<Move>) -> T>(
        &self,
        limit: usize,
        start: &[Move],
        find: impl Fn(&Branch) -> Option<F>,
    ) -> Listing<T> {
        let mut found = Vec::from_iter(self.branches.iter().filter(|it| find(it).is_some()));
        found.sort_by_key(|branch| branch.ply);
        let item = |branch: &&Branch| {
            let steps = std::iter::successors(branch.from, |&(above, _)| {
                self.branches[above as usize].from
            });
            let mut line = Vec::from_iter(steps.map(|(_, mv)| mv));
            line.reverse();
            find(branch).map(|make| make([start, &line].concat()))
        };
        Listing { count: found.len(), first: found.iter().take(limit).filter_map(item).collect() }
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

/// Whether no value is within both.
fn exclude_each_other(worths: [Worth; 2]) -> bool {
    let is_below = |low: Worth, high: Worth| {
        low.bound != Bound::Lower && high.bound != Bound::Upper && low.value < high.value
    };
    is_below(worths[0], worths[1]) || is_below(worths[1], worths[0])
}
