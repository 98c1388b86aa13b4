//! Where in a strategy a formula is true.
//!
//! A model may stop early, and then says nothing of what follows. Each such end leads to one more
//! node, the *sink*, which leads to itself and at which no atom is known. So a formula is labelled
//! twice: where it must be true, and where it may be.

use std::ops::Not;

use crate::rules::Position;
use crate::solve::logic::{Ctl, Quantifier};
use crate::solve::model::Strategy;
use crate::support::named::named;

named! {
    /// What a model says of a formula, the worst first.
    pub enum TruthValue: "verdict" {
        Fails = "fails",
        /// The formula depends on the play after the model stops.
        Unsettled = "unsettled",
        Holds = "holds",
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Modality {
    Must,
    May,
}

/// A negation must be true wherever it is false that the formula may be.
impl Not for Modality {
    type Output = Self;

    fn not(self) -> Self {
        if self == Self::Must { Self::May } else { Self::Must }
    }
}

/// A formula's truth at each node, and then at the sink.
type Labels = Vec<bool>;

pub struct Labeller<'a> {
    strategy: &'a Strategy,
    root: Position,
    positions: Vec<Position>,
    predecessors: Vec<Vec<usize>>,
    /// The sink's number, as a list of successors.
    sink: [usize; 1],
}

impl<'a> Labeller<'a> {
    /// The strategy's successors must all be among its nodes, of which these are the positions.
    pub fn new(strategy: &'a Strategy, root: Position, positions: Vec<Position>) -> Self {
        let sink = positions.len();
        let mut labeller = Self { strategy, root, positions, predecessors: vec![], sink: [sink] };
        let mut predecessors = vec![Vec::new(); sink + 1];
        for node in 0..=sink {
            for &next in labeller.successors(node) {
                predecessors[next].push(node);
            }
        }
        labeller.predecessors = predecessors;
        labeller
    }

    /// The formula's value at the root.
    pub fn evaluate(&self, formula: &Ctl) -> TruthValue {
        if self.label(formula, Modality::Must)[0] {
            TruthValue::Holds
        } else if self.label(formula, Modality::May)[0] {
            TruthValue::Unsettled
        } else {
            TruthValue::Fails
        }
    }

    fn successors(&self, node: usize) -> &[usize] {
        match self.strategy.nodes.get(node) {
            Some(node) if !node.successors.is_empty() => &node.successors,
            _ => &self.sink,
        }
    }

    /// In how many of a node's successors a formula must hold, for it to hold next on these paths.
    fn needed(&self, paths: Quantifier, node: usize) -> usize {
        if paths == Quantifier::All { self.successors(node).len() } else { 1 }
    }

    fn everywhere(&self, truth: bool) -> Labels {
        vec![truth; self.predecessors.len()]
    }

    fn label(&self, formula: &Ctl, modality: Modality) -> Labels {
        match formula {
            Ctl::True => self.everywhere(true),
            Ctl::Atom(atom) => {
                let known = self.positions.iter().map(|position| atom.holds(position, &self.root));
                known.chain([modality == Modality::May]).collect()
            }
            Ctl::Not(inner) => negated(self.label(inner, !modality)),
            Ctl::And(parts) => {
                let mut labels = self.everywhere(true);
                for part in parts {
                    for (all, holds) in labels.iter_mut().zip(self.label(part, modality)) {
                        *all &= holds;
                    }
                }
                labels
            }
            Ctl::Or(parts) => {
                let mut labels = self.everywhere(false);
                for part in parts {
                    for (any, holds) in labels.iter_mut().zip(self.label(part, modality)) {
                        *any |= holds;
                    }
                }
                labels
            }
            Ctl::Next(paths, inner) => self.next(*paths, &self.label(inner, modality)),
            Ctl::Until(paths, sides) => {
                let [hold, reach] = &**sides;
                self.until(*paths, &self.label(hold, modality), self.label(reach, modality))
            }
            Ctl::Eventually(paths, inner) => self.eventually(*paths, self.label(inner, modality)),
            Ctl::Always(paths, inner) => {
                // AG p is !EF !p, and EG p is !AF !p.
                let dual =
                    if *paths == Quantifier::All { Quantifier::Some } else { Quantifier::All };
                negated(self.eventually(dual, negated(self.label(inner, modality))))
            }
        }
    }

    fn next(&self, paths: Quantifier, labels: &[bool]) -> Labels {
        let holds_next = |node| {
            let holding = self.successors(node).iter().filter(|&&next| labels[next]).count();
            holding >= self.needed(paths, node)
        };
        (0..labels.len()).map(holds_next).collect()
    }

    fn eventually(&self, paths: Quantifier, reached: Labels) -> Labels {
        self.until(paths, &self.everywhere(true), reached)
    }

    /// The least fixed point, which spreads backwards from where `reached` holds.
    fn until(&self, paths: Quantifier, held: &[bool], mut reached: Labels) -> Labels {
        let mut missing: Vec<_> = (0..reached.len()).map(|node| self.needed(paths, node)).collect();
        let mut fresh: Vec<_> = (0..reached.len()).filter(|&node| reached[node]).collect();
        while let Some(node) = fresh.pop() {
            for &earlier in &self.predecessors[node] {
                missing[earlier] = missing[earlier].saturating_sub(1);
                if missing[earlier] == 0 && held[earlier] && !reached[earlier] {
                    reached[earlier] = true;
                    fresh.push(earlier);
                }
            }
        }
        reached
    }
}

fn negated(labels: Labels) -> Labels {
    labels.into_iter().map(|holds| !holds).collect()
}
