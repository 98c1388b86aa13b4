//! Where the counts of the terms go.

use super::terms::Term;
use crate::rules::{Bitboard, Color};

/// What the evaluation counts into: a sum in play, a table for `eval`, a sample for `tune`.
pub(crate) trait Ledger {
    /// `color` has this entry of the term so many times.
    fn add(&mut self, color: Color, term: Term, entry: usize, times: i32);

    #[inline(always)]
    fn add_each(&mut self, color: Color, term: Term, entry: usize, squares: Bitboard) {
        self.add(color, term, entry, squares.tally());
    }

    #[inline(always)]
    fn add_if(&mut self, color: Color, term: Term, entry: usize, holds: bool) {
        self.add(color, term, entry, holds.into());
    }
}

impl Ledger for &mut dyn Ledger {
    fn add(&mut self, color: Color, term: Term, entry: usize, times: i32) {
        (**self).add(color, term, entry, times);
    }
}
