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

    /// Its function, given those of the nodes.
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

#[derive(Debug, Clone)]
pub struct Graph {
    inputs: u8,
    /// A gate comes after those that feed it.
    operands: Vec<[Wire; 2]>,
    known: FxHashMap<[Wire; 2], Wire>,
    pub outputs: Vec<Wire>,
}

impl Graph {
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
        let (low, high) = (left.min(right), left.max(right));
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

    /// Each node's function. That of `flipped` is inverted before it is used.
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

    /// A copy with only the gates that the outputs need, and one gate replaced by a wire that does
    /// not depend on it.
    pub fn rebuilt(&self, replacement: Option<(usize, Wire)>) -> Self {
        let mut copy = Self::new(self.inputs);
        let mut copied: Vec<_> = (0..self.gates().end)
            .map(|node| (node < self.gates().start).then(|| Wire::of(node)))
            .collect();
        copy.outputs = self
            .outputs
            .iter()
            .map(|&wire| self.copy(wire, replacement, &mut copy, &mut copied))
            .collect();
        copy
    }

    fn copy(
        &self,
        wire: Wire,
        replacement: Option<(usize, Wire)>,
        copy: &mut Self,
        copied: &mut [Option<Wire>],
    ) -> Wire {
        let new = match (copied[wire.node], replacement) {
            (Some(new), _) => new,
            (None, Some((gate, other))) if gate == wire.node && other.node != gate => {
                self.copy(other, replacement, copy, copied)
            }
            (None, _) => {
                let [left, right] = self
                    .operands(wire.node)
                    .map(|operand| self.copy(operand, replacement, copy, copied));
                copy.and(left, right)
            }
        };
        copied[wire.node] = Some(new);
        new.inverted_if(wire.inverted)
    }
}
