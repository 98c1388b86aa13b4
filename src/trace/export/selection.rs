//! Which of the nodes that the filter admits get a row.

use std::io;

use super::distinct::{NODES_A_PILE, PositionCounts};
use super::sample::{Sample, Shares};
use crate::trace::filter::Filter;
use crate::trace::set::{BlockKey, TraceSet};

/// What there is a row for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RowUnit {
    Nodes,
    /// The first node that has each chessbyte.
    Positions,
}

pub struct RowSelection {
    pub counts: Option<PositionCounts>,
    pub shares: Option<Shares>,
}

impl RowSelection {
    /// `progress` hears of the nodes that are looked at to count the positions.
    pub fn new(
        traces: &dyn TraceSet,
        filter: Filter,
        unit: RowUnit,
        sample: Option<Sample>,
        progress: &(dyn Fn(u64) + Sync),
    ) -> io::Result<Self> {
        let counts = match unit {
            RowUnit::Nodes => None,
            RowUnit::Positions => Some(PositionCounts::of(traces, filter, NODES_A_PILE, progress)?),
        };
        let Some(sample) = sample else { return Ok(Self { counts, shares: None }) };
        let candidates = match &counts {
            Some(counts) => counts.positions_by_block(),
            None => admitted_by_block(traces, filter)?,
        };
        Ok(Self { counts, shares: Some(sample.share_out(&candidates)) })
    }

    pub fn needs(&self, key: BlockKey) -> bool {
        self.shares.as_ref().is_none_or(|shares| shares.includes(key))
    }
}

/// How many nodes a filter admits in each block.
fn admitted_by_block(traces: &dyn TraceSet, filter: Filter) -> io::Result<Vec<(BlockKey, u64)>> {
    let mut blocks = Vec::new();
    traces.each(&mut |member| {
        let entries = filter.entries(&member.trace.index);
        if filter.admits_whole_blocks() {
            for entry in entries {
                blocks.push((member.block_key(entry.outline.first_id), entry.outline.count));
            }
            return Ok(());
        }
        member.trace.map_blocks(
            entries,
            filter.plies.most,
            |block| (block.outline.first_id, filter.admitted(&block).count()),
            |(first_id, admitted)| {
                blocks.push((member.block_key(first_id), admitted as u64));
                Ok(())
            },
        )
    })?;
    Ok(blocks)
}
