//! Circuits of functional elements.

mod export;
mod graph;
mod resubstitute;

use graph::{Aig, AigBuilder, Wire};

use super::Formula;
use super::expression::Expression;
use super::formula::Alphabet;
use super::term::Literal;

/// A circuit of two-input and and or gates, and inverters. It prints as one equation a gate.
///
/// ```
/// let circuit = chessbyte::Position::start().chessbyte().function().circuit();
/// assert!(circuit.to_blif("start").starts_with(".model start\n.inputs x1 x2"));
/// ```
#[derive(Debug, Clone)]
pub struct Circuit {
    alphabet: Alphabet,
    graph: Aig,
    output_names: Vec<String>,
}

impl Circuit {
    pub(super) fn of<'a>(
        alphabet: Alphabet,
        outputs: impl IntoIterator<Item = (String, &'a Formula)>,
    ) -> Self {
        let mut graph = AigBuilder::new(alphabet.size());
        let mut output_names = Vec::new();
        for (name, formula) in outputs {
            let wire = build(&mut graph, &formula.expression);
            graph.add_output(wire);
            output_names.push(name);
        }
        Self { alphabet, graph: graph.finish(), output_names }
    }

    pub(super) fn minimised(self) -> Self {
        Self { graph: resubstitute::minimise(self.graph), ..self }
    }

    /// The number of two-input gates. As is usual in logic synthesis, inverters are not counted.
    pub fn gates(&self) -> usize {
        self.graph.gates().len()
    }
}

/// Adds an expression's gates to the graph, and gives the wire that carries its value.
fn build(graph: &mut AigBuilder, expression: &Expression) -> Wire {
    match expression {
        Expression::Literal(literal) => input(*literal),
        Expression::All(operands) => {
            let mut all = Wire::TRUE;
            for literal in operands.literals.literals() {
                all = graph.and(all, input(literal));
            }
            for part in &operands.parts {
                let wire = build(graph, part);
                all = graph.and(all, wire);
            }
            all
        }
        Expression::Any(operands) => {
            let mut any = !Wire::TRUE;
            for literal in operands.literals.literals() {
                any = graph.or(any, input(literal));
            }
            for part in &operands.parts {
                let wire = build(graph, part);
                any = graph.or(any, wire);
            }
            any
        }
        Expression::Same(sides) => {
            let [left, right] = sides.each_ref().map(|side| build(graph, side));
            let both = graph.and(left, right);
            let neither = graph.and(!left, !right);
            graph.or(both, neither)
        }
    }
}

fn input(literal: Literal) -> Wire {
    Wire::input(literal.variable).inverted_if(!literal.positive)
}
