//! What a thread of the absolute scheme remembers: the table, and the quiet moves that did well.

use crate::rules::{Color, Move};
use crate::search::general::Node;
use crate::search::general::ordering::Killers;
use crate::search::general::table::Table;
use crate::support::slots::OutOfMemory;

const HISTORY_LIMIT: i32 = 8_192;

pub struct Memory {
    pub table: Table,
    pub killers: Killers,
    /// By side, role and target square.
    history: [[[i16; 64]; 6]; 2],
}

impl AsRef<Table> for Memory {
    #[inline(always)]
    fn as_ref(&self) -> &Table {
        &self.table
    }
}

impl Memory {
    pub fn new(megabytes: usize) -> Result<Self, OutOfMemory> {
        Table::new(megabytes).map(Self::with)
    }

    pub fn with(table: Table) -> Self {
        Self { table, killers: Killers::default(), history: [[[0; 64]; 6]; 2] }
    }

    #[inline(always)]
    pub fn reward(&mut self, node: &Node, mv: Move, depth: u8) {
        if !node.position.board().is_quiet(mv) {
            return;
        }
        self.killers.add(node.ply, mv);
        let score =
            &mut self.history[node.position.turn() as usize][mv.role() as usize][mv.to().index()];
        let bonus = i32::from(depth) * i32::from(depth);
        *score += (bonus - bonus * i32::from(*score) / HISTORY_LIMIT) as i16;
    }

    #[inline(always)]
    pub fn history(&self, us: Color, mv: Move) -> i16 {
        self.history[us as usize][mv.role() as usize][mv.to().index()]
    }
}
