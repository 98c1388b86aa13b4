//! What the search knows of the line that it is on.

use std::ops::{Index, IndexMut};

use super::history::Context;
use crate::eval::Value;
use crate::rules::{Color, Move};
use crate::search::general::MAX_PLY;

/// A side's man of one role arriving on one square.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Landing(u16);

impl Landing {
    /// A pass, or whatever came before the root.
    pub const NONE: Self = Self(2 * 6 * 64);
    pub const COUNT: usize = Self::NONE.index() + 1;

    #[inline]
    pub const fn of(us: Color, mv: Move) -> Self {
        Self(((us as usize * 6 + mv.role() as usize) * 64 + mv.to().index()) as u16)
    }

    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// One ply.
#[derive(Clone, Copy)]
pub struct Step {
    /// Corrected. None in check.
    pub static_value: Option<Value>,
    /// The move being searched from here.
    pub played: Landing,
    /// The same, if it is quiet, so that the node below can credit it.
    pub quiet: Option<(Context, Move)>,
    /// How many nodes at this ply have ended in a cut-off since their grandparent was entered.
    pub cut_offs: u8,
}

impl Step {
    const UNKNOWN: Self =
        Self { static_value: None, played: Landing::NONE, quiet: None, cut_offs: 0 };
}

/// The steps by ply.
pub struct Steps {
    /// The depth that the root is being searched to.
    pub depth: u8,
    steps: [Step; MAX_PLY + 3],
}

impl Default for Steps {
    fn default() -> Self {
        Self { depth: 0, steps: [Step::UNKNOWN; MAX_PLY + 3] }
    }
}

impl Steps {
    /// Begins a node, from which no move has been made yet.
    #[inline]
    pub fn enter(&mut self, ply: usize, static_value: Option<Value>) {
        self[ply] = Step { static_value, cut_offs: self[ply].cut_offs, ..Step::UNKNOWN };
        self[ply + 2].cut_offs = 0;
    }

    /// The step so many plies before `ply`.
    #[inline]
    pub fn before(&self, ply: usize, back: usize) -> &Step {
        ply.checked_sub(back).map_or(&Step::UNKNOWN, |ply| &self[ply])
    }

    /// Whether the mover stands better than when it last was out of check.
    #[inline]
    pub fn is_improving(&self, ply: usize) -> bool {
        self[ply].static_value
            > self.before(ply, 2).static_value.or(self.before(ply, 4).static_value)
    }
}

impl Index<usize> for Steps {
    type Output = Step;

    #[inline]
    fn index(&self, ply: usize) -> &Step {
        &self.steps[ply]
    }
}

impl IndexMut<usize> for Steps {
    #[inline]
    fn index_mut(&mut self, ply: usize) -> &mut Step {
        &mut self.steps[ply]
    }
}
