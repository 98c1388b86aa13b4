//! Functions that are free on some inputs, and quick covers of them.

use super::BooleanFunction;
use super::cover::{Cover, drop_redundant};
use super::term::Term;

/// A function that must be true on `on` and false on `off`, and is free elsewhere.
#[derive(Clone, Copy)]
pub struct PartialFunction {
    pub on: BooleanFunction,
    pub off: BooleanFunction,
    /// Literals that hold on all of `on` and `off`, so that no term needs them.
    pub known: Term,
}

impl PartialFunction {
    #[inline(always)]
    pub fn negated(self) -> Self {
        Self { on: self.off, off: self.on, ..self }
    }

    /// The function on one face of the cube, and free outside it.
    #[inline(always)]
    pub fn within(self, face: Term) -> Self {
        let inside = face.function();
        Self { on: self.on & inside, off: self.off & inside, known: self.known | face }
    }

    /// The function with some of its ones left free.
    #[inline(always)]
    pub fn without(self, ones: BooleanFunction) -> Self {
        Self { on: self.on - ones, ..self }
    }

    /// Fills an empty cover quickly, with terms grown from the seeds and then from the ones that are
    /// left. No seed may meet `off`.
    #[inline(always)]
    pub fn expand(&self, seeds: &[Term], cover: &mut Cover) {
        let mut uncovered = self.on;
        for &seed in seeds {
            if seed.function().meets(uncovered) {
                let term = self.widened(seed);
                uncovered = uncovered - term.function();
                cover.push(term);
            }
        }
        while let Some(one) = uncovered.ones().next() {
            let term = self.widened(Term::point(one));
            uncovered = uncovered - term.function();
            cover.push(term);
        }
        drop_redundant(cover, self.on);
    }

    /// Drops each literal without which the term still avoids `off`, from x8 back to x1.
    #[inline(always)]
    fn widened(&self, seed: Term) -> Term {
        let mut term = seed - self.known;
        let mut untried = term;
        while let Some(literal) = untried.last() {
            untried = untried.without(literal);
            if !term.without(literal).function().meets(self.off) {
                term = term.without(literal);
            }
        }
        term
    }
}
