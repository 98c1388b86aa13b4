//! Literals, and conjunctions of them.

use std::ops::{BitAnd, BitOr, Not, Sub};

use super::BooleanFunction;

/// A variable or its negation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Literal {
    /// x1 is variable 0.
    pub variable: u8,
    pub positive: bool,
}

impl Literal {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..16).map(Self::from_index)
    }

    pub const fn from_index(index: u8) -> Self {
        Self { variable: index / 2, positive: index.is_multiple_of(2) }
    }

    /// The literal's position in [`Self::all`].
    pub const fn index(self) -> u8 {
        2 * self.variable + !self.positive as u8
    }

    #[inline]
    pub fn function(self) -> BooleanFunction {
        Term::of(self).function()
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { positive: !self.positive, ..self }
    }
}

/// A set of literals, with a bit for each. As a conjunction it is a face of the cube, and the empty
/// one is true.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Term(u16);

impl Term {
    pub const EMPTY: Self = Self(0);

    pub const fn of(literal: Literal) -> Self {
        Self(1 << literal.index())
    }

    /// The product of the variables that are 1 in this input.
    #[inline]
    pub fn product(input: u8) -> Self {
        static PRODUCTS: [Term; 256] = {
            let mut products = [Term::EMPTY; 256];
            let mut input = 1usize;
            while input < 256 {
                let last = Literal { variable: 7 - input.trailing_zeros() as u8, positive: true };
                products[input] = products[input & (input - 1)].with(last);
                input += 1;
            }
            products
        };
        PRODUCTS[usize::from(input)]
    }

    /// The term that is true on this input alone.
    #[inline]
    pub fn point(input: u8) -> Self {
        Self::product(input) | Self::product(!input).opposites()
    }

    /// The term with each literal negated.
    pub const fn opposites(self) -> Self {
        Self((self.0 & 0x5555) << 1 | (self.0 & 0xAAAA) >> 1)
    }

    pub const fn has(self, literal: Literal) -> bool {
        self.0 & Self::of(literal).0 != 0
    }

    pub const fn with(self, literal: Literal) -> Self {
        Self(self.0 | Self::of(literal).0)
    }

    pub const fn without(self, literal: Literal) -> Self {
        Self(self.0 & !Self::of(literal).0)
    }

    pub const fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// The literal of the last variable that the term has.
    #[inline]
    pub fn last(self) -> Option<Literal> {
        Some(Literal::from_index(self.0.checked_ilog2()? as u8))
    }

    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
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

    #[inline]
    pub fn function(self) -> BooleanFunction {
        static OF_X1_TO_X4: [BooleanFunction; 256] = conjunctions(0);
        static OF_X5_TO_X8: [BooleanFunction; 256] = conjunctions(4);
        let [low, high] = self.0.to_le_bytes();
        OF_X1_TO_X4[usize::from(low)] & OF_X5_TO_X8[usize::from(high)]
    }
}

/// The function of each term over four variables, from `first` on.
const fn conjunctions(first: u8) -> [BooleanFunction; 256] {
    let mut functions = [BooleanFunction::TRUE; 256];
    let mut term = 1usize;
    while term < 256 {
        let literal = Literal::from_index(term.trailing_zeros() as u8);
        let variable = BooleanFunction::variable(first + literal.variable);
        let mut word = 0;
        while word < 4 {
            let values = if literal.positive { variable.0[word] } else { !variable.0[word] };
            functions[term].0[word] = functions[term & (term - 1)].0[word] & values;
            word += 1;
        }
        term += 1;
    }
    functions
}

/// The literals that both terms have.
impl BitAnd for Term {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

/// The literals that either term has.
impl BitOr for Term {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The literals that only the first term has.
impl Sub for Term {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
