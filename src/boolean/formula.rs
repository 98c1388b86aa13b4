//! Formulas, and how they are written.

use std::fmt::{self, Write};
use std::ops::Not;

use super::term::{Literal, Term};
use super::{BooleanFunction, Circuit};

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
        format!("{}{}", if self == Self::X { 'x' } else { 'u' }, variable + 1)
    }

    /// The reverse of [`Self::name`], in either case.
    pub fn variable(self, name: &str) -> Option<u8> {
        (0..self.size()).find(|&variable| self.name(variable).eq_ignore_ascii_case(name))
    }

    pub fn names(self) -> Vec<String> {
        (0..self.size()).map(|variable| self.name(variable)).collect()
    }
}

/// A formula with its negations on the variables. An empty `All` is true, and an empty `Any` false.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Tree {
    Literal(Literal),
    All(Vec<Tree>),
    Any(Vec<Tree>),
    Same(Box<[Tree; 2]>),
}

impl Tree {
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let flat = |part| if let Self::All(parts) = part { parts } else { vec![part] };
        Self::join(Self::All, parts.into_iter().flat_map(flat).collect(), Self::Any(Vec::new()))
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        let flat = |part| if let Self::Any(parts) = part { parts } else { vec![part] };
        Self::join(Self::Any, parts.into_iter().flat_map(flat).collect(), Self::All(Vec::new()))
    }

    fn join(connective: fn(Vec<Self>) -> Self, mut parts: Vec<Self>, absorbing: Self) -> Self {
        parts.sort_by_key(|part| {
            if let Self::Literal(literal) = part { literal.variable } else { u8::MAX }
        });
        match parts.len() {
            _ if parts.contains(&absorbing) => absorbing,
            1 => parts.remove(0),
            _ => connective(parts),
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
        usize::from(matches!(self, Self::Literal(_)))
            + self.parts().iter().map(Self::literals).sum::<usize>()
    }
}

impl Not for Tree {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Literal(literal) => Self::Literal(!literal),
            Self::All(parts) => Self::Any(parts.into_iter().map(Self::not).collect()),
            Self::Any(parts) => Self::All(parts.into_iter().map(Self::not).collect()),
            Self::Same(sides) => {
                let [left, right] = *sides;
                Self::Same(Box::new([!left, right]))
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

/// A formula over and, or, not and equivalence.
///
/// It prints with `&`, `|`, `!` and `==`. `&` binds tighter than `|`; everything else is bracketed.
///
/// ```
/// let formula = chessbyte::BooleanFunction::from_ones(192..=255).formula();
/// assert_eq!((formula.to_string().as_str(), formula.literals()), ("x1 & x2", 2));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Formula {
    alphabet: Alphabet,
    pub(super) tree: Tree,
}

impl Formula {
    /// The paper's bases have no constants, so these are written with the first variable.
    pub(super) fn new(alphabet: Alphabet, tree: Tree) -> Self {
        let both = || {
            [true, false].map(|positive| Tree::Literal(Literal { variable: 0, positive })).to_vec()
        };
        let tree = match tree {
            Tree::All(parts) if parts.is_empty() => Tree::Any(both()),
            Tree::Any(parts) if parts.is_empty() => Tree::All(both()),
            tree => tree,
        };
        Self { alphabet, tree }
    }

    /// How many times variables occur in it.
    pub fn literals(&self) -> usize {
        self.tree.literals()
    }

    /// The formula for LaTeX's mathematics mode.
    pub fn to_latex(&self) -> String {
        let mut text = String::new();
        let _ = self.write(&mut text, &self.tree, &Notation::LATEX);
        text
    }

    /// A circuit of the same shape, in which equal parts share their gates.
    pub fn to_circuit(&self) -> Circuit {
        Circuit::of(self.alphabet, [("f".to_owned(), self)])
    }

    fn write(&self, out: &mut impl Write, tree: &Tree, notation: &Notation) -> fmt::Result {
        let connective = match tree {
            Tree::Literal(Literal { variable, positive }) => {
                let sign = if *positive { "" } else { notation.not };
                return write!(out, "{sign}{}", notation.name(&self.alphabet.name(*variable)));
            }
            Tree::All(_) => notation.and,
            Tree::Any(_) => notation.or,
            Tree::Same(_) => notation.same,
        };
        for (index, part) in tree.parts().iter().enumerate() {
            let bare = matches!((tree, part), (_, Tree::Literal(_)) | (Tree::Any(_), Tree::All(_)));
            write!(
                out,
                "{}{}",
                if index > 0 { connective } else { "" },
                if bare { "" } else { "(" }
            )?;
            self.write(out, part, notation)?;
            out.write_str(if bare { "" } else { ")" })?;
        }
        Ok(())
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, &self.tree, &Notation::TEXT)
    }
}
