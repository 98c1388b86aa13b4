//! How often each position is met. The positions are dealt into piles that each fit in memory, and
//! large piles wait in temporary files.

use std::collections::BTreeMap;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::ops::Range;

use rustc_hash::FxHashMap;
use tempfile::SpooledTempFile;

use crate::rules::Chessbyte;
use crate::support::slots::Key;
use crate::trace::filter::Filter;
use crate::trace::set::{BlockKey, TraceSet};

pub const NODES_A_PILE: u64 = 800_000;
/// macOS lets a process open 256 files.
const MOST_PILES: u64 = 200;
const BYTES_KEPT_IN_MEMORY: usize = 32 << 20;

/// A chessbyte's four words, and its node's rank: how many nodes the filter admits before it.
type PileEntry = [[u8; 8]; 5];

/// The nodes whose positions' hashes leave one remainder.
struct Pile {
    file: BufWriter<SpooledTempFile>,
    length: u64,
}

impl Pile {
    fn new(bytes_in_memory: usize) -> Self {
        Self { file: BufWriter::new(SpooledTempFile::new(bytes_in_memory)), length: 0 }
    }

    fn push(&mut self, [a, b, c, d]: [u64; 4], rank: usize) -> io::Result<()> {
        let entry: PileEntry = [a, b, c, d, rank as u64].map(u64::to_le_bytes);
        self.length += 1;
        self.file.write_all(entry.as_flattened())
    }
}

#[derive(Default)]
pub struct PositionCounts {
    /// The ranks of each block's admitted nodes.
    ranks: BTreeMap<BlockKey, Range<usize>>,
    /// By rank: 0 if the position was met before, and otherwise its count, up to 255.
    small: Vec<u8>,
    /// By rank: the counts of 255 and more.
    large: FxHashMap<usize, u64>,
}

impl PositionCounts {
    /// `progress` hears of so many more nodes looked at.
    pub fn of(
        traces: &dyn TraceSet,
        filter: Filter,
        nodes_a_pile: u64,
        progress: &(dyn Fn(u64) + Sync),
    ) -> io::Result<Self> {
        let pile_count = traces.total_extent(&filter)?.div_ceil(nodes_a_pile).clamp(1, MOST_PILES);
        let bytes_a_pile = BYTES_KEPT_IN_MEMORY / pile_count as usize;
        let mut piles: Vec<Pile> = (0..pile_count).map(|_| Pile::new(bytes_a_pile)).collect();
        let mut counts = Self::default();
        traces.each(&mut |member| {
            member.trace.map_blocks(
                filter.entries(&member.trace.index),
                filter.plies.most,
                |block| {
                    progress(block.outline.count);
                    let chessbytes: Vec<Chessbyte> =
                        filter.admitted(&block).map(|admitted| admitted.node.chessbyte()).collect();
                    (block.outline.first_id, chessbytes)
                },
                |(first_id, chessbytes)| {
                    let first = counts.small.len();
                    counts
                        .ranks
                        .insert(member.block_key(first_id), first..first + chessbytes.len());
                    for chessbyte in chessbytes {
                        let pile = &mut piles[(chessbyte.stir() % pile_count) as usize];
                        pile.push(chessbyte.planes(), counts.small.len())
                            .map_err(of_temporary_file)?;
                        counts.small.push(0);
                    }
                    Ok(())
                },
            )
        })?;
        for pile in piles {
            counts.add(pile).map_err(of_temporary_file)?;
        }
        Ok(counts)
    }

    fn add(&mut self, pile: Pile) -> io::Result<()> {
        let mut file = BufReader::new(pile.file.into_inner()?);
        file.rewind()?;
        // By position: the rank of its first node, and its count.
        let mut met = FxHashMap::default();
        let mut entry = PileEntry::default();
        for _ in 0..pile.length {
            file.read_exact(entry.as_flattened_mut())?;
            let [planes @ .., rank] = entry.map(u64::from_le_bytes);
            let (_, count) = met.entry(planes).or_insert((rank as usize, 0));
            *count += 1;
        }
        for (rank, count) in met.into_values() {
            self.small[rank] = u8::try_from(count).unwrap_or(u8::MAX);
            if self.small[rank] == u8::MAX {
                self.large.insert(rank, count);
            }
        }
        Ok(())
    }

    /// For each admitted node of a block, its position's count if it is the first to have it.
    pub fn in_block(&self, key: BlockKey) -> impl Iterator<Item = Option<u64>> {
        let ranks = self.ranks.get(&key).cloned().unwrap_or_default();
        ranks.map(|rank| match self.small[rank] {
            0 => None,
            u8::MAX => self.large.get(&rank).copied(),
            count => Some(count.into()),
        })
    }

    /// How many positions are first met in each block.
    pub fn positions_by_block(&self) -> Vec<(BlockKey, u64)> {
        self.ranks.keys().map(|&key| (key, self.in_block(key).flatten().count() as u64)).collect()
    }
}

fn of_temporary_file(error: io::Error) -> io::Error {
    let folder = std::env::temp_dir();
    io::Error::other(format!("a temporary file in {}: {error}", folder.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_may_be_more_than_a_byte_holds() {
        // With no room in memory, the pile is a file.
        let mut pile = Pile::new(0);
        let mut rank = 0;
        for count in [254, 255, 256] {
            for _ in 0..count {
                pile.push([count, 0, 0, 0], rank).unwrap();
                rank += 1;
            }
        }
        let mut counts = PositionCounts { small: vec![0; rank], ..PositionCounts::default() };
        counts.ranks.insert(BlockKey::default(), 0..rank);
        counts.add(pile).unwrap();
        let found: Vec<u64> = counts.in_block(BlockKey::default()).flatten().collect();
        assert_eq!(found, [254, 255, 256]);
    }
}
