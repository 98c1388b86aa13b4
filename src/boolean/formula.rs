//! Formulas, and how they are written.

use std::fmt::{self, Write};
use std::ops::Not;

use super::term::{Literal, Term};
use super::{BooleanFunction, Circuit};

/// The name of the output that stands in for a set with no formulas, where a file must have one.
pub(super) const NO_OUTPUT: &str = "none";

/// The names of the variables.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Alphabet {
    /// x1 … x8
    X,
    /// u1 … u3
    U,
}

impl Alphabet {
    pub const fn size(self) -> u8 {
        match self {
            Self::X => 8,
            Self::U => 3,
        }
    }

    pub fn name(self, variable: u8) -> String {
        let letter = match self {
            Self::X => 'x',
            Self::U => 'u',
        };
        format!("{letter}{}", variable + 1)
    }

    /// The variable that has this name, in small letters or capitals.
    pub fn variable(self, name: &str) -> Option<u8> {
        (0..self.size()).find(|&variable| self.name(variable).eq_ignore_ascii_case(name))
    }

    pub fn names(self) -> Vec<String> {
        (0..self.size()).map(|variable| self.name(variable)).collect()
    }
}

/// A formula with its negations on the variables. An empty `All` is true, and an empty `Any` false.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Expression {
    Literal(Literal),
    All(Vec<Expression>),
    Any(Vec<Expression>),
    Same(Box<[Expression; 2]>),
}

impl Expression {
    const TRUE: Self = Self::All(Vec::new());
    const FALSE: Self = Self::Any(Vec::new());

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::All(inner) => flat.extend(inner),
                _ => flat.push(part),
            }
        }
        Self::join(Self::All, flat, Self::FALSE)
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::Any(inner) => flat.extend(inner),
                _ => flat.push(part),
            }
        }
        Self::join(Self::Any, flat, Self::TRUE)
    }

    pub fn same(sides: [Self; 2]) -> Self {
        Self::Same(Box::new(sides))
    }

    /// Joins the parts, literals first. `absorbing` is the constant that decides the whole.
    fn join(connective: fn(Vec<Self>) -> Self, mut parts: Vec<Self>, absorbing: Self) -> Self {
        parts.sort_by_key(|part| match part {
            Self::Literal(literal) => literal.variable,
            _ => u8::MAX,
        });
        if parts.contains(&absorbing) {
            absorbing
        } else if parts.len() == 1 {
            parts.remove(0)
        } else {
            connective(parts)
        }
    }

    pub fn sum_of(terms: &[Term]) -> Self {
        Self::any(terms.iter().map(|term| Self::all(term.literals().map(Self::Literal))))
    }

    pub fn function(&self) -> BooleanFunction {
        match self {
            Self::Literal(literal) => literal.function(),
            Self::All(parts) => {
                parts.iter().fold(BooleanFunction::TRUE, |all, part| all & part.function())
            }
            Self::Any(parts) => {
                parts.iter().fold(BooleanFunction::FALSE, |any, part| any | part.function())
            }
            Self::Same(sides) => !(sides[0].function() ^ sides[1].function()),
        }
    }

    fn parts(&self) -> &[Self] {
        match self {
            Self::Literal(_) => &[],
            Self::All(parts) | Self::Any(parts) => parts,
            Self::Same(sides) => &sides[..],
        }
    }

    fn literals(&self) -> usize {
        match self {
            Self::Literal(_) => 1,
            _ => self.parts().iter().map(Self::literals).sum(),
        }
    }
}

impl Not for Expression {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Literal(literal) => Self::Literal(!literal),
            Self::All(parts) => Self::Any(parts.into_iter().map(Self::not).collect()),
            Self::Any(parts) => Self::All(parts.into_iter().map(Self::not).collect()),
            Self::Same(sides) => {
                let [left, right] = *sides;
                Self::same([!left, right])
            }
        }
    }
}

/// The signs of a notation.
pub(super) struct Notation {
    pub not: &'static str,
    pub and: &'static str,
    pub or: &'static str,
    pub xor: &'static str,
    same: &'static str,
    subscripts: bool,
}

impl Notation {
    pub const TEXT: Self =
        Self { not: "!", and: " & ", or: " | ", xor: " ^ ", same: " == ", subscripts: false };
    pub const VERILOG: Self = Self { not: "~", ..Self::TEXT };
    pub const LATEX: Self = Self {
        not: r"\neg ",
        and: r" \wedge ",
        or: r" \vee ",
        xor: r" \oplus ",
        same: r" \sim ",
        subscripts: true,
    };

    /// A name such as `x1`, in this notation.
    pub fn name(&self, name: &str) -> String {
        if self.subscripts && name.len() > 1 {
            format!("{}_{{{}}}", &name[..1], &name[1..])
        } else {
            name.to_owned()
        }
    }
}

/// Equations, each as its two sides, in an `array` for LaTeX's mathematics mode.
pub(super) fn latex_array(equations: impl Iterator<Item = (String, String)>) -> String {
    let rows: String =
        equations.map(|(left, right)| format!("{left} & = & {right} \\\\\n")).collect();
    format!("\\begin{{array}}{{rcl}}\n{rows}\\end{{array}}\n")
}

/// A formula over and, or, not and equivalence.
///
/// It prints with `&`, `|`, `!` and `==`. `&` binds tighter than `|`; everything else is bracketed.
///
/// ```
/// let formula = chessbyte::BooleanFunction::from_ones(192..=255).formula();
/// assert_eq!(formula.to_string(), "x1 & x2");
/// assert_eq!(formula.literals(), 2);
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Formula {
    alphabet: Alphabet,
    pub(super) expression: Expression,
}

impl Formula {
    /// The paper's bases have no constants, so these are written with the first variable.
    pub(super) fn new(alphabet: Alphabet, expression: Expression) -> Self {
        let first = Literal { variable: 0, positive: true };
        let both_signs = || vec![Expression::Literal(first), Expression::Literal(!first)];
        let expression = if expression == Expression::TRUE {
            Expression::Any(both_signs())
        } else if expression == Expression::FALSE {
            Expression::All(both_signs())
        } else {
            expression
        };
        Self { alphabet, expression }
    }

    /// How many times variables occur in the formula.
    pub fn literals(&self) -> usize {
        self.expression.literals()
    }

    /// The formula for LaTeX's mathematics mode.
    pub fn to_latex(&self) -> String {
        fmt::from_fn(|f| self.write(f, &self.expression, &Notation::LATEX)).to_string()
    }

    /// A circuit of the same shape, in which equal parts share their gates.
    pub fn to_circuit(&self) -> Circuit {
        Circuit::of(self.alphabet, [("f".to_owned(), self)])
    }

    fn write(&self, out: &mut impl Write, whole: &Expression, notation: &Notation) -> fmt::Result {
        let connective = match whole {
            Expression::Literal(Literal { variable, positive }) => {
                let sign = if *positive { "" } else { notation.not };
                return write!(out, "{sign}{}", notation.name(&self.alphabet.name(*variable)));
            }
            Expression::All(_) => notation.and,
            Expression::Any(_) => notation.or,
            Expression::Same(_) => notation.same,
        };
        for (index, part) in whole.parts().iter().enumerate() {
            if index > 0 {
                out.write_str(connective)?;
            }
            let needs_brackets = match part {
                Expression::Literal(_) => false,
                Expression::All(_) => !matches!(whole, Expression::Any(_)),
                Expression::Any(_) | Expression::Same(_) => true,
            };
            if needs_brackets {
                out.write_char('(')?;
                self.write(out, part, notation)?;
                out.write_char(')')?;
            } else {
                self.write(out, part, notation)?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, &self.expression, &Notation::TEXT)
    }
}
