//! Numbers the trees that a search grows at one depth. No block can do that alone.

use std::io;
use std::ops::Range;

use crate::search::record::Node;
use crate::trace::block::Block;
use crate::trace::filter::Filter;
use crate::trace::reader::Trace;

/// The ids of each tree, with its round.
#[derive(Default)]
pub struct RoundNumbers(Vec<(Range<u64>, u64)>);

impl RoundNumbers {
    /// Reads the roots of the searches that the filter touches.
    pub fn of_trace(trace: &Trace, filter: Filter) -> io::Result<Self> {
        let (index, mut rounds) = (&trace.index, Vec::new());
        let mut wanted = Vec::from_iter(filter.entries(index).map(|entry| entry.outline.search));
        wanted.dedup();
        for search in index.searches.iter().filter(|it| wanted.binary_search(&it.number).is_ok()) {
            let before = index.entries[..search.blocks.start].last();
            let mut next_id = before.map_or(0, |entry| entry.outline.end_id());
            let mut counts = [0; u8::MAX as usize + 1];
            let entries = index.entries[search.blocks.clone()].iter();
            let with_roots = entries.filter(|entry| entry.outline.shallowest == 0);
            trace.map_blocks(
                with_roots,
                0,
                |block: Block| block.nodes,
                |nodes| {
                    for root in nodes.iter().filter(|node| node.ply == 0) {
                        // After a gap there is no telling how many trees were lost.
                        if root.id == next_id {
                            next_id = root.id.saturating_add(index.size_of(root));
                            counts[usize::from(root.iteration)] += 1;
                            rounds.push((root.id..next_id, counts[usize::from(root.iteration)]));
                        }
                    }
                    Ok(())
                },
            )?;
        }
        Ok(Self(rounds))
    }

    pub fn of(&self, node: &Node) -> Option<u64> {
        let (ids, round) = self.0.get(self.0.partition_point(|(ids, _)| ids.end <= node.id))?;
        ids.contains(&node.id).then_some(*round)
    }
}
