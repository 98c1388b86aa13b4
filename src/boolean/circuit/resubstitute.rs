//! Shrinks a circuit by making each gate's function anew out of the other gates.
//!
//! With 8 inputs every node's whole truth table is at hand, and so is the exact set of inputs on
//! which the outputs depend on it. A replacement has to be right only there.

use super::graph::{Aig, Replacement, Wire};
use crate::boolean::BooleanFunction;
use crate::support::random::Random;

/// The most new gates in one replacement.
const LARGEST_REPLACEMENT: usize = 3;
/// How many wires are tried as the operand of each new gate.
const BREADTH: usize = 4;
/// Replacements that gain nothing are made too, since they open up others. This many passes in a
/// row without a gain end the work.
const PATIENCE: usize = 4;

pub fn minimise(mut graph: Aig) -> Aig {
    let mut random = Random::new(0, 0);
    let mut idle_passes = 0;
    while idle_passes < PATIENCE {
        let before = graph.gates();
        for gate in before.clone().rev() {
            if graph.gates().contains(&gate)
                && let Some(improved) = resubstituted(&graph, gate, &mut random)
            {
                graph = improved;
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
    fn build(&self, graph: &mut Aig) -> Wire {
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

/// A wire that a replacement may use, with its function.
#[derive(Clone, Copy)]
struct Divisor {
    wire: Wire,
    function: BooleanFunction,
}

/// The graph with this gate replaced by a chain of no more gates than go with it, if one is found.
fn resubstituted(graph: &Aig, gate: usize, random: &mut Random) -> Option<Aig> {
    let nodes = graph.simulate(None);
    let flipped = graph.simulate(Some(gate));
    let mut care_set = BooleanFunction::FALSE;
    for output in &graph.outputs {
        care_set = care_set | (nodes[output.node] ^ flipped[output.node]);
    }
    let on = care_set & nodes[gate];
    let off = care_set - nodes[gate];

    let needed = needed_without(graph, gate);
    let downstream = downstream_of(graph, gate);
    let mut divisors = Vec::with_capacity(2 * nodes.len());
    for node in 0..nodes.len() {
        if needed[node] && !downstream[node] {
            for wire in [Wire::of(node), !Wire::of(node)] {
                divisors.push(Divisor { wire, function: wire.function(&nodes) });
            }
        }
    }
    random.shuffle(&mut divisors);

    let freed = needed.iter().filter(|&&is_needed| !is_needed).count();
    let most_gates = freed.min(LARGEST_REPLACEMENT);
    let chain = (0..=most_gates).find_map(|gates| find_chain(&divisors, on, off, gates))?;
    let mut graph = graph.clone();
    let wire = chain.build(&mut graph);
    Some(graph.rebuilt(Some(Replacement { gate, wire })))
}

/// For each node, whether the outputs still need it once the gate is gone.
fn needed_without(graph: &Aig, gate: usize) -> Vec<bool> {
    let gates = graph.gates();
    let mut needed = vec![false; gates.end];
    needed[..gates.start].fill(true);
    for output in &graph.outputs {
        needed[output.node] = true;
    }
    for node in gates.rev() {
        if node == gate {
            needed[node] = false;
        } else if needed[node] {
            for operand in graph.operands(node) {
                needed[operand.node] = true;
            }
        }
    }
    needed
}

/// For each node, whether it is the gate or depends on it.
fn downstream_of(graph: &Aig, gate: usize) -> Vec<bool> {
    let mut downstream = vec![false; graph.gates().end];
    for node in graph.gates() {
        downstream[node] =
            node == gate || graph.operands(node).iter().any(|operand| downstream[operand.node]);
    }
    downstream
}

/// A chain of so many gates that is true on `on` and false on `off`.
fn find_chain(
    divisors: &[Divisor],
    on: BooleanFunction,
    off: BooleanFunction,
    gates: usize,
) -> Option<Chain> {
    if gates == 0 {
        let fits =
            |divisor: &&Divisor| on.implies(divisor.function) && !off.meets(divisor.function);
        return Some(Chain::Wire(divisors.iter().find(fits)?.wire));
    }
    if let Some(conjunction) = find_conjunction(divisors, on, off, gates) {
        return Some(conjunction);
    }
    let opposite = find_conjunction(divisors, off, on, gates)?;
    Some(Chain::Not(Box::new(opposite)))
}

/// As [`find_chain`], for a chain that ends in an and. Divisors that rule out the most of `off` are
/// tried first.
fn find_conjunction(
    divisors: &[Divisor],
    on: BooleanFunction,
    off: BooleanFunction,
    gates: usize,
) -> Option<Chain> {
    let mut operands: Vec<_> = divisors
        .iter()
        .filter(|divisor| on.implies(divisor.function) && !off.implies(divisor.function))
        .collect();
    operands.sort_by_cached_key(|operand| (off & operand.function).weight());
    for operand in operands.into_iter().take(BREADTH) {
        if let Some(rest) = find_chain(divisors, on, off & operand.function, gates - 1) {
            return Some(Chain::And(operand.wire, Box::new(rest)));
        }
    }
    None
}
