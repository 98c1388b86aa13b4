//! And-inverter graphs: every gate is an and, and any wire may be inverted.

use std::ops::{Not, Range};

use rustc_hash::FxHashMap;

use crate::boolean::BooleanFunction;

/// A node's output, perhaps inverted. Node 0 is the constant true; the inputs follow, then the gates.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wire {
    pub node: usize,
    pub inverted: bool,
}

impl Wire {
    pub const TRUE: Self = Self::of(0);

    pub const fn of(node: usize) -> Self {
        Self { node, inverted: false }
    }

    pub const fn input(variable: u8) -> Self {
        Self::of(1 + variable as usize)
    }

    pub const fn inverted_if(self, invert: bool) -> Self {
        Self { node: self.node, inverted: self.inverted != invert }
    }

    /// The wire's function, given those of the nodes.
    pub fn function(self, nodes: &[BooleanFunction]) -> BooleanFunction {
        if self.inverted { !nodes[self.node] } else { nodes[self.node] }
    }
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        self.inverted_if(true)
    }
}

/// A wire to use in place of a gate. It must not depend on that gate.
#[derive(Clone, Copy)]
pub struct Replacement {
    pub gate: usize,
    pub wire: Wire,
}

/// An and-inverter graph.
#[derive(Debug, Clone)]
pub struct Aig {
    inputs: u8,
    /// Each gate's operands. A gate comes after those that feed it.
    operands: Vec<[Wire; 2]>,
    /// The gates by their operands, so that none is made twice.
    known: FxHashMap<[Wire; 2], Wire>,
    pub outputs: Vec<Wire>,
}

impl Aig {
    pub fn new(inputs: u8) -> Self {
        Self { inputs, operands: Vec::new(), known: FxHashMap::default(), outputs: Vec::new() }
    }

    /// The nodes that are gates.
    pub fn gates(&self) -> Range<usize> {
        let first = 1 + usize::from(self.inputs);
        first..first + self.operands.len()
    }

    pub fn operands(&self, gate: usize) -> [Wire; 2] {
        self.operands[gate - self.gates().start]
    }

    /// A gate for the conjunction, unless it needs none or has one already.
    pub fn and(&mut self, left: Wire, right: Wire) -> Wire {
        let low = left.min(right);
        let high = left.max(right);
        if low == Wire::TRUE || low == high {
            high
        } else if low == !Wire::TRUE || low == !high {
            !Wire::TRUE
        } else {
            let new = Wire::of(self.gates().end);
            *self.known.entry([low, high]).or_insert_with(|| {
                self.operands.push([low, high]);
                new
            })
        }
    }

    pub fn or(&mut self, left: Wire, right: Wire) -> Wire {
        !self.and(!left, !right)
    }

    /// Each node's function. The function of the gate `flipped` is inverted before it is used.
    pub fn simulate(&self, flipped: Option<usize>) -> Vec<BooleanFunction> {
        let mut nodes = Vec::with_capacity(self.gates().end);
        nodes.push(BooleanFunction::TRUE);
        nodes.extend((0..self.inputs).map(BooleanFunction::variable));
        for &[left, right] in &self.operands {
            let both = left.function(&nodes) & right.function(&nodes);
            nodes.push(if flipped == Some(nodes.len()) { !both } else { both });
        }
        nodes
    }

    /// A copy with only the gates that the outputs need, once any replacement is made.
    pub fn rebuilt(&self, replacement: Option<Replacement>) -> Self {
        let mut copied: Vec<_> = (0..self.gates().start).map(|node| Some(Wire::of(node))).collect();
        copied.resize(self.gates().end, None);
        let mut rebuild = Rebuild { old: self, new: Self::new(self.inputs), replacement, copied };
        let outputs = self.outputs.iter().map(|&output| rebuild.copy(output)).collect();
        Self { outputs, ..rebuild.new }
    }
}

/// A graph that is being copied, from its outputs back.
struct Rebuild<'a> {
    old: &'a Aig,
    new: Aig,
    replacement: Option<Replacement>,
    /// The new wire for each old node that has been copied.
    copied: Vec<Option<Wire>>,
}

impl Rebuild<'_> {
    fn copy(&mut self, old: Wire) -> Wire {
        if let Some(new) = self.copied[old.node] {
            return new.inverted_if(old.inverted);
        }
        let new = match self.replacement {
            Some(Replacement { gate, wire }) if gate == old.node && wire.node != gate => {
                self.copy(wire)
            }
            _ => {
                let [left, right] = self.old.operands(old.node).map(|operand| self.copy(operand));
                self.new.and(left, right)
            }
        };
        self.copied[old.node] = Some(new);
        new.inverted_if(old.inverted)
    }
}
