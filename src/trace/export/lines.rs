//! The moves from the root to each node of a block.

use std::fmt::Write;

use crate::rules::{Color, Move, Position};
use crate::trace::block::Block;

/// As UCI writes it.
const PASS: &str = "0000";

/// The line to the node that was entered last, in coordinates.
pub struct LineText {
    text: String,
    /// By ply: where the text of the line to that node ends, and who is to move there.
    path: Vec<(usize, Color)>,
}

impl LineText {
    /// A block has only the positions of the nodes that are open, so their moves are found again.
    pub fn at_start_of(block: &Block) -> Self {
        let mut line = Self { text: String::new(), path: Vec::new() };
        for (ply, position) in block.open.iter().enumerate() {
            let mv =
                ply.checked_sub(1).and_then(|above| move_between(&block.open[above], position));
            line.enter(ply, mv, position);
        }
        line
    }

    pub fn enter(&mut self, ply: usize, mv: Option<Move>, position: &Position) -> &str {
        self.path.truncate(ply);
        let (end, mover) = self.path.last().copied().unwrap_or((0, position.turn()));
        self.text.truncate(end);
        if let Some(mv) = mv {
            let _ = write!(self.text, " {mv}");
        }
        // A move changes the side to move, and a pass changes it too.
        if mv.is_some() == (mover == position.turn()) {
            self.text.extend([" ", PASS]);
        }
        self.path.push((self.text.len(), position.turn()));
        self.text.trim_ascii_start()
    }
}

fn move_between(parent: &Position, child: &Position) -> Option<Move> {
    parent.legal_moves().find(|&mv| parent.after(mv).pieces().eq(child.pieces()))
}
