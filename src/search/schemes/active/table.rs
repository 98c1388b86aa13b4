//! The active scheme's table: what the tests and forced games came to, by chessbyte.
//!
//! Nothing in it has a depth, so an answer serves every later depth, round and move that asks the
//! same question. Mates are counted from the stored position.

use arrayvec::ArrayVec;

use super::footprint::Footprint;
use super::known::Known;
use crate::eval::Value;
use crate::rules::Move;
use crate::search::general::Window;
use crate::search::general::answers::{Answers, Topic};
use crate::search::schemes::forced::ForcedGame;
use crate::support::slots::OutOfMemory;

/// A longer selection is not stored.
pub const MOST_STORED_MOVES: usize = 28;

impl Topic for ForcedGame {}

/// What a node's selection depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Situation {
    /// The bounds of the tests.
    pub window: Window,
    pub threatened: bool,
    /// Only under a limit on the line.
    pub ply: Option<u8>,
}

impl Topic for Situation {
    fn variant(&self) -> u64 {
        (self.window.alpha.material() as u64) << 1 | u64::from(self.threatened)
    }
}

/// What the tests made of a node's moves.
#[derive(Clone)]
pub enum Tested {
    /// The moves in the order of search. The first `active` of them are active, the rest passive.
    Selected { moves: ArrayVec<Move, MOST_STORED_MOVES>, active: u8 },
    /// Every move loses, and this is the best of the safety tests.
    AllLosing(Value),
}

pub struct Table {
    /// The footprint tells on which paths the answer holds.
    pub selections: Answers<Situation, (Tested, Footprint)>,
    pub forced_games: Answers<ForcedGame, Known>,
}

impl Table {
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
