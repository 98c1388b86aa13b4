//! Formulas, and how they are written.

use std::fmt;

use super::Circuit;
use super::expression::{Expression, Operands};
use super::term::{Literal, Term};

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

    pub const fn letter(self) -> char {
        match self {
            Self::X => 'x',
            Self::U => 'u',
        }
    }

    pub fn name(self, variable: u8) -> String {
        format!("{}{}", self.letter(), variable + 1)
    }

    /// The variable that has this name, in small letters or capitals.
    pub fn variable(self, name: &str) -> Option<u8> {
        (0..self.size()).find(|&variable| self.name(variable).eq_ignore_ascii_case(name))
    }

    pub fn names(self) -> Vec<String> {
        (0..self.size()).map(|variable| self.name(variable)).collect()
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
    pub fn name(&self, name: impl fmt::Display) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            if !self.subscripts {
                return name.fmt(f);
            }
            match name.to_string().split_at(1) {
                (letter, "") => f.write_str(letter),
                (letter, subscript) => write!(f, "{letter}_{{{subscript}}}"),
            }
        })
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
        let both_signs = || Operands::of(Term::of(first).with(!first));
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
        self.write(&Notation::LATEX)
    }

    /// A circuit of the same shape, in which equal parts share their gates.
    pub fn to_circuit(&self) -> Circuit {
        Circuit::of(self.alphabet, [("f".to_owned(), self)])
    }

    pub(super) fn write(&self, notation: &Notation) -> String {
        let text = String::with_capacity(8 * self.literals());
        let mut writer = FormulaWriter { alphabet: self.alphabet, notation, text };
        writer.expression(&self.expression);
        writer.text
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.write(&Notation::TEXT))
    }
}

/// A formula's text, as it grows.
struct FormulaWriter<'a> {
    alphabet: Alphabet,
    notation: &'a Notation,
    text: String,
}

impl FormulaWriter<'_> {
    fn expression(&mut self, whole: &Expression) {
        let sign = match whole {
            Expression::Literal(literal) => return self.literal(*literal),
            Expression::All(_) => self.notation.and,
            Expression::Any(_) => self.notation.or,
            Expression::Same(_) => self.notation.same,
        };
        let (literals, parts) = whole.operands();
        for literal in literals.literals() {
            self.literal(literal);
            self.text.push_str(sign);
        }
        for part in parts {
            match (whole, part) {
                (_, Expression::Literal(_)) | (Expression::Any(_), Expression::All(_)) => {
                    self.expression(part);
                }
                _ => {
                    self.text.push('(');
                    self.expression(part);
                    self.text.push(')');
                }
            }
            self.text.push_str(sign);
        }
        // No sign follows the last operand.
        self.text.truncate(self.text.len() - sign.len());
    }

    fn literal(&mut self, literal: Literal) {
        if !literal.positive {
            self.text.push_str(self.notation.not);
        }
        let number = char::from(b'1' + literal.variable);
        self.text.push(self.alphabet.letter());
        if self.notation.subscripts {
            self.text.extend(['_', '{', number, '}']);
        } else {
            self.text.push(number);
        }
    }
}
