//! Formulas of computation tree logic about chess positions.

mod atom;
mod parse;
mod propositions;

use std::fmt;

pub use atom::Atom;
pub use parse::SyntaxError;
pub use propositions::{PROPOSITIONS, init, literal};

use crate::rules::Color;

/// The path quantifier: on all paths, or on some.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantifier {
    All,
    Some,
}

/// The paper's twelve forms, with atoms for its propositions.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Ctl {
    True,
    Atom(Atom),
    Not(Box<Ctl>),
    And(Vec<Ctl>),
    Or(Vec<Ctl>),
    Next(Quantifier, Box<Ctl>),
    Always(Quantifier, Box<Ctl>),
    Eventually(Quantifier, Box<Ctl>),
    Until(Quantifier, Box<[Ctl; 2]>),
}

impl std::ops::Not for Ctl {
    type Output = Self;

    fn not(self) -> Self {
        if let Self::Not(inner) = self { *inner } else { Self::Not(self.into()) }
    }
}

impl Ctl {
    /// The paper's aims 1 and 3.
    pub fn wins(side: Color) -> Self {
        Self::Eventually(Quantifier::All, Self::Atom(Atom::Mated(!side)).into())
    }

    /// The part of its aims 2 and 4 that one side's strategy can show.
    pub fn survives(side: Color) -> Self {
        Self::Always(Quantifier::All, (!Self::Atom(Atom::Mated(side))).into())
    }
}

/// One link of a chain of aims. Its conditions speak of one position, with no temporal operator.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Goal {
    Until {
        hold: Ctl,
        reach: Ctl,
    },
    /// This can only be the last goal of a chain.
    Always(Ctl),
}

/// What one side sets out to force. Each goal takes over as soon as the one before is reached.
///
/// It prints as formulas of computation tree logic. `chessbyte solve --help` gives the grammar.
///
/// ```
/// use std::time::Duration;
/// use chessbyte::{Aim, Position, Solver};
///
/// let position: Position = "k7/8/4P3/8/8/8/8/K7 w - -".parse()?;
/// let aim = Aim::parse("eventually at(Q, e8)", position.turn())?;
/// let solution = Solver::new(Duration::from_secs(60), 100).solve_aim(&position, &aim)?;
/// assert_eq!((solution.winner, solution.line[0].to_string()), (Some(aim.side()), "e6e7".to_owned()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Aim {
    pub(crate) side: Color,
    pub(crate) goals: Vec<Goal>,
}

impl Aim {
    /// The side that pursues the aim.
    pub const fn side(&self) -> Color {
        self.side
    }

    /// What the side that gets its way does to the aim.
    pub(crate) fn verb(&self, winner: Color) -> &'static str {
        if winner == self.side { "forces" } else { "prevents" }
    }

    /// The chain as one formula: that it is met on all paths, or on some.
    pub(crate) fn formula(&self, paths: Quantifier) -> Ctl {
        let mut rest = None;
        for goal in self.goals.iter().rev() {
            rest = Some(goal.formula(paths, rest));
        }
        rest.unwrap_or(Ctl::True)
    }
}

impl Goal {
    /// The goal as a formula. `rest` is that of the goals after it, if there are any.
    fn formula(&self, paths: Quantifier, rest: Option<Ctl>) -> Ctl {
        match (self.clone(), rest) {
            (Self::Always(hold), _) => Ctl::Always(paths, hold.into()),
            (Self::Until { hold: Ctl::True, reach }, None) => Ctl::Eventually(paths, reach.into()),
            (Self::Until { hold, reach }, None) => Ctl::Until(paths, [hold, reach].into()),
            (Self::Until { hold, reach }, Some(rest)) => {
                let waiting = if hold == Ctl::True {
                    !reach.clone()
                } else {
                    Ctl::And(vec![hold, !reach.clone()])
                };
                Ctl::Until(paths, [waiting, Ctl::And(vec![reach, rest])].into())
            }
        }
    }
}

/// How a side is written in formulas, models and JSON.
pub const fn side_name(side: Color) -> &'static str {
    ["white", "black"][side as usize]
}

pub fn read_side(word: &str) -> Option<Color> {
    Color::BOTH.into_iter().find(|&side| side_name(side).eq_ignore_ascii_case(word))
}

impl fmt::Display for Quantifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::All { "A" } else { "E" })
    }
}

/// A formula as the operand of another, in brackets if it needs them.
fn operand(formula: &Ctl) -> String {
    match formula {
        Ctl::And(_) | Ctl::Or(_) | Ctl::Atom(Atom::Compare(..)) => format!("({formula})"),
        _ => formula.to_string(),
    }
}

fn joined(parts: &[Ctl], sign: &str) -> String {
    let operands: Vec<_> = parts.iter().map(operand).collect();
    operands.join(sign)
}

impl fmt::Display for Ctl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::True => f.write_str("true"),
            Self::Atom(atom) => atom.fmt(f),
            Self::Not(inner) if **inner == Self::True => f.write_str("false"),
            Self::Not(inner) => write!(f, "!{}", operand(inner)),
            Self::And(parts) => f.write_str(&joined(parts, " & ")),
            Self::Or(parts) => f.write_str(&joined(parts, " | ")),
            Self::Next(paths, inner) => write!(f, "{paths}X {}", operand(inner)),
            Self::Always(paths, inner) => write!(f, "{paths}G {}", operand(inner)),
            Self::Eventually(paths, inner) => write!(f, "{paths}F {}", operand(inner)),
            Self::Until(paths, sides) => write!(f, "{paths}[{} U {}]", sides[0], sides[1]),
        }
    }
}

impl fmt::Display for Aim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let goals: Vec<_> =
            self.goals.iter().map(|goal| goal.formula(Quantifier::All, None).to_string()).collect();
        write!(f, "{}: {}", side_name(self.side), goals.join(" then "))
    }
}
