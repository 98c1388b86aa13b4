//! How often each position is met. The positions are dealt into piles that each fit in memory, and
//! large piles wait in temporary files.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use rustc_hash::FxHashMap;
use tempfile::SpooledTempFile;

use crate::rules::Chessbyte;
use crate::support::slots::Key;
use crate::trace::block::Block;
use crate::trace::filter::Filter;
use crate::trace::reader::Trace;

pub const NODES_A_PILE: u64 = 800_000;
/// macOS lets a process open 256 files.
const MOST_PILES: u64 = 200;
const BYTES_KEPT_IN_MEMORY: usize = 32 << 20;

/// A chessbyte's four words, and its node's place among those that the filter admits.
type Record = [[u8; 8]; 5];

#[derive(Default)]
pub struct Counts {
    /// By the first id of a block: the place of its first admitted node.
    places: FxHashMap<u64, usize>,
    /// By place: 0 if the position was met before, and otherwise its count, up to 255.
    small: Vec<u8>,
    large: FxHashMap<usize, u64>,
}

impl Counts {
    /// `progress` hears of so many more nodes looked at.
    pub fn of(
        trace: &Trace,
        filter: Filter,
        nodes_a_pile: u64,
        progress: &(dyn Fn(u64) + Sync),
    ) -> io::Result<Self> {
        let number = trace.extent(&filter).div_ceil(nodes_a_pile).clamp(1, MOST_PILES) as usize;
        let pile = |_| (BufWriter::new(SpooledTempFile::new(BYTES_KEPT_IN_MEMORY / number)), 0);
        let (mut piles, mut counts) = (Vec::from_iter((0..number).map(pile)), Self::default());
        let chessbytes = |block: Block| {
            progress(block.outline.count);
            let admitted = filter.admitted(&block).map(|seen| seen.node.chessbyte());
            (block.outline.first_id, Vec::from_iter(admitted))
        };
        let deal = |(first_id, chessbytes): (u64, Vec<Chessbyte>)| {
            counts.places.insert(first_id, counts.small.len());
            for chessbyte in chessbytes {
                let (pile, length) = &mut piles[(chessbyte.stir() % number as u64) as usize];
                let [a, b, c, d] = chessbyte.planes();
                let record: Record = [a, b, c, d, counts.small.len() as u64].map(u64::to_le_bytes);
                pile.write_all(record.as_flattened()).map_err(of_temporary_file)?;
                *length += 1;
                counts.small.push(0);
            }
            Ok(())
        };
        trace.map_blocks(filter.entries(&trace.index), filter.plies.most, chessbytes, deal)?;
        for (pile, length) in piles {
            counts.add(pile, length).map_err(of_temporary_file)?;
        }
        Ok(counts)
    }

    fn add(&mut self, pile: BufWriter<SpooledTempFile>, length: u64) -> io::Result<()> {
        let mut pile = BufReader::new(pile.into_inner()?);
        pile.rewind()?;
        let (mut met, mut record) = (FxHashMap::default(), Record::default());
        for _ in 0..length {
            pile.read_exact(record.as_flattened_mut())?;
            let [planes @ .., place] = record.map(u64::from_le_bytes);
            met.entry(planes).or_insert((place as usize, 0)).1 += 1;
        }
        for (place, count) in met.into_values() {
            self.small[place] = u8::try_from(count).unwrap_or(u8::MAX);
            self.large.extend((self.small[place] == u8::MAX).then_some((place, count)));
        }
        Ok(())
    }

    /// For each admitted node of a block, its position's count if it is the first to have it.
    pub fn in_block(&self, block: &Block) -> impl Iterator<Item = Option<u64>> {
        let first = self.places.get(&block.outline.first_id).copied().unwrap_or(self.small.len());
        (first..).zip(&self.small[first..]).map(|(place, &count)| match count {
            0 => None,
            u8::MAX => self.large.get(&place).copied(),
            _ => Some(count.into()),
        })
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
        let (mut pile, mut place) = (BufWriter::new(SpooledTempFile::new(0)), 0);
        for count in [254, 255, 256] {
            for _ in 0..count {
                pile.write_all([count, 0, 0, 0, place].map(u64::to_le_bytes).as_flattened())
                    .unwrap();
                place += 1;
            }
        }
        let mut counts = Counts { small: vec![0; place as usize], ..Counts::default() };
        counts.places.insert(0, 0);
        counts.add(pile, place).unwrap();
        let block = Block { outline: Default::default(), open: Vec::new(), nodes: Vec::new() };
        assert_eq!(Vec::from_iter(counts.in_block(&block).flatten()), [254, 255, 256]);
    }
}
