//! A formula, or equations: a circuit, a formula set, ABC's EQN, Espresso's eqntott, or Verilog.

use super::network::{Name, Network, Operation, Step};
use super::ports::set_member;
use super::tokens::{Kind, Token, first_token, tokens};
use super::{FunctionError, Read, without_latex};
use crate::boolean::BooleanFunction;
use crate::boolean::formula::Alphabet;
use crate::support::excerpt;

const MOST_NESTING: usize = 200;

/// What `+` means.
#[derive(Clone, Copy)]
pub enum Plus {
    Or,
    Xor,
}

pub fn read(text: &str, plus: Plus) -> Read<BooleanFunction> {
    let text = without_latex(text);
    let tokens = tokens(&text)?;
    let last_line = tokens.last().map_or(1, |token| token.line);
    let mut parser = Parser { tokens: &tokens, last_line, plus, ..Parser::EMPTY };
    let mut network = Network::default();
    if tokens.iter().any(|token| token.kind == Kind::Is) {
        while !parser.tokens.is_empty() {
            parser.statement(&mut network)?;
        }
    } else {
        parser.definition(Name { text: "f", line: 1 }, &mut network)?;
        if !parser.tokens.is_empty() {
            return Err(parser.expected("a sign such as & or |"));
        }
    }
    parser.supply_ports(&mut network)?;
    network.function()
}

/// The name that a line starts to define, if it does.
pub fn defined_name(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let (Kind::Name, length) = first_token(line)? else { return None };
    let (name, rest) = line.split_at(length);
    (first_token(rest.trim_start())?.0 == Kind::Is).then_some(name)
}

struct Parser<'p, 't> {
    /// Those that are left.
    tokens: &'p [Token<'t>],
    last_line: usize,
    plus: Plus,
    /// Of the definition in hand.
    steps: Vec<Step<'t>>,
    defined: Vec<Name<'t>>,
    used: Vec<Name<'t>>,
}

impl<'t> Parser<'_, 't> {
    const EMPTY: Self = Self {
        tokens: &[],
        last_line: 1,
        plus: Plus::Or,
        steps: Vec::new(),
        defined: Vec::new(),
        used: Vec::new(),
    };

    fn expected(&self, what: &str) -> FunctionError {
        match self.tokens.first() {
            Some(Token { line, rest, .. }) => {
                FunctionError::new(*line, format!("expected {what} at `{}`", excerpt(rest)))
            }
            None => FunctionError::new(self.last_line, format!("expected {what} at the end")),
        }
    }

    fn take(&mut self, kind: Kind) -> Option<Name<'t>> {
        let (&Token { text, line, .. }, rest) =
            self.tokens.split_first().filter(|(first, _)| first.kind == kind)?;
        self.tokens = rest;
        Some(Name { text, line })
    }

    fn require(&mut self, kind: Kind, what: &str) -> Read<Name<'t>> {
        self.take(kind).ok_or_else(|| self.expected(what))
    }

    fn statement(&mut self, network: &mut Network<'t>) -> Read<()> {
        let first = self.require(Kind::Name, "a sign such as & or |, or the next equation")?;
        let is_equation = self.take(Kind::Is).is_some();
        match (first.text, is_equation) {
            ("INORDER", true) | ("input", false) => network.inputs.extend(self.names()?),
            ("OUTORDER", true) | ("output", false) => network.outputs.extend(self.names()?),
            (_, true) => self.definition(first, network)?,
            ("module" | "wire", _) => drop(self.names()?),
            ("assign" | "endmodule", _) => {}
            _ => return Err(self.expected(&format!("= after `{}`", excerpt(first.text)))),
        }
        Ok(())
    }

    /// Up to a semicolon.
    fn names(&mut self) -> Read<Vec<Name<'t>>> {
        let mut names = Vec::new();
        while self.take(Kind::Semicolon).is_none() {
            if ![Kind::Comma, Kind::Open, Kind::Close].iter().any(|&it| self.take(it).is_some()) {
                names.push(self.require(Kind::Name, "a name or ;")?);
            }
        }
        Ok(names)
    }

    fn definition(&mut self, name: Name<'t>, network: &mut Network<'t>) -> Read<()> {
        // Espresso writes a sum of no terms as nothing.
        if self.take(Kind::Semicolon).is_some() {
            self.emit(Operation::Constant(false));
        } else {
            self.expression(0)?;
            self.take(Kind::Semicolon);
        }
        self.defined.push(name);
        network.define(name, std::mem::take(&mut self.steps))
    }

    fn emit(&mut self, operation: Operation) {
        self.steps.push(Step::Do(operation));
    }

    fn expression(&mut self, nesting: usize) -> Read<()> {
        if nesting > MOST_NESTING {
            return Err(self.expected(&format!("brackets no more than {MOST_NESTING} deep")));
        }
        self.operations(0, nesting)?;
        if self.take(Kind::Then).is_some() {
            self.expression(nesting + 1)?;
            self.require(Kind::Otherwise, ":")?;
            self.expression(nesting + 1)?;
            self.emit(Operation::Choice);
        }
        Ok(())
    }

    /// Operands joined by signs that bind at least so tightly.
    fn operations(&mut self, loosest: u8, nesting: usize) -> Read<()> {
        self.operand(nesting)?;
        while let Some(&Token { kind, .. }) = self.tokens.first() {
            let (binding, operation) = match (kind, self.plus) {
                (Kind::Same, _) => (0, Operation::Xor),
                (Kind::Or, _) | (Kind::Plus, Plus::Or) => (1, Operation::Or),
                (Kind::Xor | Kind::Plus, _) => (2, Operation::Xor),
                (Kind::And, _) => (3, Operation::And),
                _ => break,
            };
            if binding < loosest {
                break;
            }
            self.take(kind);
            self.operations(binding + 1, nesting)?;
            self.emit(operation);
            self.steps.extend((kind == Kind::Same).then_some(Step::Do(Operation::Not)));
        }
        Ok(())
    }

    fn operand(&mut self, nesting: usize) -> Read<()> {
        let is_negated = std::iter::from_fn(|| self.take(Kind::Not)).count() % 2 == 1;
        if let Some(value) =
            [false, true].into_iter().find(|&it| self.take(Kind::Constant(it)).is_some())
        {
            self.emit(Operation::Constant(value));
        } else if self.take(Kind::Open).is_some() {
            self.expression(nesting + 1)?;
            self.require(Kind::Close, "a sign such as & or |, or )")?;
        } else {
            let name = self.require(Kind::Name, "a variable")?;
            self.used.push(name);
            self.steps.push(Step::Signal(name));
        }
        self.steps.extend(is_negated.then_some(Step::Do(Operation::Not)));
        Ok(())
    }

    /// Where inputs and outputs are not declared, they are known by the names that they print with.
    fn supply_ports(&self, network: &mut Network<'t>) -> Read<()> {
        let is_set = self.defined.iter().all(|name| name.text != "f")
            && self.defined.iter().any(|name| set_member(name.text).is_some());
        if network.outputs.is_empty() {
            let is_output = |name: &&Name| match is_set {
                true => set_member(name.text).is_some(),
                false => name.text == "f" || self.defined.len() == 1,
            };
            network.outputs.extend(self.defined.iter().filter(is_output));
        }
        if network.inputs.is_empty() {
            let alphabet = if is_set { Alphabet::U } else { Alphabet::X };
            for &name in &self.used {
                if network.defines(name.text)
                    || network.inputs.iter().any(|it| it.text == name.text)
                {
                    continue;
                }
                if alphabet.variable(name.text).is_none() {
                    let (first, last) = (alphabet.name(0), alphabet.name(alphabet.size() - 1));
                    let cause = format!(
                        "`{}` is not defined, and the variables are {first} to {last}",
                        excerpt(name.text)
                    );
                    return Err(FunctionError::new(name.line, cause));
                }
                network.inputs.push(name);
            }
            // A set of constants uses no variable, and is still a set.
            if is_set && network.inputs.is_empty() && !network.defines("u1") {
                network.inputs.push(Name { text: "u1", line: 1 });
            }
        }
        Ok(())
    }
}
