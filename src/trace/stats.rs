//! A summary of a trace, in bounded memory.

use std::collections::BTreeMap;
use std::io::{self};

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::node::{Item, Node, SearchResult, SearchStart};
use super::{Filter, Trace};
use crate::eval::Value;
use crate::rules::Chessbyte;
use crate::search::vocabulary::{End, GameKind, Purpose, Skip};
use crate::support::slots::Key;

#[derive(Debug, Default, Serialize)]
pub struct Stats {
    pub nodes: u64,
    pub searches: Vec<Search>,
    pub by_ply: Vec<Ply>,
    pub by_game: BTreeMap<GameKind, u64>,
    pub by_purpose: BTreeMap<Purpose, u64>,
    pub by_end: BTreeMap<End, u64>,
    pub skipped_moves: BTreeMap<Skip, u64>,
    /// Children for each node that has any.
    pub branching: Option<f64>,
    /// Of the cut-offs, the share made by the first move searched.
    pub first_move_cut_off_rate: Option<f64>,
    /// The nodes that the table ended.
    pub table_hits: u64,
    /// The active scheme's nodes that searched a selection from the table, with no tests.
    pub selections_recalled: u64,
    pub distinct_positions: u64,
    /// Whether there were too many to count, so that the figure comes from a sample.
    pub distinct_positions_estimated: bool,
    /// The nodes whose position was met before: by another path, at another depth, or in a test.
    pub transpositions: u64,
    pub weight: Option<Weight>,
}

#[derive(Debug, Serialize)]
pub struct Search {
    #[serde(flatten)]
    pub start: SearchStart,
    pub result: Option<SearchResult>,
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct Ply {
    pub nodes: u64,
    /// Those in a forced game.
    pub forced: u64,
    /// Those with children.
    pub parents: u64,
    pub children: u64,
}

/// The number of ones of the nodes' Boolean functions.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Weight {
    pub least: u32,
    pub mean: f64,
    pub most: u32,
}

/// A node whose children are still being read.
struct Open {
    id: u64,
    ply: usize,
    has_children: bool,
    /// Its upper bound if it ended in a cut-off, until its first move has been searched.
    awaits_first_move: Option<Value>,
}

#[derive(Default)]
struct Counter {
    stats: Stats,
    path: Vec<Open>,
    first_move_cut_offs: u64,
    /// The positions whose stirred bits end in `rarity` zeros: at first all, later a sample.
    sample: FxHashSet<Chessbyte>,
    rarity: u32,
}

impl Stats {
    pub fn of(trace: &mut Trace, mut filter: Filter) -> io::Result<Self> {
        let mut counter = Counter::default();
        trace.read(|item| {
            let searches = &mut counter.stats.searches;
            match item {
                Item::Start(start) if filter.search.is_none_or(|search| search == start.search) => {
                    // The game so far would make the summary of a long one grow with its square.
                    searches.push(Search {
                        start: SearchStart { moves: String::new(), ..start.clone() },
                        result: None,
                    });
                }
                Item::Result(result) => {
                    let search =
                        searches.last_mut().filter(|last| last.start.search == result.search);
                    search.into_iter().for_each(|search| search.result = Some(result.clone()));
                }
                Item::Node(node) => counter.add(node, filter.admits(node)),
                Item::Start(_) => {}
            }
            Ok(())
        })?;
        Ok(counter.finish())
    }
}

impl Counter {
    const SAMPLE: usize = 200_000;

    fn add(&mut self, node: &Node, admitted: bool) {
        while self.path.pop_if(|open| Some(open.id) != node.parent).is_some() {}
        if let Some(parent) = self.path.last_mut() {
            let ply = &mut self.stats.by_ply[parent.ply];
            ply.children += 1;
            if !std::mem::replace(&mut parent.has_children, true) {
                let selected = matches!(node.arrival.purpose, Purpose::Active | Purpose::Passive);
                ply.parents += 1;
                self.stats.selections_recalled += u64::from(selected);
            }
            if let Some(offer) = node.offer() {
                self.first_move_cut_offs +=
                    u64::from(parent.awaits_first_move.take().is_some_and(|beta| offer >= beta));
            }
        }
        if admitted {
            self.count(node);
            let awaits_first_move = (node.end() == Some(End::CutOff)).then_some(node.window.beta);
            self.path.push(Open {
                id: node.id,
                ply: node.ply.into(),
                has_children: false,
                awaits_first_move,
            });
        }
    }

    fn count(&mut self, node: &Node) {
        let (stats, ply) = (&mut self.stats, usize::from(node.ply));
        stats.nodes += 1;
        stats.by_ply.resize(stats.by_ply.len().max(ply + 1), Ply::default());
        stats.by_ply[ply].nodes += 1;
        stats.by_ply[ply].forced += u64::from(node.game == GameKind::Forced);
        *stats.by_game.entry(node.game).or_default() += 1;
        *stats.by_purpose.entry(node.arrival.purpose).or_default() += 1;
        if let Some(outcome) = &node.outcome {
            *stats.by_end.entry(outcome.end).or_default() += 1;
            outcome
                .skipped
                .iter()
                .for_each(|&(_, reason)| *stats.skipped_moves.entry(reason).or_default() += 1);
        }
        let ones = node.position.chessbyte().weight();
        let old = stats.weight.unwrap_or(Weight { least: ones, mean: 0.0, most: ones });
        let mean = old.mean + (f64::from(ones) - old.mean) / stats.nodes as f64;
        stats.weight = Some(Weight { least: old.least.min(ones), mean, most: old.most.max(ones) });

        let key = node.position.key();
        if key.stir().trailing_zeros() >= self.rarity
            && self.sample.insert(key)
            && self.sample.len() > Self::SAMPLE
        {
            self.rarity += 1;
            self.sample.retain(|key| key.stir().trailing_zeros() >= self.rarity);
        }
    }

    fn finish(self) -> Stats {
        let mut stats = self.stats;
        let ratio = |part: u64, whole: u64| (whole > 0).then(|| part as f64 / whole as f64);
        let ended = |end| stats.by_end.get(&end).copied().unwrap_or(0);
        stats.first_move_cut_off_rate = ratio(self.first_move_cut_offs, ended(End::CutOff));
        stats.table_hits = ended(End::Table);
        stats.branching = ratio(
            stats.by_ply.iter().map(|ply| ply.children).sum(),
            stats.by_ply.iter().map(|ply| ply.parents).sum(),
        );
        stats.distinct_positions = ((self.sample.len() as u64) << self.rarity).min(stats.nodes);
        stats.distinct_positions_estimated = self.rarity > 0;
        stats.transpositions = stats.nodes - stats.distinct_positions;
        stats
    }
}
