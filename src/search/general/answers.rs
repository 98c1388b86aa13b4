//! A table by chessbyte for the schemes whose values depend on more than the position.
//!
//! An answer is given again only to the very question that it was found for.

use crate::rules::{Chessbyte, Position};
use crate::support::Cpu;
use crate::support::slots::{OutOfMemory, reserve, slot_index};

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

impl<T> Question<T> {
    #[inline]
    pub fn new(position: &Position, topic: T) -> Self {
        Self { key: position.key(), castled: position.castled(), topic }
    }
}

/// One slot for each question, in which the newest answer stays.
pub struct Answers<T, A>(Vec<Option<(Question<T>, A)>>);

impl<T: Topic, A> Answers<T, A> {
    /// Takes a share of so many megabytes.
    pub fn new(megabytes: usize, share: f64) -> Result<Self, OutOfMemory> {
        reserve(megabytes, share, || None).map(Self)
    }

    #[cfg(test)]
    pub fn tiny() -> Self {
        Self(Vec::from_iter((0..5).map(|_| None)))
    }

    pub fn clear(&mut self) {
        self.0.fill_with(|| None);
    }

    /// The share of the slots in use, in thousandths, from a sample.
    pub fn fill(&self) -> u16 {
        self.0.iter().take(1000).flatten().count() as u16
    }

    #[inline]
    fn index(&self, question: &Question<T>) -> usize {
        slot_index(&question.key, question.topic.variant(), self.0.len())
    }

    #[inline]
    pub fn prefetch(&self, question: &Question<T>) {
        self.0.get(self.index(question)).into_iter().for_each(Cpu::prefetch);
    }

    #[inline(always)]
    pub fn get(&self, question: &Question<T>) -> Option<&A> {
        let (asked, answer) = self.0.get(self.index(question))?.as_ref()?;
        (asked == question).then_some(answer)
    }

    #[inline]
    pub fn put(&mut self, question: Question<T>, answer: A) {
        let index = self.index(&question);
        if let Some(slot) = self.0.get_mut(index) {
            *slot = Some((question, answer));
        }
    }
}
