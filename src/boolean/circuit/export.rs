//! A circuit as text, LaTeX, BLIF, Verilog and DOT.

use std::fmt::{self, Write};

use super::Circuit;
use super::graph::Wire;
use crate::boolean::formula::Notation;

/// An element, by the names of the signals that feed it.
enum Element {
    And(String, String),
    Or(String, String),
    Not(String),
    /// An output.
    Copy(String),
}

/// Turns an and-inverter graph into named and, or and not elements.
struct Netlist {
    elements: Vec<(String, Element)>,
    /// By node: the signals that carry it plain and inverted, where there are any yet.
    signals: Vec<[Option<String>; 2]>,
}

impl Netlist {
    fn add(&mut self, wire: Wire, element: Element) -> String {
        let name = format!("n{}", self.elements.len() + 1);
        self.elements.push((name.clone(), element));
        self.signals[wire.node][usize::from(wire.inverted)].insert(name).clone()
    }

    fn carrier(&self, wire: Wire) -> Option<String> {
        self.signals[wire.node][usize::from(wire.inverted)].clone()
    }

    fn signal(&mut self, wire: Wire) -> String {
        match (self.carrier(wire), self.carrier(!wire)) {
            (Some(name), _) => name,
            (None, Some(opposite)) => self.add(wire, Element::Not(opposite)),
            // Only the constant has no signal of either sign, and the basis has no constants.
            (None, None) => {
                let [plain, inverted] =
                    [Wire::input(0), !Wire::input(0)].map(|wire| self.signal(wire));
                self.add(
                    wire,
                    if wire.inverted {
                        Element::And(plain, inverted)
                    } else {
                        Element::Or(plain, inverted)
                    },
                )
            }
        }
    }
}

impl Circuit {
    fn elements(&self) -> Vec<(String, Element)> {
        let mut netlist =
            Netlist { elements: Vec::new(), signals: vec![[None, None]; self.graph.gates().end] };
        for (name, variable) in self.alphabet.names().into_iter().zip(0..) {
            netlist.signals[Wire::input(variable).node][0] = Some(name);
        }
        for gate in self.graph.gates() {
            // An and of inverted wires is an inverted or, which may need fewer inverters.
            let operands = self.graph.operands(gate);
            let at_hand = |invert| {
                operands.iter().filter_map(|wire| netlist.carrier(wire.inverted_if(invert))).count()
            };
            let as_or = at_hand(true) > at_hand(false);
            let [left, right] = operands.map(|wire| netlist.signal(wire.inverted_if(as_or)));
            let element = if as_or { Element::Or(left, right) } else { Element::And(left, right) };
            netlist.add(Wire::of(gate).inverted_if(as_or), element);
        }
        let copies: Vec<_> =
            self.graph.outputs.iter().map(|&wire| Element::Copy(netlist.signal(wire))).collect();
        netlist.elements.extend(self.output_names.iter().cloned().zip(copies));
        netlist.elements
    }

    /// Each signal's name, and the expression for it.
    fn equations(&self, notation: &Notation) -> impl Iterator<Item = (String, String)> {
        self.elements().into_iter().map(|(name, element)| {
            let expression = match element {
                Element::And(left, right) => {
                    [notation.name(&left), notation.name(&right)].join(notation.and)
                }
                Element::Or(left, right) => {
                    [notation.name(&left), notation.name(&right)].join(notation.or)
                }
                Element::Not(operand) => format!("{}{}", notation.not, notation.name(&operand)),
                Element::Copy(operand) => notation.name(&operand),
            };
            (notation.name(&name), expression)
        })
    }

    /// The equations as an `array` for LaTeX's mathematics mode.
    pub fn to_latex(&self) -> String {
        let rows: String = self
            .equations(&Notation::LATEX)
            .map(|(name, it)| format!("{name} & = & {it} \\\\\n"))
            .collect();
        format!("\\begin{{array}}{{rcl}}\n{rows}\\end{{array}}\n")
    }

    /// A model in the Berkeley Logic Interchange Format.
    pub fn to_blif(&self, name: &str) -> String {
        let (inputs, outputs) = (self.alphabet.names().join(" "), self.output_names.join(" "));
        let mut blif =
            format!(".model {}\n.inputs {inputs}\n.outputs {outputs}\n", identifier(name));
        for (name, element) in self.elements() {
            let _ = match element {
                Element::And(left, right) => writeln!(blif, ".names {left} {right} {name}\n11 1"),
                Element::Or(left, right) => {
                    writeln!(blif, ".names {left} {right} {name}\n1- 1\n-1 1")
                }
                Element::Not(operand) => writeln!(blif, ".names {operand} {name}\n0 1"),
                Element::Copy(operand) => writeln!(blif, ".names {operand} {name}\n1 1"),
            };
        }
        blif + ".end\n"
    }

    /// A Verilog module.
    pub fn to_verilog(&self, name: &str) -> String {
        let (inputs, outputs) = (self.alphabet.names(), &self.output_names);
        let equations: Vec<_> = self.equations(&Notation::VERILOG).collect();
        let wires: Vec<_> = equations
            .iter()
            .map(|(name, _)| name.clone())
            .filter(|name| !outputs.contains(name))
            .collect();
        let mut verilog = format!(
            "module {} ({});\n",
            identifier(name),
            [&inputs[..], outputs].concat().join(", ")
        );
        for (kind, names) in [("input", &inputs), ("output", outputs), ("wire", &wires)] {
            names
                .chunks(12)
                .for_each(|names| verilog += &format!("  {kind} {};\n", names.join(", ")));
        }
        equations.iter().for_each(|(name, expression)| {
            verilog += &format!("  assign {name} = {expression};\n")
        });
        verilog + "endmodule\n"
    }

    /// A Graphviz graph, with the inputs on the left.
    pub fn to_dot(&self, name: &str) -> String {
        let mut dot = format!(
            "digraph {} {{\n  rankdir=LR;\n  node [fontname=\"Helvetica\", style=filled];\n",
            identifier(name)
        );
        let _ = writeln!(
            dot,
            "  {{ rank=source; node [shape=circle, fillcolor=\"#dbe7f6\"]; {}; }}",
            self.alphabet.names().join("; ")
        );
        for (name, element) in self.elements() {
            let (label, shape, colour, operands) = match element {
                Element::And(left, right) => ("and", "box", "#ffffff", vec![left, right]),
                Element::Or(left, right) => ("or", "ellipse", "#fff3cf", vec![left, right]),
                Element::Not(operand) => ("not", "diamond", "#eeeeee", vec![operand]),
                Element::Copy(operand) => (name.as_str(), "doublecircle", "#f6d5ca", vec![operand]),
            };
            let _ = writeln!(
                dot,
                "  {name} [label=\"{label}\", shape={shape}, fillcolor=\"{colour}\"];"
            );
            operands.iter().for_each(|operand| dot += &format!("  {operand} -> {name};\n"));
        }
        dot + "}\n"
    }
}

/// A name that every format takes: letters, digits and underscores, and no digit first.
fn identifier(name: &str) -> String {
    let plain = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
    if plain.starts_with(|first: char| first.is_ascii_alphabetic()) {
        plain
    } else {
        format!("_{plain}")
    }
}

impl fmt::Display for Circuit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.equations(&Notation::TEXT)
            .try_for_each(|(name, expression)| writeln!(f, "{name} = {expression}"))
    }
}
