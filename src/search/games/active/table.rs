//! The active scheme's table: what the tests and forced games came to, by chessbyte.
//!
//! Nothing in it has a depth, so an answer serves every later depth, round and move that asks the
//! same question. Mates are counted from the stored position.

use arrayvec::ArrayVec;

use super::footprint::Footprint;
use super::known::Known;
use crate::eval::Value;
use crate::rules::{Chessbyte, Color, Move, Position};
use crate::search::games::forced::ForcedGame;
use crate::search::general::Window;
use crate::support::Cpu;
use crate::support::slots::{OutOfMemory, reserve, slot_index};

/// A longer selection is not stored.
pub const MOST_STORED_MOVES: usize = 28;

/// All that an answer depends on, apart from the path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Question<T> {
    key: Chessbyte,
    /// By colour. It changes the value but not the chessbyte.
    castled: [bool; 2],
    topic: T,
}

/// What a question asks about its position.
pub trait Topic: PartialEq {
    /// Topics that differ in this get different slots.
    fn variant(&self) -> u64 {
        0
    }
}

impl Topic for ForcedGame {}

/// What a node's selection depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Situation {
    /// The bounds of the tests.
    pub window: Window,
    pub threatened: bool,
}

impl Topic for Situation {
    fn variant(&self) -> u64 {
        (self.window.alpha.material() as u64) << 1 | u64::from(self.threatened)
    }
}

impl<T> Question<T> {
    #[inline(always)]
    pub fn new(position: &Position, topic: T) -> Self {
        let castled = Color::BOTH.map(|color| position.has_castled(color));
        Self { key: position.key(), castled, topic }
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
            selections: Answers(reserve(megabytes, 1. / 8., || None)?),
            forced_games: Answers(reserve(megabytes, 7. / 8., || None)?),
        })
    }

    #[cfg(test)]
    pub fn tiny() -> Self {
        Self { selections: Answers(vec![None; 5]), forced_games: Answers(vec![None; 5]) }
    }

    pub fn clear(&mut self) {
        self.selections.0.fill(None);
        self.forced_games.0.fill(None);
    }

    /// The share of the slots in use, in thousandths, from a sample.
    pub fn fill(&self) -> u16 {
        self.forced_games.0.iter().take(1000).flatten().count() as u16
    }
}

/// One slot for each question, in which the newest answer stays.
pub struct Answers<T, A>(Vec<Option<(Question<T>, A)>>);

impl<T: Topic, A> Answers<T, A> {
    #[inline(always)]
    fn index(&self, question: &Question<T>) -> usize {
        slot_index(&question.key, question.topic.variant(), self.0.len())
    }

    #[inline(always)]
    pub fn prefetch(&self, question: &Question<T>) {
        self.0.get(self.index(question)).into_iter().for_each(Cpu::prefetch);
    }

    #[inline(always)]
    pub fn get(&self, question: &Question<T>) -> Option<&A> {
        let (asked, answer) = self.0.get(self.index(question))?.as_ref()?;
        (asked == question).then_some(answer)
    }

    #[inline(always)]
    pub fn put(&mut self, question: Question<T>, answer: A) {
        let index = self.index(&question);
        if let Some(slot) = self.0.get_mut(index) {
            *slot = Some((question, answer));
        }
    }
}
