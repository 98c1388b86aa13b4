//! Literals, and conjunctions of them.

use std::ops::Not;

use super::BooleanFunction;

/// A variable or its negation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    /// x1 is variable 0.
    pub variable: u8,
    pub positive: bool,
}

impl Literal {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..16).map(Self::from_index)
    }

    const fn from_index(index: u8) -> Self {
        Self { variable: index / 2, positive: index % 2 == 1 }
    }

    /// The literal's position in [`Self::all`].
    pub const fn index(self) -> u8 {
        2 * self.variable + self.positive as u8
    }

    pub fn function(self) -> BooleanFunction {
        let variable = BooleanFunction::variable(self.variable);
        if self.positive { variable } else { !variable }
    }

    /// The literal's bit in a [`Term`].
    const fn bit(self) -> u16 {
        1 << self.index()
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
        let mut term = Self::default();
        for variable in 0..8 {
            term = term.with(Literal { variable, positive: input >> (7 - variable) & 1 == 1 });
        }
        term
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
            if bits == 0 {
                return None;
            }
            let index = bits.trailing_zeros() as u8;
            bits &= bits - 1;
            Some(Literal::from_index(index))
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
