//! Shrinks a circuit by making each gate's function anew out of the other gates.
//!
//! With 8 inputs every node's whole truth table is at hand, and so is the exact set of inputs on
//! which the outputs depend on it. A replacement has to be right only there.

use super::graph::{Graph, Wire};
use crate::boolean::BooleanFunction;
use crate::support::random::Random;

/// The most new gates in one replacement.
const LARGEST_REPLACEMENT: usize = 3;
/// How many wires are tried as the operand of each new gate.
const BREADTH: usize = 4;
/// Replacements that gain nothing are made too, since they open up others. This many passes in a
/// row without a gain end the work.
const PATIENCE: usize = 4;

pub fn minimise(mut graph: Graph) -> Graph {
    let (mut random, mut idle_passes) = (Random::new(0, 0), 0);
    while idle_passes < PATIENCE {
        let before = graph.gates();
        for gate in before.clone().rev() {
            if graph.gates().contains(&gate) {
                graph = improved(&graph, gate, &mut random).unwrap_or(graph);
            }
        }
        idle_passes = if graph.gates().len() < before.len() { 0 } else { idle_passes + 1 };
    }
    // A replacement can turn a later gate into a wire, which strands the gates that fed it.
    graph.rebuilt(None)
}

/// A chain of gates, each of which takes one existing wire and the rest of the chain.
enum Chain {
    Wire(Wire),
    And(Wire, Box<Chain>),
    Not(Box<Chain>),
}

impl Chain {
    fn build(&self, graph: &mut Graph) -> Wire {
        match self {
            Self::Wire(wire) => *wire,
            Self::Not(chain) => !chain.build(graph),
            Self::And(wire, chain) => {
                let rest = chain.build(graph);
                graph.and(*wire, rest)
            }
        }
    }
}

fn improved(graph: &Graph, gate: usize, random: &mut Random) -> Option<Graph> {
    let (nodes, flipped) = (graph.simulate(None), graph.simulate(Some(gate)));
    let differs = |any, output: &Wire| any | (nodes[output.node] ^ flipped[output.node]);
    let matters = graph.outputs.iter().fold(BooleanFunction::FALSE, differs);

    let (usable, freed) = survivors(graph, gate);
    let wires = usable.into_iter().flat_map(|node| [Wire::of(node), !Wire::of(node)]);
    let mut wires: Vec<_> = wires.map(|wire| (wire, wire.function(&nodes))).collect();
    random.shuffle(&mut wires);

    let (on, off) = (nodes[gate] & matters, matters - nodes[gate]);
    let chain = (0..=freed.min(LARGEST_REPLACEMENT))
        .find_map(|gates| find_chain(&wires, on, off, gates))?;
    let mut graph = graph.clone();
    let wire = chain.build(&mut graph);
    Some(graph.rebuilt(Some((gate, wire))))
}

/// The nodes that a replacement for the gate may use, and how many gates go when it does.
fn survivors(graph: &Graph, gate: usize) -> (Vec<usize>, usize) {
    let gates = graph.gates();
    let (mut needed, mut downstream) = (vec![false; gates.end], vec![false; gates.end]);
    needed[..gates.start].fill(true);
    graph.outputs.iter().for_each(|output| needed[output.node] = true);
    needed[gate] = false;
    for node in gates.clone().rev() {
        if needed[node] && node != gate {
            graph
                .operands(node)
                .iter()
                .for_each(|operand| needed[operand.node] |= operand.node != gate);
        }
    }
    for node in gates.clone() {
        downstream[node] =
            node == gate || graph.operands(node).iter().any(|operand| downstream[operand.node]);
    }
    let usable = (0..gates.end).filter(|&node| needed[node] && !downstream[node]);
    (usable.collect(), needed.iter().filter(|&&needed| !needed).count())
}

/// A chain of so many gates that is true on `on` and false on `off`.
fn find_chain(
    wires: &[(Wire, BooleanFunction)],
    on: BooleanFunction,
    off: BooleanFunction,
    gates: usize,
) -> Option<Chain> {
    if gates == 0 {
        return wires
            .iter()
            .find(|&&(_, it)| on.implies(it) && !off.meets(it))
            .map(|&(wire, _)| Chain::Wire(wire));
    }
    let conjunction = |on: BooleanFunction, off: BooleanFunction| {
        let mut operands: Vec<_> =
            wires.iter().filter(|&&(_, it)| on.implies(it) && !off.implies(it)).collect();
        operands.sort_by_cached_key(|&&(_, it)| (off & it).weight());
        let finish = |&(wire, it): &(Wire, _)| {
            Some(Chain::And(wire, find_chain(wires, on, off & it, gates - 1)?.into()))
        };
        operands.into_iter().take(BREADTH).find_map(finish)
    };
    conjunction(on, off).or_else(|| Some(Chain::Not(conjunction(off, on)?.into())))
}
