//! The tree of a formula.

use super::BooleanFunction;
use super::term::{Literal, Term};

/// A formula with its negations on the variables. An empty `All` is true, and an empty `Any` false.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Expression {
    Literal(Literal),
    All(Operands),
    Any(Operands),
    Same(Box<[Expression; 2]>),
}

/// What an and or an or joins. The literals are a set, so a plain term needs no heap.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Operands {
    pub literals: Term,
    /// The operands that are not literals.
    pub parts: Vec<Expression>,
}

impl Operands {
    const NONE: Self = Self::of(Term::EMPTY);

    pub const fn of(literals: Term) -> Self {
        Self { literals, parts: Vec::new() }
    }

    fn is_empty(&self) -> bool {
        self.literals.is_empty() && self.parts.is_empty()
    }

    fn push(&mut self, part: Expression) {
        match part {
            Expression::Literal(literal) => self.literals = self.literals.with(literal),
            _ => self.parts.push(part),
        }
    }

    fn append(&mut self, other: Self) {
        self.literals = self.literals | other.literals;
        if self.parts.is_empty() {
            self.parts = other.parts;
        } else {
            self.parts.extend(other.parts);
        }
    }

    /// A lone operand needs no connective.
    fn joined(mut self, connective: fn(Self) -> Expression) -> Expression {
        let mut literals = self.literals.literals();
        match (literals.next(), literals.next(), self.parts.len()) {
            (Some(literal), None, 0) => Expression::Literal(literal),
            (None, _, 1) => self.parts.remove(0),
            _ => connective(self),
        }
    }

    fn negated(self) -> Self {
        let parts = self.parts.into_iter().map(|part| !part).collect();
        Self { literals: self.literals.opposites(), parts }
    }
}

impl Expression {
    pub const TRUE: Self = Self::All(Operands::NONE);
    pub const FALSE: Self = Self::Any(Operands::NONE);

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut operands = Operands::NONE;
        for part in parts {
            match part {
                Self::All(inner) => operands.append(inner),
                Self::Any(inner) if inner.is_empty() => return Self::FALSE,
                _ => operands.push(part),
            }
        }
        operands.joined(Self::All)
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut operands = Operands::NONE;
        for part in parts {
            match part {
                Self::Any(inner) => operands.append(inner),
                Self::All(inner) if inner.is_empty() => return Self::TRUE,
                _ => operands.push(part),
            }
        }
        operands.joined(Self::Any)
    }

    pub fn same(sides: [Self; 2]) -> Self {
        Self::Same(Box::new(sides))
    }

    pub fn product(term: Term) -> Self {
        Operands::of(term).joined(Self::All)
    }

    pub fn sum_of(terms: &[Term]) -> Self {
        Self::any(terms.iter().copied().map(Self::product))
    }

    pub fn function(&self) -> BooleanFunction {
        match self {
            Self::Literal(literal) => literal.function(),
            Self::All(Operands { literals, parts }) => {
                parts.iter().fold(literals.function(), |all, part| all & part.function())
            }
            Self::Any(Operands { literals, parts }) => {
                let any_literal = !literals.opposites().function();
                parts.iter().fold(any_literal, |any, part| any | part.function())
            }
            Self::Same(sides) => !(sides[0].function() ^ sides[1].function()),
        }
    }

    /// The set of literals at the top of the tree, and the subtrees.
    pub fn operands(&self) -> (Term, &[Self]) {
        match self {
            Self::Literal(literal) => (Term::of(*literal), &[]),
            Self::All(operands) | Self::Any(operands) => (operands.literals, &operands.parts),
            Self::Same(sides) => (Term::EMPTY, &sides[..]),
        }
    }

    pub fn literals(&self) -> usize {
        let (literals, parts) = self.operands();
        literals.len() + parts.iter().map(Self::literals).sum::<usize>()
    }
}

impl std::ops::Not for Expression {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Literal(literal) => Self::Literal(!literal),
            Self::All(operands) => Self::Any(operands.negated()),
            Self::Any(operands) => Self::All(operands.negated()),
            Self::Same(sides) => {
                let [left, right] = *sides;
                Self::same([!left, right])
            }
        }
    }
}
