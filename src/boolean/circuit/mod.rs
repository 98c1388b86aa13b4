//! Circuits of functional elements.

mod export;
mod graph;
mod resubstitute;

use graph::{Graph, Wire};

use super::Formula;
use super::formula::{Alphabet, Tree};

/// A circuit of two-input and and or gates, and inverters. It prints as one equation a gate.
///
/// ```
/// let circuit = chessbyte::Position::start().chessbyte().function().circuit();
/// assert!(circuit.to_blif("start").starts_with(".model start\n.inputs x1 x2"));
/// ```
#[derive(Debug, Clone)]
pub struct Circuit {
    alphabet: Alphabet,
    graph: Graph,
    output_names: Vec<String>,
}

impl Circuit {
    pub(super) fn of<'a>(
        alphabet: Alphabet,
        outputs: impl IntoIterator<Item = (String, &'a Formula)>,
    ) -> Self {
        let (mut graph, mut output_names) = (Graph::new(alphabet.size()), Vec::new());
        for (name, formula) in outputs {
            let wire = build(&mut graph, &formula.tree);
            graph.outputs.push(wire);
            output_names.push(name);
        }
        Self { alphabet, graph: graph.rebuilt(None), output_names }
    }

    pub(super) fn minimised(self) -> Self {
        Self { graph: resubstitute::minimise(self.graph), ..self }
    }

    /// The number of two-input gates. As is usual in logic synthesis, inverters are not counted.
    pub fn gates(&self) -> usize {
        self.graph.gates().len()
    }
}

fn build(graph: &mut Graph, tree: &Tree) -> Wire {
    match tree {
        Tree::Literal(literal) => Wire::input(literal.variable).inverted_if(!literal.positive),
        Tree::All(parts) => parts.iter().fold(Wire::TRUE, |all, part| {
            let part = build(graph, part);
            graph.and(all, part)
        }),
        Tree::Any(parts) => parts.iter().fold(!Wire::TRUE, |any, part| {
            let part = build(graph, part);
            graph.or(any, part)
        }),
        Tree::Same(sides) => {
            let [left, right] = sides.each_ref().map(|side| build(graph, side));
            let (both, neither) = (graph.and(left, right), graph.and(!left, !right));
            graph.or(both, neither)
        }
    }
}
