//! A part of a trace as one self-contained page, for sharing.

use std::collections::BTreeSet;
use std::convert::identity;
use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::answers::{PageBudget, Parcel, parcels};
use super::games::{ScoreSheet, TracedGames};
use super::heading::SearchHeading;
use super::nodes::{PageNodes, TreeWordings};
use super::page::page;
use crate::explain::{Summary, TraceTree};
use crate::rules::Move;
use crate::search::record::Node;
use crate::trace::block::Block;
use crate::trace::filter::{Filter, Plies};
use crate::trace::reader::Trace;

pub const DEFAULT_LIMIT: u64 = 250_000;

/// The part of a trace that fits on a page.
#[derive(Serialize)]
pub struct View {
    nodes: PageNodes,
    searches: Vec<SavedSearch>,
    sheets: Vec<ScoreSheet>,
    answers: Vec<Parcel>,
    #[serde(skip)]
    pub left_out: u64,
    #[serde(skip)]
    deepest_ply: u8,
}

#[derive(Serialize)]
struct SavedSearch {
    #[serde(flatten)]
    heading: SearchHeading,
    summary: Option<Summary>,
}

#[derive(Serialize)]
struct SavedData<'a> {
    notes: &'a [String],
    #[serde(flatten)]
    view: &'a View,
}

/// How many nodes a filter admits at each ply.
struct PlyCounts([u64; 256]);

impl View {
    /// Takes the chosen nodes down to the deepest ply that keeps them within `limit`.
    pub fn of(trace: &Trace, filter: Filter, limit: u64) -> io::Result<Self> {
        let counts = PlyCounts::of(trace, filter)?;
        let deepest_ply = counts.deepest_within(limit).min(filter.plies.most);
        let filter = Filter { plies: Plies { most: deepest_ply, ..filter.plies }, ..filter };
        let (nodes, numbers) = first_nodes(trace, filter, limit)?;
        // Nodes that are picked by their position come without their surroundings.
        let ids = if filter.chessbyte.is_some() { Vec::new() } else { nodes.ids() };
        let tree = TraceTree::holding(trace, with_ancestors(trace, filter, &ids)?);

        let sheets = sheets(trace, filter, &numbers)?;
        let moves_of_games: FxHashMap<u64, Move> =
            sheets.iter().flat_map(ScoreSheet::moves_by_search).collect();
        let mut budget = PageBudget::for_searches(numbers.len());
        let mut searches = Vec::new();
        for search in numbers.iter().filter_map(|&number| trace.index.search_numbered(number)) {
            let summary = tree.summary(search.number, budget.for_main_move())?;
            if let Some(summary) = &summary {
                budget.add_search(summary, moves_of_games.get(&search.number).copied());
            }
            searches.push(SavedSearch { heading: SearchHeading::of(trace, search)?, summary });
        }
        let answers = parcels(&tree, &ids, &budget)?;
        let left_out = counts.total().saturating_sub(nodes.len() as u64);
        Ok(Self { nodes, searches, sheets, answers, left_out, deepest_ply })
    }

    pub const fn shown(&self) -> usize {
        self.nodes.len()
    }

    /// `name` is the trace's file name, and `notes` are shown at the top of the page.
    pub fn write(&self, name: &str, notes: &[String], mut out: impl Write) -> io::Result<()> {
        out.write_all(page(name, Some(SavedData { notes, view: self }))?.as_bytes())?;
        out.flush()
    }

    /// What was left out, and how to see it.
    pub fn omission(&self) -> Option<String> {
        if self.left_out == 0 {
            return None;
        }
        Some(format!(
            "{} nodes are left out: the page holds {}, down to ply {}. Pick a part with --subtree ID or --search N, or see them all with `trace serve`.",
            self.left_out,
            self.shown(),
            self.deepest_ply
        ))
    }
}

impl PlyCounts {
    fn of(trace: &Trace, filter: Filter) -> io::Result<Self> {
        let mut counts = [0; 256];
        let plies_in = |block: Block| -> Vec<u8> {
            filter.admitted(&block).map(|filtered| filtered.node.ply).collect()
        };
        trace.map_blocks(filter.entries(&trace.index), filter.plies.most, plies_in, |plies| {
            for ply in plies {
                counts[usize::from(ply)] += 1;
            }
            Ok(())
        })?;
        Ok(Self(counts))
    }

    fn total(&self) -> u64 {
        self.0.iter().sum()
    }

    /// The deepest ply down to which the nodes are within a limit, or else the first that has any.
    fn deepest_within(&self, limit: u64) -> u8 {
        let mut total = 0;
        for (ply, count) in (0..=u8::MAX).zip(self.0) {
            if total + count > limit {
                return if total == 0 { ply } else { ply - 1 };
            }
            total += count;
        }
        u8::MAX
    }
}

/// The nodes that a filter admits, up to a limit, and the numbers of their searches.
fn first_nodes(trace: &Trace, filter: Filter, limit: u64) -> io::Result<(PageNodes, Vec<u64>)> {
    let tree = TraceTree::of(trace);
    let mut nodes = PageNodes::default();
    let mut numbers = BTreeSet::new();
    let mut wordings = TreeWordings::default();
    trace.map_blocks(filter.entries(&trace.index), filter.plies.most, identity, |block| {
        for filtered in filter.admitted(&block).take(limit as usize - nodes.len()) {
            if numbers.insert(block.outline.search) {
                wordings.add_search(&tree, block.outline.search)?;
            }
            nodes.add(filtered, &wordings, &trace.index);
        }
        Ok(())
    })?;
    Ok((nodes, numbers.into_iter().collect()))
}

/// The nodes with these ids, which the filter admits, and all above them.
fn with_ancestors(trace: &Trace, filter: Filter, ids: &[u64]) -> io::Result<Vec<Node>> {
    let Some(&last) = ids.last() else { return Ok(Vec::new()) };
    let mut nodes = Vec::new();
    if let Some(top) = filter.subtree
        && let Some(path) = TraceTree::of(trace).path_to(top)?
    {
        nodes = path;
        nodes.pop();
    }
    let filter = Filter { plies: Plies { least: 0, ..filter.plies }, ..filter };
    let entries = filter.entries(&trace.index).take_while(|entry| entry.outline.first_id <= last);
    nodes.extend(trace.admitted_nodes(filter, entries)?);
    Ok(nodes)
}

/// The games of these searches. A page that lacks their roots has none.
fn sheets(trace: &Trace, filter: Filter, numbers: &[u64]) -> io::Result<Vec<ScoreSheet>> {
    if filter.subtree.is_some() || filter.chessbyte.is_some() || filter.plies.least > 0 {
        return Ok(Vec::new());
    }
    let mut games = TracedGames::default();
    games.read(trace, &trace.index.searches)?;
    Ok(games.sheets(&trace.index, numbers))
}
