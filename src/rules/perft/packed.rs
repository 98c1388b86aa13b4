//! A whole ply in about six bytes a position.
//!
//! A ply is a row of blocks, which can be read in any order. A block has its length, and then its
//! positions. Each is written as the edits that make it from the one before, and its number of paths.

use crate::rules::{Bitboard, Chessbit, Chessbyte, Square};

/// A position, and the number of paths that reach it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Reached {
    pub key: Chessbyte,
    pub paths: u128,
}

/// The memory for two plies: one that is whole, and the next, which is written behind it.
pub struct PlyStore {
    bytes: Vec<u8>,
    /// The length of the whole ply.
    held: usize,
}

impl PlyStore {
    /// A store of so many bytes that holds the ply of one position.
    pub fn of_root(key: Chessbyte, bytes: usize) -> Self {
        let block = pack_block([Reached { key, paths: 1 }].into_iter());
        let mut bytes = vec![0; bytes.max(block.len())];
        bytes[..block.len()].copy_from_slice(&block);
        Self { bytes, held: block.len() }
    }

    pub fn split(&mut self) -> (PackedPly<'_>, PlyWriter<'_>) {
        let (held, free) = self.bytes.split_at_mut(self.held);
        (PackedPly(held), PlyWriter { free, written: 0 })
    }

    /// Holds the ply that was written, which has so many bytes, in place of the one before.
    pub fn advance(&mut self, length: usize) {
        self.bytes.copy_within(self.held..self.held + length, 0);
        self.held = length;
    }

    /// Frees all but the whole ply.
    pub fn shrink(&mut self) -> PackedPly<'_> {
        self.bytes.truncate(self.held);
        self.bytes.shrink_to_fit();
        PackedPly(&self.bytes)
    }
}

pub struct PlyWriter<'a> {
    free: &'a mut [u8],
    /// The bytes of all the blocks so far, whether or not they fit.
    written: usize,
}

impl PlyWriter<'_> {
    pub fn add(&mut self, block: &[u8]) {
        if let Some(space) = self.free.get_mut(self.written..self.written + block.len()) {
            space.copy_from_slice(block);
        }
        self.written += block.len();
    }

    /// The ply's length so far, unless it does not fit.
    pub fn length(&self) -> Option<usize> {
        if self.written <= self.free.len() { Some(self.written) } else { None }
    }
}

#[derive(Clone, Copy)]
pub struct PackedPly<'a>(&'a [u8]);

impl<'a> PackedPly<'a> {
    pub fn bytes(self) -> usize {
        self.0.len()
    }

    pub fn blocks(self) -> impl Iterator<Item = PackedBlock<'a>> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let length = take_word(&mut rest)?;
            Some(PackedBlock { rest: rest.split_off(..length.into())?, key: Chessbyte::default() })
        })
    }
}

/// The positions of a block that are yet to be read.
pub struct PackedBlock<'a> {
    rest: &'a [u8],
    key: Chessbyte,
}

// An edit is a word. It has a square in its lowest six bits, and in the next six either the digit to
// write there or the square from which a digit moves there.
const IS_MOVE: u16 = 1 << 12;
const IS_LAST_EDIT: u16 = 1 << 13;
/// A number of paths takes seven bits of each byte, the lowest first. This bit says that more follow.
const MORE_BYTES: u8 = 0x80;

impl Iterator for PackedBlock<'_> {
    type Item = Reached;

    #[inline]
    fn next(&mut self) -> Option<Reached> {
        loop {
            let edit = take_word(&mut self.rest)?;
            let source = (edit >> 6 & 63) as u8;
            let mut digit = Chessbit::new(source);
            if edit & IS_MOVE != 0 {
                let from = Square::new(source.into());
                digit = self.key.digit(from);
                self.key.write(Bitboard::of(from), Chessbit::EMPTY);
            }
            self.key.write(Bitboard::of(Square::new((edit & 63).into())), digit);
            if edit & IS_LAST_EDIT != 0 {
                break;
            }
        }
        let mut paths = 0;
        for shift in (0..u128::BITS).step_by(7) {
            let byte = *self.rest.split_off_first()?;
            paths |= u128::from(byte & !MORE_BYTES) << shift;
            if byte & MORE_BYTES == 0 {
                break;
            }
        }
        Some(Reached { key: self.key, paths })
    }
}

#[inline]
fn take_word(bytes: &mut &[u8]) -> Option<u16> {
    let (word, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(u16::from_le_bytes(*word))
}

/// Takes up to a few hundred different positions, and makes a block of them.
pub fn pack_block(positions: impl Iterator<Item = Reached>) -> Vec<u8> {
    // Even if every square differs each time, the length of so many positions fits a word.
    const MOST_POSITIONS: usize = 256;
    let mut block = vec![0; size_of::<u16>()];
    let mut before = Chessbyte::default();
    for Reached { key, mut paths } in positions.take(MOST_POSITIONS) {
        write_edits(before, key, &mut block);
        while paths >= MORE_BYTES.into() {
            block.push(paths as u8 | MORE_BYTES);
            paths >>= 7;
        }
        block.push(paths as u8);
        before = key;
    }
    let length = (block.len() - size_of::<u16>()) as u16;
    block[..size_of::<u16>()].copy_from_slice(&length.to_le_bytes());
    block
}

fn write_edits(mut key: Chessbyte, wanted: Chessbyte, block: &mut Vec<u8>) {
    let empty = wanted.squares_with(Chessbit::EMPTY);
    let mut wrong = key.difference(&wanted);
    // Squares are filled first, since a move empties another square for nothing.
    while let Some(to) = (wrong - empty).first().or(wrong.first()) {
        let digit = wanted.digit(to);
        let mut edit = to.index() as u16;
        if let Some(from) = (wrong & key.squares_with(digit)).first()
            && digit != Chessbit::EMPTY
        {
            edit |= IS_MOVE | (from.index() as u16) << 6;
            key.write(Bitboard::of(from), Chessbit::EMPTY);
        } else {
            edit |= u16::from(digit.number()) << 6;
        }
        key.write(Bitboard::of(to), digit);
        wrong = key.difference(&wanted);
        if wrong.is_empty() {
            edit |= IS_LAST_EDIT;
        }
        block.extend(edit.to_le_bytes());
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{games, position, seeded};

    #[test]
    fn a_position_one_move_from_the_last_takes_three_bytes() {
        let length = |fens: &[&str]| {
            let positions = fens.iter().map(|fen| Reached { key: position(fen).key(), paths: 9 });
            pack_block(positions).len()
        };
        let fens = ["8/8/8/4k3/8/8/8/R3K3 w - -", "R7/8/8/4k3/8/8/8/4K3 w - -"];
        assert_eq!(length(&fens), length(&fens[..1]) + 3);
    }

    proptest! {
        #![proptest_config(seeded(50))]

        #[test]
        fn a_ply_reads_as_it_was_written(game in games(400), bits: u128) {
            let mut written = Vec::new();
            for (position, shift) in game.positions().iter().zip((0..128).cycle()) {
                written.push(Reached { key: position.key(), paths: bits >> shift });
            }
            let mut store = PlyStore::of_root(written[0].key, 100_000);
            let (_, mut writer) = store.split();
            for positions in written.chunks(100) {
                writer.add(&pack_block(positions.iter().copied()));
            }
            let length = writer.length().unwrap();
            store.advance(length);
            let read: Vec<_> = store.shrink().blocks().flatten().collect();
            prop_assert_eq!(read, written);
        }
    }
}
