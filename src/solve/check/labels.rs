//! Where in a strategy a formula is true.
//!
//! A model may stop early, and then says nothing of what follows. Each such end leads to one more
//! node, *the beyond*, which leads to itself and at which no atom is known. So a formula is labelled
//! twice: where it is surely true, and where it possibly is.

use std::ops::Not;

use crate::rules::Position;
use crate::solve::logic::{Ctl, Paths};
use crate::solve::model::Strategy;
use crate::support::named::named;

named! {
    /// What a model says of a formula, the worst first.
    pub enum Verdict: "verdict" {
        Fails = "fails",
        /// It depends on the play after the model stops.
        Unsettled = "unsettled",
        Holds = "holds",
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    Surely,
    Possibly,
}

/// A negation is surely true where the formula is not even possibly so.
impl Not for Reading {
    type Output = Self;

    fn not(self) -> Self {
        if self == Self::Surely { Self::Possibly } else { Self::Surely }
    }
}

/// For each node, and then for the beyond.
type Truth = Vec<bool>;

pub struct Labeller<'a> {
    strategy: &'a Strategy,
    root: Position,
    positions: Vec<Position>,
    predecessors: Vec<Vec<usize>>,
    beyond: [usize; 1],
}

impl<'a> Labeller<'a> {
    /// The strategy's successors must all be among its nodes, of which these are the positions.
    pub fn new(strategy: &'a Strategy, root: Position, positions: Vec<Position>) -> Self {
        let beyond = positions.len();
        let mut this = Self { strategy, root, positions, predecessors: vec![], beyond: [beyond] };
        let mut predecessors = vec![Vec::new(); beyond + 1];
        for node in 0..=beyond {
            this.successors(node).iter().for_each(|&next| predecessors[next].push(node));
        }
        this.predecessors = predecessors;
        this
    }

    pub fn verdict(&self, formula: &Ctl) -> Verdict {
        if self.label(formula, Reading::Surely)[0] {
            Verdict::Holds
        } else if self.label(formula, Reading::Possibly)[0] {
            Verdict::Unsettled
        } else {
            Verdict::Fails
        }
    }

    fn successors(&self, node: usize) -> &[usize] {
        let listed = self.strategy.nodes.get(node).map(|node| &node.successors[..]);
        listed.filter(|successors| !successors.is_empty()).unwrap_or(&self.beyond)
    }

    /// In how many of a node's successors a formula must hold, for it to hold next on these paths.
    fn needed(&self, paths: Paths, node: usize) -> usize {
        if paths == Paths::All { self.successors(node).len() } else { 1 }
    }

    fn label(&self, formula: &Ctl, reading: Reading) -> Truth {
        let everywhere = |truth| vec![truth; self.predecessors.len()];
        let negated = |truth: Truth| truth.into_iter().map(|holds| !holds).collect::<Truth>();
        let combine = |parts: &[Ctl], unit: bool| {
            let merge = |all: Truth, part| {
                all.into_iter()
                    .zip(self.label(part, reading))
                    .map(|(old, new)| if old == unit { new } else { old })
                    .collect()
            };
            parts.iter().fold(everywhere(unit), merge)
        };
        match formula {
            Ctl::True => everywhere(true),
            Ctl::Atom(atom) => {
                let known = self.positions.iter().map(|position| atom.holds(position, &self.root));
                known.chain([reading == Reading::Possibly]).collect()
            }
            Ctl::Not(inner) => negated(self.label(inner, !reading)),
            Ctl::And(parts) => combine(parts, true),
            Ctl::Or(parts) => combine(parts, false),
            Ctl::Next(paths, inner) => {
                let truth = self.label(inner, reading);
                let count = |node| self.successors(node).iter().filter(|&&it| truth[it]).count();
                (0..truth.len()).map(|node| count(node) >= self.needed(*paths, node)).collect()
            }
            Ctl::Until(paths, sides) => {
                self.until(*paths, &self.label(&sides[0], reading), self.label(&sides[1], reading))
            }
            Ctl::Eventually(paths, inner) => {
                self.until(*paths, &everywhere(true), self.label(inner, reading))
            }
            Ctl::Always(paths, inner) => {
                let other = if *paths == Paths::All { Paths::Some } else { Paths::All };
                negated(self.until(other, &everywhere(true), negated(self.label(inner, reading))))
            }
        }
    }

    /// The least fixed point: it spreads backwards from where `reached` holds.
    fn until(&self, paths: Paths, held: &[bool], mut reached: Truth) -> Truth {
        let mut missing = Vec::from_iter((0..reached.len()).map(|node| self.needed(paths, node)));
        let mut fresh = Vec::from_iter((0..reached.len()).filter(|&node| reached[node]));
        while let Some(node) = fresh.pop() {
            for &earlier in &self.predecessors[node] {
                missing[earlier] = missing[earlier].saturating_sub(1);
                if missing[earlier] == 0
                    && held[earlier]
                    && !std::mem::replace(&mut reached[earlier], true)
                {
                    fresh.push(earlier);
                }
            }
        }
        reached
    }
}
