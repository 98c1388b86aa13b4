//! Literals, and conjunctions of them.

use std::ops::Not;

use super::BooleanFunction;

/// A variable or its negation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    /// From 0.
    pub variable: u8,
    pub positive: bool,
}

impl Literal {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..16).map(|number| Self { variable: number / 2, positive: number % 2 == 1 })
    }

    pub fn function(self) -> BooleanFunction {
        let variable = BooleanFunction::variable(self.variable);
        if self.positive { variable } else { !variable }
    }

    /// Its place in a [`Term`].
    const fn bit(self) -> u16 {
        1 << (2 * self.variable + self.positive as u8)
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { positive: !self.positive, ..self }
    }
}

/// A conjunction of literals: a face of the cube. The empty one is true.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term(u16);

impl Term {
    /// The term that is true on this input alone.
    pub fn point(input: u8) -> Self {
        let literal = |variable| Literal { variable, positive: input >> (7 - variable) & 1 == 1 };
        (0..8).map(literal).fold(Self::default(), Self::with)
    }

    pub const fn has(self, literal: Literal) -> bool {
        self.0 & literal.bit() != 0
    }

    pub const fn with(self, literal: Literal) -> Self {
        Self(self.0 | literal.bit())
    }

    pub const fn without(self, literal: Literal) -> Self {
        Self(self.0 & !literal.bit())
    }

    pub const fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn literals(self) -> impl Iterator<Item = Literal> {
        let mut bits = self.0;
        std::iter::from_fn(move || {
            let number = (bits != 0).then(|| bits.trailing_zeros() as u8)?;
            bits &= bits - 1;
            Some(Literal { variable: number / 2, positive: number % 2 == 1 })
        })
    }

    pub fn function(self) -> BooleanFunction {
        self.literals().fold(BooleanFunction::TRUE, |all, literal| all & literal.function())
    }
}

/// The disjunction of some terms.
pub fn sum(terms: &[Term]) -> BooleanFunction {
    terms.iter().fold(BooleanFunction::FALSE, |any, term| any | term.function())
}
