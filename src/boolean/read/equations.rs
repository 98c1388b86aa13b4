//! A formula, or equations: a circuit, a formula set, ABC's EQN, Espresso's eqntott, or Verilog.

use super::network::{Instruction, Network, Operation, Symbol};
use super::ports::set_member;
use super::tokens::{Token, TokenKind, first_token, tokens};
use super::{FunctionError, ReadResult, without_latex};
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

pub fn read(text: &str, plus: Plus) -> ReadResult<BooleanFunction> {
    let text = without_latex(text);
    let tokens = tokens(&text)?;
    let last_line = tokens.last().map_or(1, |token| token.line);
    let mut parser = Parser {
        tokens: &tokens,
        last_line,
        plus,
        program: Vec::new(),
        defined: Vec::new(),
        used: Vec::new(),
    };
    let mut network = Network::default();
    if tokens.iter().any(|token| token.kind == TokenKind::Is) {
        while !parser.tokens.is_empty() {
            parser.statement(&mut network)?;
        }
    } else {
        parser.definition(Symbol { text: "f", line: 1 }, &mut network)?;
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
    let (TokenKind::Name, length) = first_token(line)? else { return None };
    let (name, rest) = line.split_at(length);
    match first_token(rest.trim_start()) {
        Some((TokenKind::Is, _)) => Some(name),
        _ => None,
    }
}

struct Parser<'p, 't> {
    /// The tokens that are yet to be read.
    tokens: &'p [Token<'t>],
    last_line: usize,
    plus: Plus,
    /// The definition that is being read.
    program: Vec<Instruction<'t>>,
    defined: Vec<Symbol<'t>>,
    used: Vec<Symbol<'t>>,
}

impl<'t> Parser<'_, 't> {
    fn expected(&self, what: &str) -> FunctionError {
        match self.tokens.first() {
            Some(Token { line, rest, .. }) => {
                FunctionError::new(*line, format!("expected {what} at `{}`", excerpt(rest)))
            }
            None => FunctionError::new(self.last_line, format!("expected {what} at the end")),
        }
    }

    /// Takes the next token, if it is of this kind.
    fn take(&mut self, kind: TokenKind) -> Option<Symbol<'t>> {
        let (token, rest) = self.tokens.split_first()?;
        if token.kind != kind {
            return None;
        }
        self.tokens = rest;
        Some(Symbol { text: token.text, line: token.line })
    }

    fn require(&mut self, kind: TokenKind, what: &str) -> ReadResult<Symbol<'t>> {
        self.take(kind).ok_or_else(|| self.expected(what))
    }

    fn statement(&mut self, network: &mut Network<'t>) -> ReadResult<()> {
        let first = self.require(TokenKind::Name, "a sign such as & or |, or the next equation")?;
        if self.take(TokenKind::Is).is_some() {
            match first.text {
                "INORDER" => network.inputs.extend(self.names()?),
                "OUTORDER" => network.outputs.extend(self.names()?),
                _ => self.definition(first, network)?,
            }
            return Ok(());
        }
        // Only Verilog has statements that are not equations.
        match first.text {
            "input" => network.inputs.extend(self.names()?),
            "output" => network.outputs.extend(self.names()?),
            "module" | "wire" => {
                self.names()?;
            }
            "assign" | "endmodule" => {}
            _ => return Err(self.expected(&format!("= after `{}`", excerpt(first.text)))),
        }
        Ok(())
    }

    /// Reads names up to a semicolon, and passes over commas and brackets.
    fn names(&mut self) -> ReadResult<Vec<Symbol<'t>>> {
        let mut names = Vec::new();
        while self.take(TokenKind::Semicolon).is_none() {
            let is_punctuation = self.take(TokenKind::Comma).is_some()
                || self.take(TokenKind::Open).is_some()
                || self.take(TokenKind::Close).is_some();
            if !is_punctuation {
                names.push(self.require(TokenKind::Name, "a name or ;")?);
            }
        }
        Ok(names)
    }

    fn definition(&mut self, name: Symbol<'t>, network: &mut Network<'t>) -> ReadResult<()> {
        // Espresso writes a sum of no terms as nothing.
        if self.take(TokenKind::Semicolon).is_some() {
            self.emit(Operation::Constant(false));
        } else {
            self.expression(0)?;
            self.take(TokenKind::Semicolon);
        }
        self.defined.push(name);
        network.define(name, std::mem::take(&mut self.program))
    }

    fn emit(&mut self, operation: Operation) {
        self.program.push(Instruction::Apply(operation));
    }

    fn expression(&mut self, nesting: usize) -> ReadResult<()> {
        if nesting > MOST_NESTING {
            return Err(self.expected(&format!("brackets no more than {MOST_NESTING} deep")));
        }
        self.operations(0, nesting)?;
        if self.take(TokenKind::Then).is_some() {
            self.expression(nesting + 1)?;
            self.require(TokenKind::Otherwise, ":")?;
            self.expression(nesting + 1)?;
            self.emit(Operation::Choice);
        }
        Ok(())
    }

    /// Reads operands joined by signs whose precedence is at least `loosest`.
    fn operations(&mut self, loosest: u8, nesting: usize) -> ReadResult<()> {
        self.operand(nesting)?;
        while let Some(&Token { kind, .. }) = self.tokens.first() {
            let (precedence, operation) = match (kind, self.plus) {
                (TokenKind::Same, _) => (0, Operation::Xor),
                (TokenKind::Or, _) | (TokenKind::Plus, Plus::Or) => (1, Operation::Or),
                (TokenKind::Xor | TokenKind::Plus, _) => (2, Operation::Xor),
                (TokenKind::And, _) => (3, Operation::And),
                _ => break,
            };
            if precedence < loosest {
                break;
            }
            self.take(kind);
            self.operations(precedence + 1, nesting)?;
            self.emit(operation);
            if kind == TokenKind::Same {
                self.emit(Operation::Not);
            }
        }
        Ok(())
    }

    fn operand(&mut self, nesting: usize) -> ReadResult<()> {
        let mut is_negated = false;
        while self.take(TokenKind::Not).is_some() {
            is_negated = !is_negated;
        }
        if self.take(TokenKind::Constant(false)).is_some() {
            self.emit(Operation::Constant(false));
        } else if self.take(TokenKind::Constant(true)).is_some() {
            self.emit(Operation::Constant(true));
        } else if self.take(TokenKind::Open).is_some() {
            self.expression(nesting + 1)?;
            self.require(TokenKind::Close, "a sign such as & or |, or )")?;
        } else {
            let name = self.require(TokenKind::Name, "a variable")?;
            self.used.push(name);
            self.program.push(Instruction::Load(name));
        }
        if is_negated {
            self.emit(Operation::Not);
        }
        Ok(())
    }

    /// Where inputs and outputs are not declared, they are known by the names that they print with.
    fn supply_ports(&self, network: &mut Network<'t>) -> ReadResult<()> {
        let is_set = self.defined.iter().all(|name| name.text != "f")
            && self.defined.iter().any(|name| set_member(name.text).is_some());
        let alphabet = if is_set { Alphabet::U } else { Alphabet::X };
        if network.outputs.is_empty() {
            self.supply_outputs(network, alphabet);
        }
        if network.inputs.is_empty() {
            self.supply_inputs(network, alphabet)?;
        }
        Ok(())
    }

    fn supply_outputs(&self, network: &mut Network<'t>, alphabet: Alphabet) {
        for &name in &self.defined {
            let is_output = match alphabet {
                Alphabet::U => set_member(name.text).is_some(),
                Alphabet::X => name.text == "f" || self.defined.len() == 1,
            };
            if is_output {
                network.outputs.push(name);
            }
        }
    }

    fn supply_inputs(&self, network: &mut Network<'t>, alphabet: Alphabet) -> ReadResult<()> {
        for &name in &self.used {
            if network.defines(name.text)
                || network.inputs.iter().any(|input| input.text == name.text)
            {
                continue;
            }
            if alphabet.variable(name.text).is_none() {
                let first = alphabet.name(0);
                let last = alphabet.name(alphabet.size() - 1);
                let complaint = format!("is not defined, and the variables are {first} to {last}");
                return Err(name.fault(&complaint));
            }
            network.inputs.push(name);
        }
        // A set of constants uses no variable, and is still a set.
        if alphabet == Alphabet::U && network.inputs.is_empty() && !network.defines("u1") {
            network.inputs.push(Symbol { text: "u1", line: 1 });
        }
        Ok(())
    }
}
