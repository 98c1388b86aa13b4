//! What the scheme remembers: the machine, and a table of what forced games came to.
//!
//! A forced game's value depends on the order of its moves, and it changes the order of those after
//! it. So the question holds all that the game reads, and the answer all that it leaves behind.

use super::listed::Slots;
use super::machine::{Machine, Marks};
use super::work::Work;
use crate::eval::Value;
use crate::rules::{Bitboard, Square};
use crate::search::general::Window;
use crate::search::general::answers::{Answers, Question, Topic};
use crate::support::slots::OutOfMemory;

/// A game of fewer moves is not worth a slot.
const FEWEST_STORED_MOVES: u64 = 4;

/// All that a forced game reads beside its position, once the first list has been made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Situation {
    pub window: Window,
    pub slots: Slots,
    /// The squares of the listed moves that were priced as attacked.
    pub risky: Bitboard,
    /// With the rest, it tells which moves are listed.
    pub checker: Option<Square>,
    pub listed: u8,
    pub ply: u8,
    pub evaluations: u8,
    pub answers_idle_check: bool,
}

impl Topic for Situation {
    #[inline]
    fn variant(&self) -> u64 {
        let Window { alpha, beta } = self.window;
        let bounds = u64::from(alpha.bits() as u32) << 32 | u64::from(beta.bits() as u32);
        (bounds ^ self.risky.0.rotate_left(17)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32
            ^ u64::from(self.ply)
    }
}

#[derive(Clone, Copy)]
struct Played {
    value: Value,
    marks: Marks,
    work: Work,
}

/// A question that the table could not answer, and the work done before it was asked.
pub struct Asked(Question<Situation>, Work);

pub struct Memory {
    pub machine: Machine,
    table: Option<Answers<Situation, Played>>,
}

impl Memory {
    /// With a table of so many megabytes, if any.
    pub fn new(megabytes: usize) -> Result<Self, OutOfMemory> {
        let table = (megabytes > 0).then(|| Answers::new(megabytes, 1.)).transpose()?;
        Ok(Self { machine: Machine::default(), table })
    }

    #[cfg(test)]
    pub fn tiny() -> Self {
        Self { machine: Machine::default(), table: Some(Answers::tiny()) }
    }

    pub fn clear(&mut self) {
        self.table.iter_mut().for_each(Answers::clear);
    }

    pub fn fill(&self) -> u16 {
        self.table.as_ref().map_or(0, Answers::fill)
    }

    #[inline]
    pub const fn has_table(&self) -> bool {
        self.table.is_some()
    }

    /// The game's value if it is known, with the machine left as if it had been played.
    #[inline(always)]
    pub fn recall(&mut self, question: Question<Situation>) -> Result<Value, Asked> {
        let machine = &mut self.machine;
        let played = self.table.as_ref().and_then(|table| table.get(&question));
        let played = played.ok_or(Asked(question, machine.work))?;
        (machine.marks, machine.work) = (played.marks, machine.work + played.work);
        Ok(played.value)
    }

    #[inline]
    pub fn store(&mut self, &Asked(question, before): &Asked, value: Value) {
        let Machine { marks, work, .. } = self.machine;
        if let Some(table) = &mut self.table
            && work.moves - before.moves >= FEWEST_STORED_MOVES
        {
            table.put(question, Played { value, marks, work: work - before });
        }
    }
}
