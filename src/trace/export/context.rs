//! What a row's columns need to know of the node's search, and of its file.

use std::io;
use std::ops::Range;
use std::sync::OnceLock;

use crate::search::record::Node;
use crate::search::{Scheme, Settings};
use crate::trace::filter::{Filter, Plies};
use crate::trace::reader::Trace;
use crate::trace::search::SearchStart;
use crate::trace::set::Member;

pub struct SearchContext {
    /// The place of the search's trace in its set.
    pub member: usize,
    pub file: String,
    /// How many moves of its game led to the root.
    pub game_ply: Option<u64>,
    /// The result of its game, as PGN writes it.
    pub result: Option<String>,
    /// None if damage has taken it.
    start: Option<SearchStart>,
    /// Made only on request, since that may mean parsing the weights.
    settings: OnceLock<Option<Settings>>,
}

impl SearchContext {
    pub fn of(member: Member, number: u64) -> io::Result<Self> {
        let index = &member.trace.index;
        let mut start = None;
        let mut result = None;
        if let Some(search) = index.search_numbered(number) {
            start = member.trace.start_of(search)?;
            result = search.game.and_then(|game| index.games[game].result());
        }
        Ok(Self {
            member: member.number,
            file: member.name.to_owned(),
            game_ply: start.as_ref().map(|start| start.moves.split_whitespace().count() as u64),
            result: result.map(str::to_owned),
            start,
            settings: OnceLock::new(),
        })
    }

    pub fn scheme(&self) -> Option<Scheme> {
        self.start.as_ref().map(|start| start.scheme)
    }

    pub fn settings(&self) -> Option<&Settings> {
        self.settings.get_or_init(|| self.start.as_ref()?.settings()).as_ref()
    }
}

/// The ids of each tree, with its number among the trees of its search and depth. No block can
/// tell that number alone.
#[derive(Default)]
pub struct RoundNumbers(Vec<(Range<u64>, u64)>);

impl RoundNumbers {
    /// Reads the roots of the searches that the filter touches.
    pub fn of_trace(trace: &Trace, filter: Filter) -> io::Result<Self> {
        let index = &trace.index;
        let mut wanted: Vec<u64> =
            filter.entries(index).map(|entry| entry.outline.search).collect();
        wanted.dedup();
        let only_roots = Filter { plies: Plies { least: 0, most: 0 }, ..Filter::default() };
        let mut rounds = Vec::new();
        for search in &index.searches {
            if wanted.binary_search(&search.number).is_err() {
                continue;
            }
            let before = index.entries[..search.blocks.start].last();
            let mut next_id = before.map_or(0, |entry| entry.outline.end_id());
            let mut trees_by_depth = [0; u8::MAX as usize + 1];
            let entries = index.entries[search.blocks.clone()].iter();
            let with_roots = entries.filter(|entry| entry.outline.shallowest == 0);
            for root in trace.admitted_nodes(only_roots, with_roots)? {
                // After a gap there is no telling how many trees were lost.
                if root.id == next_id {
                    next_id = root.id.saturating_add(index.size_of(&root));
                    let trees = &mut trees_by_depth[usize::from(root.iteration)];
                    *trees += 1;
                    rounds.push((root.id..next_id, *trees));
                }
            }
        }
        Ok(Self(rounds))
    }

    pub fn of(&self, node: &Node) -> Option<u64> {
        let index = self.0.partition_point(|(ids, _)| ids.end <= node.id);
        let (ids, round) = self.0.get(index)?;
        ids.contains(&node.id).then_some(*round)
    }
}
