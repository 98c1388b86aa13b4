//! What the scheme remembers: the machine, and a table of what forced games came to.
//!
//! A forced game's value depends on the order of its moves, and it changes the order of those after
//! it. So the question holds all that the game reads, and the answer all that it leaves behind.

use super::listed::PieceSlots;
use super::machine::{Machine, Marks};
use super::work::Work;
use crate::eval::Value;
use crate::eval::m20::Valuation;
use crate::rules::{Bitboard, Position};
use crate::search::general::Window;
use crate::search::general::answers::{Question, TaggedAnswers, Topic};
use crate::search::settings::Parameters;
use crate::support::slots::OutOfMemory;

/// A game of fewer moves is not worth a slot.
const FEWEST_STORED_MOVES: u64 = 8;

/// All that a forced game reads beside its position, once a mover that is not seen to be in check
/// has made its list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ForcedGameKey {
    /// Unless the game evaluates a position, this is all that it can tell of its bounds.
    pub coarse_window: Window,
    pub slots: PieceSlots,
    /// The squares of the listed moves that were priced as attacked.
    pub risky: Bitboard,
    /// How many moves are listed.
    pub listed: u8,
    pub ply: u8,
    pub evaluations: u8,
    /// This changes in the course of a game, and the table outlives it.
    pub counts_queens: bool,
}

impl Topic for ForcedGameKey {
    #[inline]
    fn variant(&self) -> u64 {
        let Window { alpha, beta } = self.coarse_window;
        let bounds = u64::from(alpha.bits() as u32) << 32 | u64::from(beta.bits() as u32);
        (bounds ^ self.risky.0.rotate_left(17)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32
            ^ u64::from(self.ply)
    }
}

/// A forced game's value, what it left behind, and what it cost.
#[derive(Clone, Copy)]
struct StoredForcedGame {
    window: Window,
    value: Value,
    marks: Marks,
    work: Work,
}

impl StoredForcedGame {
    /// The game's value within bounds that are coarsely the same. None if it might go another way.
    #[inline(always)]
    fn value_within(&self, window: Window) -> Option<Value> {
        if self.work.evaluations > 0 && window != self.window {
            None
        } else if self.value == self.window.alpha {
            Some(window.alpha)
        } else if self.value == self.window.beta {
            Some(window.beta)
        } else {
            Some(self.value)
        }
    }
}

/// A question that the table could not answer.
pub struct PendingQuestion {
    question: Question<ForcedGameKey>,
    window: Window,
    work_before: Work,
}

/// What the weights and the root settle for the whole of a search.
#[derive(Default)]
pub struct GameRules {
    pub valuation: Valuation,
    /// The ply at which a forced game ends.
    pub last_ply: usize,
    pub knows_repetition: bool,
}

impl GameRules {
    pub fn of(root: &Position, parameters: &Parameters) -> Self {
        let table = &parameters.m20;
        Self {
            valuation: table.valuation(root),
            last_ply: table.last_ply(root.turn()).into(),
            knows_repetition: table.knows_repetition,
        }
    }
}

pub struct Memory {
    pub rules: GameRules,
    pub machine: Machine,
    table: Option<TaggedAnswers<ForcedGameKey, StoredForcedGame>>,
}

impl Memory {
    /// A memory with a table of so many megabytes, or with none for 0.
    pub fn new(megabytes: usize) -> Result<Self, OutOfMemory> {
        let table = if megabytes > 0 { Some(TaggedAnswers::new(megabytes)?) } else { None };
        Ok(Self { rules: GameRules::default(), machine: Machine::default(), table })
    }

    #[cfg(test)]
    pub fn tiny() -> Self {
        Self {
            rules: GameRules::default(),
            machine: Machine::default(),
            table: Some(TaggedAnswers::tiny()),
        }
    }

    pub fn clear(&mut self) {
        if let Some(table) = &mut self.table {
            table.clear();
        }
    }

    pub fn fill(&self) -> u16 {
        self.table.as_ref().map_or(0, TaggedAnswers::fill)
    }

    #[inline]
    pub const fn has_table(&self) -> bool {
        self.table.is_some()
    }

    /// The game's value if it is known, with the machine left as if it had been played.
    #[inline(always)]
    pub fn recall(
        &mut self,
        question: Question<ForcedGameKey>,
        window: Window,
    ) -> Result<Value, PendingQuestion> {
        let machine = &mut self.machine;
        if let Some(table) = &self.table
            && let Some(played) = table.get(&question)
            && let Some(value) = played.value_within(window)
        {
            machine.marks = played.marks;
            machine.work = machine.work + played.work;
            return Ok(value);
        }
        Err(PendingQuestion { question, window, work_before: machine.work })
    }

    #[inline(always)]
    pub fn store(&mut self, pending: &PendingQuestion, value: Value) {
        let PendingQuestion { question, window, work_before } = *pending;
        let Machine { marks, work, .. } = self.machine;
        if let Some(table) = &mut self.table
            && work.moves - work_before.moves >= FEWEST_STORED_MOVES
        {
            table
                .put(question, StoredForcedGame { window, value, marks, work: work - work_before });
        }
    }
}
