//! What the active scheme holds from node to node: chiefly a table of what the tests and forced games
//! came to, by chessbyte.
//!
//! No entry has a depth, so an answer serves every later depth, round and move that asks the
//! same question. Mates are counted from the stored position.

use arrayvec::ArrayVec;

use super::footprint::{Footprint, FootprintTracker};
use super::forced_result::ForcedResult;
use crate::eval::Value;
use crate::rules::Move;
use crate::search::general::Window;
use crate::search::general::answers::{Answers, Topic};
use crate::search::schemes::forced::ForcedGame;
use crate::support::slots::OutOfMemory;

/// A longer selection is not stored.
pub const MOST_STORED_MOVES: usize = 28;

/// The report's three programs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variant {
    /// Tests safety first.
    First,
    /// Tests activity first. After a threat it takes the three safest answers.
    Second,
    /// Tests activity first. After a threat it takes counter-threats too.
    Third,
}

pub struct Memory {
    pub variant: Variant,
    /// Without a table every test is made, as in the original.
    pub table: Option<ActiveTable>,
    pub tracker: FootprintTracker,
}

impl Memory {
    pub fn new(variant: Variant, megabytes: usize) -> Result<Self, OutOfMemory> {
        let table = if megabytes > 0 { Some(ActiveTable::new(megabytes)?) } else { None };
        Ok(Self { variant, table, tracker: FootprintTracker::default() })
    }
}

impl Topic for ForcedGame {}

/// What a node's selection depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SelectionKey {
    /// The bounds of the tests.
    pub window: Window,
    pub threatened: bool,
    /// The node's ply, which matters only under a limit on the line.
    pub ply: Option<u8>,
}

impl Topic for SelectionKey {
    fn variant(&self) -> u64 {
        (self.window.alpha.material() as u64) << 1 | u64::from(self.threatened)
    }
}

/// What the tests made of a node's moves.
#[derive(Clone)]
pub enum StoredSelection {
    /// The moves in the order of search. The first `active` of them are active, the rest passive.
    Selected { moves: ArrayVec<Move, MOST_STORED_MOVES>, active: u8 },
    /// Every move loses, and this is the best of the safety tests.
    AllLosing(Value),
}

pub struct ActiveTable {
    /// The footprint tells on which paths the answer holds.
    pub selections: Answers<SelectionKey, (StoredSelection, Footprint)>,
    pub forced_games: Answers<ForcedGame, ForcedResult>,
}

impl ActiveTable {
    pub fn new(megabytes: usize) -> Result<Self, OutOfMemory> {
        Ok(Self {
            selections: Answers::new(megabytes, 1. / 8.)?,
            forced_games: Answers::new(megabytes, 7. / 8.)?,
        })
    }

    #[cfg(test)]
    pub fn tiny() -> Self {
        Self { selections: Answers::tiny(), forced_games: Answers::tiny() }
    }

    pub fn clear(&mut self) {
        self.selections.clear();
        self.forced_games.clear();
    }

    pub fn fill(&self) -> u16 {
        self.forced_games.fill()
    }
}
