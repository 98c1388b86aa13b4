//! A part of a trace as one self-contained page, for sharing.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value as Json;

use super::about;
use super::answers::{Parcel, budget_for_a_move, parcels};
use super::page::page;
use super::row::Row;
use crate::explain::TraceTree;
use crate::search::record::Node;
use crate::trace::block::Block;
use crate::trace::filter::{Filter, Plies};
use crate::trace::reader::Trace;

pub const DEFAULT_LIMIT: u64 = 250_000;

/// The part of a trace that fits on a page.
pub struct View {
    rows: Vec<Row>,
    searches: Vec<Json>,
    answers: Vec<Parcel>,
    pub left_out: u64,
    deepest_ply: u8,
}

impl View {
    /// Takes the chosen nodes down to the deepest ply that keeps them within `limit`.
    pub fn of(trace: &Trace, filter: Filter, limit: u64) -> io::Result<Self> {
        let (index, mut by_ply) = (&trace.index, [0; 256]);
        let plies =
            |block: Block| Vec::from_iter(filter.admitted(&block).map(|seen| seen.node.ply));
        trace.map_blocks(filter.entries(index), filter.plies.most, plies, |plies| {
            plies.into_iter().for_each(|ply| by_ply[usize::from(ply)] += 1);
            Ok(())
        })?;
        let totals =
            by_ply.iter().scan(0, |total, count| Some(*total + count).inspect(|&new| *total = new));
        let fitting = totals.take_while(|&total| total <= limit).count();
        let first = by_ply.iter().position(|&count| count > 0).unwrap_or(0);
        let deepest_ply = (fitting.saturating_sub(1).max(first) as u8).min(filter.plies.most);

        let shown = Filter { plies: Plies { most: deepest_ply, ..filter.plies }, ..filter };
        let (mut rows, mut numbers, mut ids) = (Vec::new(), Vec::new(), Vec::new());
        let rows_of = |block: Block| {
            let rows = shown.admitted(&block).map(|seen| (Row::of(seen, index), seen.node.id));
            (block.outline.search, Vec::from_iter(rows))
        };
        trace.map_blocks(shown.entries(index), deepest_ply, rows_of, |(search, mut more)| {
            more.truncate(limit as usize - rows.len());
            numbers.extend((!more.is_empty()).then_some(search));
            ids.extend(more.iter().map(|it| it.1));
            rows.extend(more.into_iter().map(|it| it.0));
            Ok(())
        })?;
        let tree = TraceTree::holding(trace, with_ancestors(trace, shown, &ids)?);
        let (mut searches, mut deciding) = (Vec::new(), Vec::new());
        numbers.dedup();
        let budget = budget_for_a_move(numbers.len());
        for search in index.searches.iter().filter(|it| numbers.binary_search(&it.number).is_ok()) {
            let mut told = about::search(trace, search)?;
            let summary = tree.summary(search.number, budget)?;
            deciding.extend(summary.as_ref().map(|summary| summary.root));
            told["summary"] = serde_json::to_value(summary)?;
            searches.push(told);
        }
        // Nodes that are picked by their position come without their surroundings.
        let answers =
            parcels(&tree, if filter.chessbyte.is_some() { &[] } else { &ids }, &deciding)?;
        let left_out = by_ply.iter().sum::<u64>().saturating_sub(rows.len() as u64);
        Ok(Self { rows, searches, answers, left_out, deepest_ply })
    }

    pub fn shown(&self) -> usize {
        self.rows.len()
    }

    /// `name` is the trace's file name, and `notes` are shown at the top of the page.
    pub fn write(&self, name: &str, notes: &[String], mut out: impl Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Data<'a> {
            about: Json,
            notes: &'a [String],
            searches: &'a [Json],
            rows: &'a [Row],
            answers: &'a [Parcel],
        }
        let data = Data {
            about: about::constants(name),
            notes,
            searches: &self.searches,
            rows: &self.rows,
            answers: &self.answers,
        };
        out.write_all(page(&data)?.as_bytes()).and_then(|()| out.flush())
    }

    /// What was left out, and how to see it.
    pub fn omission(&self) -> Option<String> {
        (self.left_out > 0).then(|| {
            let (left_out, shown, ply) = (self.left_out, self.shown(), self.deepest_ply);
            format!("{left_out} nodes are left out: the page holds {shown}, down to ply {ply}. Pick a part with --subtree ID or --search N, or see them all with `trace serve`.")
        })
    }
}

/// The nodes with these ids, which the filter admits, and all above them.
fn with_ancestors(trace: &Trace, filter: Filter, ids: &[u64]) -> io::Result<Vec<Node>> {
    let Some(&last) = ids.last().filter(|_| filter.chessbyte.is_none()) else {
        return Ok(Vec::new());
    };
    let above = filter.subtree.map(|id| TraceTree::of(trace).path_to(id)).transpose()?;
    let mut nodes = above.flatten().unwrap_or_default();
    nodes.pop();
    let filter = Filter { plies: Plies { least: 0, ..filter.plies }, ..filter };
    let entries = filter.entries(&trace.index).take_while(|entry| entry.outline.first_id <= last);
    nodes.extend(trace.admitted_nodes(filter, entries)?);
    Ok(nodes)
}
