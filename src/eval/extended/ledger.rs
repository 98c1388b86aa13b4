//! Where the counts of the terms go.

use super::terms::Term;
use crate::rules::{Bitboard, Color};

/// What the evaluation counts into: a sum in play, a table for `eval`, a sample for `tune`.
pub(crate) trait Ledger {
    /// The side being counted has this entry of the term so many times. At first that side is White.
    fn add(&mut self, term: Term, entry: usize, times: i32);

    /// From now on the other side is being counted.
    fn change_sides(&mut self);

    #[inline(always)]
    fn add_each(&mut self, term: Term, entry: usize, squares: Bitboard) {
        self.add(term, entry, squares.tally());
    }

    #[inline(always)]
    fn add_if(&mut self, term: Term, entry: usize, holds: bool) {
        self.add(term, entry, holds.into());
    }

    #[inline(always)]
    fn add_for_enemy(&mut self, term: Term, entry: usize, times: i32) {
        self.change_sides();
        self.add(term, entry, times);
        self.change_sides();
    }
}

/// Hands on each count with its colour.
pub struct Forwarded<'a>(pub Color, pub &'a mut dyn FnMut(Color, Term, usize, i32));

impl Ledger for Forwarded<'_> {
    fn add(&mut self, term: Term, entry: usize, times: i32) {
        self.1(self.0, term, entry, times);
    }

    fn change_sides(&mut self) {
        self.0 = !self.0;
    }
}
