//! A circuit as text, LaTeX, BLIF, Verilog and DOT.

use std::fmt;

use super::Circuit;
use super::graph::Wire;
use crate::boolean::formula::{Notation, latex_array};

/// What an input or an element puts out, by its name.
#[derive(Clone, Copy)]
enum Signal<'a> {
    /// A letter and a number.
    Numbered(char, usize),
    Output(&'a str),
}

impl fmt::Display for Signal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Numbered(letter, number) => write!(f, "{letter}{number}"),
            Self::Output(name) => f.write_str(name),
        }
    }
}

/// An element, by the signals that feed it.
enum Element<'a> {
    And(Signal<'a>, Signal<'a>),
    Or(Signal<'a>, Signal<'a>),
    Not(Signal<'a>),
    /// An output, which only repeats a signal.
    Copy(Signal<'a>),
}

impl Element<'_> {
    fn expression(&self, notation: &Notation) -> impl fmt::Display {
        let name = |signal| notation.name(signal);
        fmt::from_fn(move |f| match *self {
            Self::And(left, right) => write!(f, "{}{}{}", name(left), notation.and, name(right)),
            Self::Or(left, right) => write!(f, "{}{}{}", name(left), notation.or, name(right)),
            Self::Not(operand) => write!(f, "{}{}", notation.not, name(operand)),
            Self::Copy(operand) => write!(f, "{}", name(operand)),
        })
    }
}

/// Turns an and-inverter graph into named and, or and not elements.
struct Netlist<'a> {
    elements: Vec<(Signal<'a>, Element<'a>)>,
    /// By wire: the signal that carries it, if there is one yet.
    carriers: Vec<Option<Signal<'a>>>,
}

impl<'a> Netlist<'a> {
    /// Adds an element that carries the wire, and gives its signal.
    fn add(&mut self, wire: Wire, element: Element<'a>) -> Signal<'a> {
        let signal = Signal::Numbered('n', self.elements.len() + 1);
        self.elements.push((signal, element));
        self.carriers[wire.index()] = Some(signal);
        signal
    }

    /// The signal that carries the wire, which is made if need be.
    fn signal(&mut self, wire: Wire) -> Signal<'a> {
        if let Some(signal) = self.carriers[wire.index()] {
            return signal;
        }
        if let Some(opposite) = self.carriers[(!wire).index()] {
            return self.add(wire, Element::Not(opposite));
        }
        // Only the constant has no signal of either sign, and the basis has no constants.
        let plain = self.signal(Wire::input(0));
        let inverted = self.signal(!Wire::input(0));
        let constant = if wire == Wire::TRUE {
            Element::Or(plain, inverted)
        } else {
            Element::And(plain, inverted)
        };
        self.add(wire, constant)
    }

    fn add_gate(&mut self, gate: usize, operands: [Wire; 2]) {
        // An and is also the inverted or of its inverted operands, which may need fewer inverters.
        let inverted = operands.map(|wire| !wire);
        if self.count_carried(inverted) > self.count_carried(operands) {
            let [left, right] = inverted.map(|wire| self.signal(wire));
            self.add(!Wire::of(gate), Element::Or(left, right));
        } else {
            let [left, right] = operands.map(|wire| self.signal(wire));
            self.add(Wire::of(gate), Element::And(left, right));
        }
    }

    fn count_carried(&self, wires: [Wire; 2]) -> usize {
        wires.into_iter().filter_map(|wire| self.carriers[wire.index()]).count()
    }
}

impl Circuit {
    /// The elements with their signals, each after those that feed it, and the outputs last.
    fn elements(&self) -> Vec<(Signal<'_>, Element<'_>)> {
        let mut netlist =
            Netlist { elements: Vec::new(), carriers: vec![None; self.graph.wires()] };
        for variable in 0..self.alphabet.size() {
            let input = Signal::Numbered(self.alphabet.letter(), usize::from(variable) + 1);
            netlist.carriers[Wire::input(variable).index()] = Some(input);
        }
        for gate in self.graph.gates() {
            netlist.add_gate(gate, self.graph.operands(gate));
        }
        let copies: Vec<_> =
            self.graph.outputs.iter().map(|&wire| Element::Copy(netlist.signal(wire))).collect();
        let outputs = self.output_names.iter().map(|name| Signal::Output(name));
        netlist.elements.extend(outputs.zip(copies));
        netlist.elements
    }

    /// Each signal's name, and the expression for it.
    fn equations(&self, notation: &Notation) -> impl Iterator<Item = (String, String)> {
        self.elements().into_iter().map(|(signal, element)| {
            (notation.name(signal).to_string(), element.expression(notation).to_string())
        })
    }

    /// The equations as an `array` for LaTeX's mathematics mode.
    pub fn to_latex(&self) -> String {
        latex_array(self.equations(&Notation::LATEX))
    }

    /// A model in the Berkeley Logic Interchange Format.
    pub fn to_blif(&self, name: &str) -> String {
        fmt::from_fn(|f| self.write_blif(f, name)).to_string()
    }

    /// A Verilog module.
    pub fn to_verilog(&self, name: &str) -> String {
        fmt::from_fn(|f| self.write_verilog(f, name)).to_string()
    }

    /// A Graphviz graph, with the inputs on the left.
    pub fn to_dot(&self, name: &str) -> String {
        fmt::from_fn(|f| self.write_dot(f, name)).to_string()
    }

    fn write_blif(&self, f: &mut fmt::Formatter<'_>, model: &str) -> fmt::Result {
        writeln!(f, ".model {}", identifier(model))?;
        writeln!(f, ".inputs {}", self.alphabet.names().join(" "))?;
        writeln!(f, ".outputs {}", self.output_names.join(" "))?;
        for (name, element) in self.elements() {
            match element {
                Element::And(left, right) => writeln!(f, ".names {left} {right} {name}\n11 1")?,
                Element::Or(left, right) => {
                    writeln!(f, ".names {left} {right} {name}\n1- 1\n-1 1")?
                }
                Element::Not(operand) => writeln!(f, ".names {operand} {name}\n0 1")?,
                Element::Copy(operand) => writeln!(f, ".names {operand} {name}\n1 1")?,
            }
        }
        writeln!(f, ".end")
    }

    fn write_verilog(&self, f: &mut fmt::Formatter<'_>, module: &str) -> fmt::Result {
        const NAMES_TO_A_LINE: usize = 12;
        let inputs = self.alphabet.names();
        let outputs = &self.output_names;
        let equations: Vec<_> = self.equations(&Notation::VERILOG).collect();
        let mut wires: Vec<_> = equations.iter().map(|(name, _)| name.clone()).collect();
        wires.retain(|name| !outputs.contains(name));

        let ports = [&inputs[..], outputs].concat();
        writeln!(f, "module {} ({});", identifier(module), ports.join(", "))?;
        for (keyword, names) in [("input", &inputs), ("output", outputs), ("wire", &wires)] {
            for line in names.chunks(NAMES_TO_A_LINE) {
                writeln!(f, "  {keyword} {};", line.join(", "))?;
            }
        }
        for (name, expression) in &equations {
            writeln!(f, "  assign {name} = {expression};")?;
        }
        writeln!(f, "endmodule")
    }

    fn write_dot(&self, f: &mut fmt::Formatter<'_>, graph: &str) -> fmt::Result {
        writeln!(f, "digraph {} {{", identifier(graph))?;
        writeln!(f, "  rankdir=LR;")?;
        writeln!(f, "  node [fontname=\"Helvetica\", style=filled];")?;
        let inputs = self.alphabet.names().join("; ");
        writeln!(f, "  {{ rank=source; node [shape=circle, fillcolor=\"#dbe7f6\"]; {inputs}; }}")?;
        for (signal, element) in self.elements() {
            let name = signal.to_string();
            let (label, shape, colour, operands) = match element {
                Element::And(left, right) => ("and", "box", "#ffffff", vec![left, right]),
                Element::Or(left, right) => ("or", "ellipse", "#fff3cf", vec![left, right]),
                Element::Not(operand) => ("not", "diamond", "#eeeeee", vec![operand]),
                Element::Copy(operand) => (name.as_str(), "doublecircle", "#f6d5ca", vec![operand]),
            };
            writeln!(f, "  {name} [label=\"{label}\", shape={shape}, fillcolor=\"{colour}\"];")?;
            for operand in operands {
                writeln!(f, "  {operand} -> {name};")?;
            }
        }
        writeln!(f, "}}")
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
        for (signal, element) in self.elements() {
            writeln!(f, "{signal} = {}", element.expression(&Notation::TEXT))?;
        }
        Ok(())
    }
}
