//! The search stack: what the search knows of the line that it is on.

use std::ops::{Index, IndexMut};

use super::history::{PieceTo, QuietContext};
use crate::eval::Value;
use crate::rules::{Bitboard, Board, Move};
use crate::search::general::MAX_PLY;

/// One ply of the line.
#[derive(Clone, Copy)]
pub struct StackEntry {
    /// The corrected static value. None in check.
    pub static_value: Option<Value>,
    /// The move being searched from here.
    pub played: PieceTo,
    /// The move being searched, if it is quiet, so that the node below can credit it.
    pub quiet: Option<(QuietContext, Move)>,
    /// If the move being searched is a capture: the static value, and the worth of the man taken.
    pub with_victim: Option<Value>,
    /// How many nodes at this ply have ended in a cut-off since their grandparent was entered.
    pub cut_offs: u8,
}

impl StackEntry {
    const UNKNOWN: Self = Self {
        static_value: None,
        played: PieceTo::NONE,
        quiet: None,
        with_victim: None,
        cut_offs: 0,
    };
}

/// Indexed by ply.
pub struct SearchStack {
    /// The depth that the root is being searched to.
    pub root_depth: u8,
    entries: [StackEntry; MAX_PLY + 3],
}

impl Default for SearchStack {
    fn default() -> Self {
        Self { root_depth: 0, entries: [StackEntry::UNKNOWN; MAX_PLY + 3] }
    }
}

impl SearchStack {
    /// Begins a node, from which no move has been made yet.
    #[inline]
    pub fn enter(&mut self, ply: usize, static_value: Option<Value>) {
        self[ply] =
            StackEntry { static_value, cut_offs: self[ply].cut_offs, ..StackEntry::UNKNOWN };
        self[ply + 2].cut_offs = 0;
    }

    /// The entry so many plies before `ply`.
    #[inline]
    pub fn before(&self, ply: usize, back: usize) -> &StackEntry {
        match ply.checked_sub(back) {
            Some(earlier) => &self[earlier],
            None => &StackEntry::UNKNOWN,
        }
    }

    /// Whether the mover stands better than when it last was out of check.
    #[inline]
    pub fn is_improving(&self, ply: usize) -> bool {
        let earlier = self.before(ply, 2).static_value.or(self.before(ply, 4).static_value);
        self[ply].static_value > earlier
    }

    /// What indexes the history of the quiet moves at `ply`. `attacked` is what the opponent attacks.
    #[inline]
    pub fn quiet_context(&self, ply: usize, board: &Board, attacked: Bitboard) -> QuietContext {
        let played = |back| self.before(ply, back).played;
        QuietContext::new(board, attacked, [played(1), played(2), played(4)])
    }
}

impl Index<usize> for SearchStack {
    type Output = StackEntry;

    #[inline]
    fn index(&self, ply: usize) -> &StackEntry {
        &self.entries[ply]
    }
}

impl IndexMut<usize> for SearchStack {
    #[inline]
    fn index_mut(&mut self, ply: usize) -> &mut StackEntry {
        &mut self.entries[ply]
    }
}
