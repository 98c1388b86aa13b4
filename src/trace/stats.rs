//! A summary of some traces, in bounded memory. Blocks are counted apart, and their counts added.

use std::collections::BTreeMap;
use std::io;
use std::sync::atomic::{AtomicU32, Ordering};

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::block::Block;
use super::filter::{Filter, FilteredNode, Plies};
use super::set::TraceSet;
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
    pub by_ply: Vec<PlyCounts>,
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
    /// The nodes that took their selection of moves from the table, and so made no tests.
    pub selections_recalled: u64,
    pub distinct_positions: u64,
    /// Whether there were too many to count, so that the figure comes from a sample.
    pub distinct_positions_estimated: bool,
    /// The nodes whose position was met before: by another path, at another depth, or in a test.
    pub transpositions: u64,
    pub weight: Option<WeightStats>,
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct PlyCounts {
    pub nodes: u64,
    /// The nodes in a forced game.
    pub forced: u64,
    /// The nodes that have children.
    pub parents: u64,
    pub children: u64,
}

/// The number of ones of the nodes' Boolean functions.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct WeightStats {
    pub least: u32,
    pub mean: f64,
    pub most: u32,
}

impl Stats {
    pub fn of(traces: &dyn TraceSet, filter: Filter) -> io::Result<Self> {
        // The children of the deepest nodes count towards their branching.
        let plies = Plies { most: filter.plies.most.saturating_add(1), ..filter.plies };
        let rate = SamplingRate::default();
        let mut sample = FxHashSet::default();
        let mut total = NodeCounter::default();
        traces.each(&mut |member| {
            // Each trace counts its ids from 0, so no node is a child of one in the trace before.
            total.path.clear();
            member.trace.map_blocks(
                Filter { plies, ..filter }.entries(&member.trace.index),
                plies.most,
                |block| BlockCounts::of(&block, filter, &rate),
                |counts| {
                    for key in &counts.sampled_keys {
                        if rate.includes(key) && sample.insert(*key) && sample.len() > SAMPLE {
                            rate.halve();
                            sample.retain(|key| rate.includes(key));
                        }
                    }
                    total.add_block(counts);
                    Ok(())
                },
            )
        })?;
        let mut stats = total.finish();
        stats.distinct_positions = ((sample.len() as u64) << rate.halvings()).min(stats.nodes);
        stats.distinct_positions_estimated = rate.halvings() > 0;
        stats.transpositions = stats.nodes - stats.distinct_positions;
        Ok(stats)
    }
}

/// The share of positions that are counted: those whose hash ends in so many zeros, at first none.
#[derive(Default)]
struct SamplingRate(AtomicU32);

impl SamplingRate {
    fn halvings(&self) -> u32 {
        self.0.load(Ordering::Relaxed)
    }

    fn halve(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    fn includes(&self, key: &Chessbyte) -> bool {
        key.stir().trailing_zeros() >= self.halvings()
    }
}

/// A block's counts, and what it cannot count alone.
#[derive(Default)]
struct BlockCounts {
    counter: NodeCounter,
    /// The children of the nodes of earlier blocks.
    orphans: Vec<Node>,
    /// The least ply in the block.
    shallowest: usize,
    sampled_keys: Vec<Chessbyte>,
}

impl BlockCounts {
    fn of(block: &Block, filter: Filter, rate: &SamplingRate) -> Self {
        let mut counts = Self { shallowest: block.outline.shallowest.into(), ..Self::default() };
        for FilteredNode { node, is_admitted, is_parent_admitted, .. } in filter.view(block) {
            counts.counter.count_as_child(node);
            if is_parent_admitted && block.lacks_parent_of(node) {
                counts.orphans.push(node.clone());
            }
            if is_admitted {
                counts.counter.count(node);
                let key = node.position.key();
                if rate.includes(&key) {
                    counts.sampled_keys.push(key);
                }
            }
        }
        counts
    }
}

#[derive(Default)]
struct NodeCounter {
    stats: Stats,
    path: Vec<CountedAncestor>,
    first_move_cut_offs: u64,
    total_weight: u64,
}

/// A node that has been counted, and whose children are still being read.
struct CountedAncestor {
    id: u64,
    ply: usize,
    has_children: bool,
    /// The node's upper bound if it ended in a cut-off, until its first move has been searched.
    cut_off_bound: Option<Value>,
}

impl NodeCounter {
    /// Counts a node towards its parent's figures, if the parent was counted.
    fn count_as_child(&mut self, node: &Node) {
        while self.path.last().is_some_and(|open| open.ply >= node.ply.into()) {
            self.path.pop();
        }
        let Some(parent) = self.path.last_mut() else { return };
        if Some(parent.id) != node.parent {
            return;
        }
        let ply = &mut self.stats.by_ply[parent.ply];
        ply.children += 1;
        if !parent.has_children {
            parent.has_children = true;
            ply.parents += 1;
            // A first child that is a selected move shows that no test came before it.
            let is_selected = matches!(node.arrival.purpose, Purpose::Active | Purpose::Passive);
            self.stats.selections_recalled += u64::from(is_selected);
        }
        if let Some(offer) = node.offer()
            && let Some(beta) = parent.cut_off_bound.take()
        {
            self.first_move_cut_offs += u64::from(offer >= beta);
        }
    }

    fn count(&mut self, node: &Node) {
        let stats = &mut self.stats;
        let ply = usize::from(node.ply);
        stats.nodes += 1;
        if stats.by_ply.len() <= ply {
            stats.by_ply.resize(ply + 1, PlyCounts::default());
        }
        stats.by_ply[ply].nodes += 1;
        stats.by_ply[ply].forced += u64::from(node.game == GameKind::Forced);
        *stats.by_game.entry(node.game).or_default() += 1;
        *stats.by_purpose.entry(node.arrival.purpose).or_default() += 1;
        if let Some(outcome) = &node.outcome {
            *stats.by_end.entry(outcome.end).or_default() += 1;
            for &(_, reason) in &outcome.skipped {
                *stats.skipped_moves.entry(reason).or_default() += 1;
            }
        }
        let weight = node.position.chessbyte().weight();
        self.total_weight += u64::from(weight);
        self.include_weights(weight, weight);
        let cut_off_bound = (node.end() == Some(End::CutOff)).then_some(node.window.beta);
        self.path.push(CountedAncestor { id: node.id, ply, has_children: false, cut_off_bound });
    }

    /// Widens the range of weights. Their mean is left to [`Self::finish`].
    fn include_weights(&mut self, least: u32, most: u32) {
        let range = self.stats.weight.get_or_insert(WeightStats { least, mean: 0.0, most });
        range.least = range.least.min(least);
        range.most = range.most.max(most);
    }

    fn add_block(&mut self, block: BlockCounts) {
        let BlockCounts { counter, orphans, shallowest, .. } = block;
        for node in &orphans {
            self.count_as_child(node);
        }
        self.path.retain(|open| open.ply < shallowest);
        self.path.extend(counter.path);
        self.first_move_cut_offs += counter.first_move_cut_offs;
        self.total_weight += counter.total_weight;
        if let Some(weight) = counter.stats.weight {
            self.include_weights(weight.least, weight.most);
        }

        let stats = &mut self.stats;
        let more = counter.stats;
        stats.nodes += more.nodes;
        stats.selections_recalled += more.selections_recalled;
        if stats.by_ply.len() < more.by_ply.len() {
            stats.by_ply.resize(more.by_ply.len(), PlyCounts::default());
        }
        for (total, ply) in stats.by_ply.iter_mut().zip(more.by_ply) {
            total.nodes += ply.nodes;
            total.forced += ply.forced;
            total.parents += ply.parents;
            total.children += ply.children;
        }
        add_counts(&mut stats.by_game, more.by_game);
        add_counts(&mut stats.by_purpose, more.by_purpose);
        add_counts(&mut stats.by_end, more.by_end);
        add_counts(&mut stats.skipped_moves, more.skipped_moves);
    }

    /// Works out the means and rates.
    fn finish(self) -> Stats {
        let mut stats = self.stats;
        if let Some(weight) = &mut stats.weight {
            weight.mean = self.total_weight as f64 / stats.nodes as f64;
        }
        let ended = |end| stats.by_end.get(&end).copied().unwrap_or(0);
        stats.first_move_cut_off_rate = ratio(self.first_move_cut_offs, ended(End::CutOff));
        stats.table_hits = ended(End::Table);
        stats.branching = ratio(
            stats.by_ply.iter().map(|ply| ply.children).sum(),
            stats.by_ply.iter().map(|ply| ply.parents).sum(),
        );
        stats
    }
}

fn add_counts<K: Ord>(total: &mut BTreeMap<K, u64>, more: BTreeMap<K, u64>) {
    for (key, count) in more {
        *total.entry(key).or_default() += count;
    }
}

fn ratio(part: u64, whole: u64) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}
