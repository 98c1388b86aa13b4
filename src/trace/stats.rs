//! A summary of a trace, in bounded memory. Blocks are counted apart, and their counts added.

use std::collections::BTreeMap;
use std::io;
use std::sync::atomic::{AtomicU32, Ordering};

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::block::Block;
use super::filter::{Filter, Plies, Seen};
use super::reader::Trace;
use super::search::{SearchResult, SearchStart};
use crate::eval::Value;
use crate::rules::Chessbyte;
use crate::search::record::Node;
use crate::search::vocabulary::{End, GameKind, Purpose, Skip};
use crate::support::slots::Key;

/// The most distinct positions that are counted one by one.
const SAMPLE: usize = 200_000;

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
    ones: u64,
}

/// A block's counts, and what it cannot count alone.
#[derive(Default)]
struct Part {
    counter: Counter,
    /// The children of the nodes of earlier blocks.
    orphans: Vec<Node>,
    /// The least ply in the block.
    shallowest: usize,
    keys: Vec<Chessbyte>,
}

impl Stats {
    pub fn of(trace: &Trace, filter: Filter) -> io::Result<Self> {
        // The positions whose stirred bits end in `rarity` zeros: at first all, later a sample.
        let (mut sample, rarity) = (FxHashSet::default(), AtomicU32::new(0));
        let is_sampled =
            |key: &Chessbyte| key.stir().trailing_zeros() >= rarity.load(Ordering::Relaxed);
        // The children of the deepest nodes count towards their branching.
        let plies = Plies { most: filter.plies.most.saturating_add(1), ..filter.plies };
        let (entries, mut total) =
            (Filter { plies, ..filter }.entries(&trace.index), Counter::default());
        trace.map_blocks(
            entries,
            plies.most,
            |block| Part::of(&block, filter, is_sampled),
            |part| {
                for key in part.keys.iter().filter(|key| is_sampled(key)) {
                    if sample.insert(*key) && sample.len() > SAMPLE {
                        rarity.fetch_add(1, Ordering::Relaxed);
                        sample.retain(is_sampled);
                    }
                }
                total.add(part);
                Ok(())
            },
        )?;
        for search in trace
            .index
            .searches
            .iter()
            .filter(|it| filter.search.is_none_or(|wanted| wanted == it.number))
        {
            // The game so far would make the summary of a long one grow with its square.
            let start =
                trace.start_of(search)?.map(|start| SearchStart { moves: String::new(), ..start });
            total
                .stats
                .searches
                .extend(start.map(|start| Search { start, result: search.result.clone() }));
        }
        Ok(total.finish(sample.len() as u64, rarity.into_inner()))
    }
}

impl Part {
    fn of(block: &Block, filter: Filter, is_sampled: impl Fn(&Chessbyte) -> bool) -> Self {
        let mut part = Self { shallowest: block.outline.shallowest.into(), ..Self::default() };
        for Seen { node, is_admitted, is_parent_admitted, .. } in filter.view(block) {
            part.counter.count_as_child(node);
            if is_parent_admitted && block.lacks_parent_of(node) {
                part.orphans.push(node.clone());
            }
            if is_admitted {
                part.counter.count(node);
                part.keys.extend(Some(node.position.key()).filter(&is_sampled));
            }
        }
        part
    }
}

impl Counter {
    fn count_as_child(&mut self, node: &Node) {
        while self.path.pop_if(|open| open.ply >= node.ply.into()).is_some() {}
        let Some(parent) = self.path.last_mut().filter(|open| Some(open.id) == node.parent) else {
            return;
        };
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
        self.ones += u64::from(ones);
        self.widen(Weight { least: ones, mean: 0.0, most: ones });
        let awaits_first_move = (node.end() == Some(End::CutOff)).then_some(node.window.beta);
        self.path.push(Open { id: node.id, ply, has_children: false, awaits_first_move });
    }

    fn widen(&mut self, weight: Weight) {
        let own = self.stats.weight.get_or_insert(weight);
        (own.least, own.most) = (own.least.min(weight.least), own.most.max(weight.most));
    }

    fn add(&mut self, Part { counter, orphans, shallowest, .. }: Part) {
        fn add_counts<K: Ord>(total: &mut BTreeMap<K, u64>, part: BTreeMap<K, u64>) {
            part.into_iter().for_each(|(key, count)| *total.entry(key).or_default() += count);
        }
        orphans.iter().for_each(|node| self.count_as_child(node));
        self.path.retain(|open| open.ply < shallowest);
        self.path.extend(counter.path);
        self.first_move_cut_offs += counter.first_move_cut_offs;
        self.ones += counter.ones;
        counter.stats.weight.into_iter().for_each(|weight| self.widen(weight));

        let (stats, part) = (&mut self.stats, counter.stats);
        stats.nodes += part.nodes;
        stats.selections_recalled += part.selections_recalled;
        stats.by_ply.resize(stats.by_ply.len().max(part.by_ply.len()), Ply::default());
        for (total, Ply { nodes, forced, parents, children }) in
            stats.by_ply.iter_mut().zip(part.by_ply)
        {
            *total = Ply {
                nodes: total.nodes + nodes,
                forced: total.forced + forced,
                parents: total.parents + parents,
                children: total.children + children,
            };
        }
        add_counts(&mut stats.by_game, part.by_game);
        add_counts(&mut stats.by_purpose, part.by_purpose);
        add_counts(&mut stats.by_end, part.by_end);
        add_counts(&mut stats.skipped_moves, part.skipped_moves);
    }

    fn finish(self, sampled: u64, rarity: u32) -> Stats {
        let mut stats = self.stats;
        stats
            .weight
            .iter_mut()
            .for_each(|weight| weight.mean = self.ones as f64 / stats.nodes as f64);
        let ratio = |part: u64, whole: u64| (whole > 0).then(|| part as f64 / whole as f64);
        let ended = |end| stats.by_end.get(&end).copied().unwrap_or(0);
        stats.first_move_cut_off_rate = ratio(self.first_move_cut_offs, ended(End::CutOff));
        stats.table_hits = ended(End::Table);
        stats.branching = ratio(
            stats.by_ply.iter().map(|ply| ply.children).sum(),
            stats.by_ply.iter().map(|ply| ply.parents).sum(),
        );
        stats.distinct_positions = (sampled << rarity).min(stats.nodes);
        stats.distinct_positions_estimated = rarity > 0;
        stats.transpositions = stats.nodes - stats.distinct_positions;
        stats
    }
}
