//! Shrinks a circuit by making each gate's function anew out of one or two other wires.
//!
//! With 8 inputs every wire's whole truth table is at hand, and so is the exact set of inputs on
//! which the outputs depend on it. A replacement has to be right only there. One that gains nothing
//! is made too, since it opens up others.

use super::graph::{Aig, Replacement, Wire};
use crate::boolean::BooleanFunction;
use crate::support::Cpu;
use crate::support::random::Random;

/// How many times each gate is made anew. Each further pass saves less than 1% of the gates.
const PASSES: usize = 7;
/// The most wires that are tried as the operands of a new gate.
const MOST_DIVISORS: usize = 63;

pub fn minimise(graph: Aig) -> Aig {
    let mut rewiring = Rewiring::new(graph);
    for _ in 0..PASSES {
        Cpu::detect().run(
            #[inline(always)]
            || rewiring.pass(),
        );
    }
    // A replacement can turn a later gate into a wire, which strands the gates that fed it.
    rewiring.graph.pruned()
}

/// A graph that is being changed, and the tables for the gate in hand.
struct Rewiring {
    graph: Aig,
    /// By wire.
    functions: Vec<BooleanFunction>,
    /// The functions as they would be with the gate inverted.
    flipped: Vec<BooleanFunction>,
    /// By node: whether it is the gate or depends on it.
    downstream: Vec<bool>,
    random: Random,
}

impl Rewiring {
    fn new(graph: Aig) -> Self {
        Self {
            functions: graph.functions(),
            graph,
            flipped: Vec::new(),
            downstream: Vec::new(),
            random: Random::new(0, 0),
        }
    }

    /// Replaces each gate that has a substitute, from the outputs back.
    #[inline(always)]
    fn pass(&mut self) {
        let mut pending: Vec<_> = self.graph.gates().collect();
        while let Some(gate) = pending.pop() {
            if !self.graph.gates().contains(&gate) {
                continue;
            }
            let Some(wire) = self.substitute(gate) else { continue };
            let renumbered = self.graph.replace(Replacement { gate, wire });
            // A gate that is gone becomes the constant, which is skipped.
            for node in &mut pending {
                *node = renumbered[*node].unwrap_or(Wire::TRUE).node();
            }
            self.functions.truncate(self.graph.wires());
            self.graph.simulate(self.graph.gates().start, &mut self.functions);
        }
    }

    /// Another wire that can stand for the gate: an old one if there is any, or else a new gate's.
    #[inline(always)]
    fn substitute(&mut self, gate: usize) -> Option<Wire> {
        let care_set = self.care_set(gate);
        let on = care_set & self.function(Wire::of(gate));
        let off = care_set - on;
        if on.is_false() || off.is_false() {
            return Some(Wire::TRUE.inverted_if(on.is_false()));
        }
        self.mark_downstream(gate);
        let old = self.graph.operands(gate);
        let prices = Prices { old, salt: self.random.below(1 << 30) as u32 };
        let plain = self.cheapest_conjunction(on, off, prices);
        let inverted = self.cheapest_conjunction(off, on, prices);
        let invert = inverted.price < plain.price;
        let Conjunction { operands, price } = if invert { inverted } else { plain };
        if price == Conjunction::NONE.price || operands == old && !invert {
            return None;
        }
        Some(self.graph.and(operands[0], operands[1]).inverted_if(invert))
    }

    #[inline(always)]
    fn function(&self, wire: Wire) -> BooleanFunction {
        self.functions[wire.index()]
    }

    /// The inputs on which some output depends on the gate.
    #[inline(always)]
    fn care_set(&mut self, gate: usize) -> BooleanFunction {
        self.flipped.clone_from(&self.functions);
        self.flipped.swap(Wire::of(gate).index(), (!Wire::of(gate)).index());
        self.graph.simulate(gate + 1, &mut self.flipped);
        let mut care_set = BooleanFunction::FALSE;
        for &output in &self.graph.outputs {
            care_set = care_set | (self.function(output) ^ self.flipped[output.index()]);
        }
        care_set
    }

    #[inline(always)]
    fn mark_downstream(&mut self, gate: usize) {
        let end = self.graph.gates().end;
        self.downstream.clear();
        self.downstream.resize(end, false);
        self.downstream[gate] = true;
        for node in gate + 1..end {
            let [left, right] = self.graph.operands(node);
            self.downstream[node] = self.downstream[left.node()] | self.downstream[right.node()];
        }
    }

    /// The cheapest and of two wires that is true on `on` and false on `off`. A wire that will do
    /// alone is both operands, and costs nothing.
    #[inline(always)]
    fn cheapest_conjunction(
        &self,
        on: BooleanFunction,
        off: BooleanFunction,
        prices: Prices,
    ) -> Conjunction {
        let mut room = [Wire::TRUE; MOST_DIVISORS + 1];
        let divisors = self.divisors(on, &mut room);
        let mut cheapest = Conjunction::NONE;
        for (index, &right) in divisors.iter().enumerate() {
            let still_off = off & self.function(right);
            if still_off.is_false() {
                return Conjunction { operands: [right, right], price: 0 };
            }
            for &left in &divisors[..index] {
                if !still_off.meets(self.function(left)) {
                    let price = prices.of(left) + prices.of(right);
                    if price < cheapest.price {
                        cheapest = Conjunction { operands: [left, right], price };
                    }
                }
            }
        }
        cheapest
    }

    /// The wires that are true on all of `on`, and are not downstream.
    #[inline(always)]
    fn divisors<'a>(
        &self,
        on: BooleanFunction,
        room: &'a mut [Wire; MOST_DIVISORS + 1],
    ) -> &'a [Wire] {
        let mut count = 0;
        let nodes = self.functions.as_chunks::<2>().0.iter().zip(&self.downstream);
        for (node, ([plain, inverted], &is_downstream)) in nodes.enumerate().skip(1) {
            // Each wire is written and only a divisor is counted, with no branch to guess.
            let fits_inverted = on.implies(*inverted);
            room[count.min(MOST_DIVISORS)] = Wire::of(node).inverted_if(fits_inverted);
            count += usize::from((on.implies(*plain) | fits_inverted) & !is_downstream);
        }
        &room[..count.min(MOST_DIVISORS)]
    }
}

/// A gate that could be made.
#[derive(Clone, Copy)]
struct Conjunction {
    operands: [Wire; 2],
    price: u32,
}

impl Conjunction {
    const NONE: Self = Self { operands: [Wire::TRUE; 2], price: u32::MAX };
}

/// Random prices for the wires. The gate's old operands are the dearest, so it changes if it can.
#[derive(Clone, Copy)]
struct Prices {
    old: [Wire; 2],
    salt: u32,
}

impl Prices {
    #[inline(always)]
    fn of(self, wire: Wire) -> u32 {
        // Fibonacci hashing, to 7 bits.
        let noise = (wire.index() as u32 ^ self.salt).wrapping_mul(0x9E37_79B9) >> 25;
        let is_old = self.old.iter().any(|old| old.node() == wire.node());
        1 + noise + 128 * u32::from(is_old)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::boolean::testing::functions;
    use crate::rules::testing::seeded;

    fn outputs(graph: &Aig) -> Vec<BooleanFunction> {
        let functions = graph.functions();
        graph.outputs.iter().map(|output| functions[output.index()]).collect()
    }

    #[test]
    fn a_product_that_is_written_as_its_points_gets_one_gate_less_than_its_literals() {
        let function = BooleanFunction::from_formula("x1 & !x3 & x4 & x5 & x7 & !x8").unwrap();
        assert_eq!(minimise(function.perfect_dnf().to_circuit().graph).gates().len(), 5);
    }

    proptest! {
        #![proptest_config(seeded(30))]

        #[test]
        fn the_function_stays_and_the_gates_do_not_grow(function in functions()) {
            let graph = function.formula().to_circuit().graph;
            let smaller = minimise(graph.clone());
            prop_assert_eq!(outputs(&smaller), [function]);
            prop_assert!(smaller.gates().len() <= graph.gates().len());
        }
    }
}
