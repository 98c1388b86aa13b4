//! And-inverter graphs: every gate is an and, and any wire may be inverted.

use std::ops::{Not, Range};

use rustc_hash::FxHashMap;

use crate::boolean::BooleanFunction;

/// A node's output, perhaps inverted. Node 0 is the constant true; the inputs follow, then the gates.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wire(u32);

impl Wire {
    pub const TRUE: Self = Self::of(0);

    pub const fn of(node: usize) -> Self {
        Self(2 * node as u32)
    }

    pub const fn input(variable: u8) -> Self {
        Self::of(1 + variable as usize)
    }

    /// The wire's place in a list that has each node's plain wire, and then its inverted one.
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub const fn node(self) -> usize {
        self.index() / 2
    }

    const fn is_inverted(self) -> bool {
        self.0 % 2 == 1
    }

    pub const fn inverted_if(self, invert: bool) -> Self {
        Self(self.0 ^ invert as u32)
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
    pub outputs: Vec<Wire>,
}

impl Aig {
    const fn new(inputs: u8) -> Self {
        Self { inputs, operands: Vec::new(), outputs: Vec::new() }
    }

    /// The nodes that are gates.
    #[inline]
    pub fn gates(&self) -> Range<usize> {
        let first = 1 + usize::from(self.inputs);
        first..first + self.operands.len()
    }

    /// The length of a list that is indexed by wire.
    pub fn wires(&self) -> usize {
        2 * self.gates().end
    }

    #[inline]
    pub fn operands(&self, gate: usize) -> [Wire; 2] {
        self.operands[gate - self.gates().start]
    }

    /// Adds a gate for the conjunction, unless it needs none.
    #[inline]
    pub fn and(&mut self, left: Wire, right: Wire) -> Wire {
        let low = left.min(right);
        let high = left.max(right);
        if low == Wire::TRUE || low == high {
            high
        } else if low == !Wire::TRUE || low == !high {
            !Wire::TRUE
        } else {
            self.operands.push([low, high]);
            Wire::of(self.gates().end - 1)
        }
    }

    /// The function of each wire.
    pub fn functions(&self) -> Vec<BooleanFunction> {
        let mut functions = vec![BooleanFunction::TRUE, BooleanFunction::FALSE];
        for variable in (0..self.inputs).map(BooleanFunction::variable) {
            functions.extend([variable, !variable]);
        }
        functions.resize(self.wires(), BooleanFunction::FALSE);
        self.simulate(self.gates().start, &mut functions);
        functions
    }

    /// Works out anew the [`functions`](Self::functions) of the gates from `first` on.
    #[inline(always)]
    pub fn simulate(&self, first: usize, functions: &mut [BooleanFunction]) {
        for gate in first..self.gates().end {
            let [left, right] = self.operands(gate);
            let both = functions[left.index()] & functions[right.index()];
            functions[Wire::of(gate).index()] = both;
            functions[(!Wire::of(gate)).index()] = !both;
        }
    }

    /// A copy with only the gates that the outputs need.
    pub fn pruned(&self) -> Self {
        Rebuild::of(self, None).new
    }

    /// Makes the replacement and prunes the graph, which numbers the nodes anew. Gives the new wire
    /// for each old node that is still needed.
    pub fn replace(&mut self, replacement: Replacement) -> Vec<Option<Wire>> {
        let Rebuild { new, copied, .. } = Rebuild::of(self, Some(replacement));
        *self = new;
        copied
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

impl<'a> Rebuild<'a> {
    fn of(old: &'a Aig, replacement: Option<Replacement>) -> Self {
        let mut copied = Vec::with_capacity(old.gates().end);
        copied.extend((0..old.gates().start).map(|node| Some(Wire::of(node))));
        copied.resize(old.gates().end, None);
        let new = Aig { operands: Vec::with_capacity(old.operands.len()), ..Aig::new(old.inputs) };
        let mut rebuild = Self { old, new, replacement, copied };
        rebuild.new.outputs = old.outputs.iter().map(|&output| rebuild.copy(output)).collect();
        rebuild
    }

    #[inline(always)]
    fn copy(&mut self, old: Wire) -> Wire {
        let new = self.copied[old.node()].unwrap_or_else(|| self.copy_gate(old.node()));
        new.inverted_if(old.is_inverted())
    }

    fn copy_gate(&mut self, gate: usize) -> Wire {
        let new = match self.replacement {
            Some(replacement) if replacement.gate == gate => self.copy(replacement.wire),
            _ => {
                let [left, right] = self.old.operands(gate);
                let left = self.copy(left);
                let right = self.copy(right);
                self.new.and(left, right)
            }
        };
        self.copied[gate] = Some(new);
        new
    }
}

/// Makes a graph in which no gate is made twice.
pub struct AigBuilder {
    graph: Aig,
    known: FxHashMap<[Wire; 2], Wire>,
}

impl AigBuilder {
    pub fn new(inputs: u8) -> Self {
        Self { graph: Aig::new(inputs), known: FxHashMap::default() }
    }

    pub fn and(&mut self, left: Wire, right: Wire) -> Wire {
        let operands = [left.min(right), left.max(right)];
        *self.known.entry(operands).or_insert_with(|| self.graph.and(left, right))
    }

    pub fn or(&mut self, left: Wire, right: Wire) -> Wire {
        !self.and(!left, !right)
    }

    pub fn add_output(&mut self, wire: Wire) {
        self.graph.outputs.push(wire);
    }

    pub fn finish(self) -> Aig {
        self.graph.pruned()
    }
}
