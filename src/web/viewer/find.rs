//! A look through a whole trace for a position, or for the moves that end a line.

use std::io;
use std::time::{Duration, Instant};

use serde::Serialize;

use crate::rules::{Bitboard, Chessbyte, MoveKind, Position, Square};
use crate::search::record::Node;
use crate::trace::block::Block;
use crate::trace::reader::Trace;

/// A look pauses after so long, or with so many found.
const MOST_TIME: Duration = Duration::from_secs(1);
const MOST_FOUND: usize = 1_000;
const BLOCKS_AT_A_TIME: usize = 16;

pub enum Sought {
    Chessbyte(Chessbyte),
    /// The moves that end a line, as they were typed.
    Line {
        earlier: Vec<String>,
        last: String,
        /// The squares that the last move names. They rule out most nodes without reading it.
        squares: Bitboard,
    },
}

#[derive(Default, Serialize)]
pub struct FoundNodes {
    found: Vec<FoundNode>,
    /// The id from which to look on, if the look has paused.
    #[serde(skip_serializing_if = "Option::is_none")]
    next: Option<u64>,
}

#[derive(Serialize)]
struct FoundNode {
    id: u64,
    ply: u8,
    search: u64,
}

impl Sought {
    /// Reads a chessbyte, a FEN, or moves with spaces between. None if the text is blank.
    pub fn read(text: &str) -> Option<Self> {
        if let Ok(chessbyte) = text.parse() {
            return Some(Self::Chessbyte(chessbyte));
        }
        if text.contains('/')
            && let Ok(position) = text.parse::<Position>()
        {
            return Some(Self::Chessbyte(position.key()));
        }
        let mut earlier: Vec<String> = text.split_whitespace().map(str::to_owned).collect();
        let last = earlier.pop()?;
        let lower_case = last.to_lowercase();
        let mut squares = Bitboard::EMPTY;
        for square in (0..64).map(Square::new) {
            if lower_case.contains(&square.to_string()) {
                squares |= Bitboard::of(square);
            }
        }
        Some(Self::Line { earlier, last, squares })
    }

    /// Looks at the nodes from one id on, until it is time to pause.
    pub fn look_in(&self, trace: &Trace, first: u64) -> io::Result<FoundNodes> {
        let started = Instant::now();
        let mut look = FoundNodes::default();
        for entries in trace.index.starting_at(first).chunks(BLOCKS_AT_A_TIME) {
            if started.elapsed() > MOST_TIME || look.found.len() >= MOST_FOUND {
                look.next = Some(entries[0].outline.first_id);
                break;
            }
            let in_block = |block| self.look_in_block(&block);
            trace.map_blocks(entries.iter(), u8::MAX, in_block, |mut more| {
                look.found.append(&mut more);
                Ok(())
            })?;
        }
        Ok(look)
    }

    fn look_in_block(&self, block: &Block) -> Vec<FoundNode> {
        let mut found = Vec::new();
        let mut above: Vec<&Position> = block.open.iter().collect();
        for node in &block.nodes {
            above.truncate(node.ply.into());
            if self.fits(&above, node) {
                found.push(FoundNode { id: node.id, ply: node.ply, search: node.search });
            }
            above.push(&node.position);
        }
        found
    }

    /// `above` has the positions from the root down to the node's parent.
    fn fits(&self, above: &[&Position], node: &Node) -> bool {
        match self {
            Self::Chessbyte(wanted) => [node.chessbyte(), node.position.key()].contains(wanted),
            Self::Line { earlier, last, squares } => {
                let Some(mv) = node.last_move() else { return false };
                let Some(parent) = above.last() else { return false };
                (squares.has(mv.to()) || mv.kind() == MoveKind::Castling)
                    && parent.parse_move(last) == Ok(mv)
                    && ends_with_moves(above, earlier)
            }
        }
    }
}

/// Whether these moves lead from each of the last positions to the next.
fn ends_with_moves(positions: &[&Position], moves: &[String]) -> bool {
    let Some(first) = positions.len().checked_sub(moves.len() + 1) else { return false };
    positions[first..].windows(2).zip(moves).all(|(pair, text)| {
        pair[0].parse_move(text).is_ok_and(|mv| pair[0].after(mv).key() == pair[1].key())
    })
}
