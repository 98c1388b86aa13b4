//! The Berkeley Logic Interchange Format: one model, of `.names` tables.

use super::network::Instruction::{self, Apply, Load};
use super::network::{Network, Operation, Symbol};
use super::{FunctionError, ReadResult};
use crate::boolean::BooleanFunction;
use crate::support::excerpt;

/// How the commands start that say only how fast or how large a circuit is.
const TIMING: [&str; 8] =
    [".area", ".delay", ".wire", ".default_", ".input_", ".output_", ".max_", ".and_gate_delay"];

pub fn read(text: &str) -> ReadResult<BooleanFunction> {
    let mut network = Network::default();
    let mut statements = statements(text).into_iter().peekable();
    while let Some(words) = statements.next() {
        let command = words[0];
        let names = &words[1..];
        let fault = |complaint| Err(command.fault(complaint));
        match (command.text, names) {
            (".model", _) if network.outputs.is_empty() => {}
            (".end", _) if statements.peek().is_none() => {}
            (".model" | ".end", _) => return fault("is not at an end of the one model"),
            (".inputs", _) => network.inputs.extend(names),
            (".outputs", _) => network.outputs.extend(names),
            (".names", [inputs @ .., output]) => {
                let is_row = |words: &Vec<Symbol>| !words[0].text.starts_with('.');
                let rows = std::iter::from_fn(|| statements.next_if(is_row));
                network.define(*output, table(inputs, rows)?)?;
            }
            (".names", []) => return fault("names no signal"),
            (".gate", _) => return fault("needs its library: run `unmap` in ABC before writing"),
            (".subckt" | ".search", _) => return fault("needs another model: flatten it first"),
            (".latch" | ".mlatch", _) => return fault("has a state, and a function has none"),
            (".exdc", _) => return fault("leaves values open, and a function has all 256"),
            (name, _) if TIMING.iter().any(|start| name.starts_with(start)) => {}
            _ => return fault("is not a command of BLIF"),
        }
    }
    network.function()
}

/// The words of each line that has any. A backslash at its end joins it to the next.
fn statements(text: &str) -> Vec<Vec<Symbol<'_>>> {
    let mut statements = Vec::new();
    let mut words = Vec::new();
    for (line, text) in (1..).zip(text.lines()) {
        let text = text.split('#').next().unwrap_or_default().trim_end();
        let continued = text.strip_suffix('\\');
        words
            .extend(continued.unwrap_or(text).split_whitespace().map(|text| Symbol { text, line }));
        if continued.is_none() && !words.is_empty() {
            statements.push(std::mem::take(&mut words));
        }
    }
    if !words.is_empty() {
        statements.push(words);
    }
    statements
}

/// The definition that a `.names` table gives. Its rows list either the ones or the zeros.
fn table<'t>(
    inputs: &[Symbol<'t>],
    rows: impl Iterator<Item = Vec<Symbol<'t>>>,
) -> ReadResult<Vec<Instruction<'t>>> {
    let mut program = vec![Apply(Operation::Constant(false))];
    let mut listed_value = None;
    for row in rows {
        let (pattern, value) = read_row(&row, inputs.len())?;
        if listed_value.is_some_and(|listed| listed != value) {
            let cause = "a table lists its ones or its zeros, and this has both";
            return Err(FunctionError::new(row[0].line, cause));
        }
        listed_value = Some(value);

        program.push(Apply(Operation::Constant(true)));
        for (&input, sign) in inputs.iter().zip(pattern.chars()) {
            match sign {
                '1' => program.extend([Load(input), Apply(Operation::And)]),
                '0' => program.extend([Load(input), Apply(Operation::Not), Apply(Operation::And)]),
                _ => {}
            }
        }
        program.push(Apply(Operation::Or));
    }
    if listed_value == Some('0') {
        program.push(Apply(Operation::Not));
    }
    Ok(program)
}

/// A row's sign for each of so many inputs, and the output's value.
fn read_row(row: &[Symbol], inputs: usize) -> ReadResult<(String, char)> {
    let mut pattern: String = row.iter().map(|word| word.text).collect();
    if let Some(value @ ('0' | '1')) = pattern.pop()
        && pattern.len() == inputs
        && pattern.chars().all(|sign| "01-".contains(sign))
    {
        return Ok((pattern, value));
    }
    let words: Vec<_> = row.iter().map(|word| word.text).collect();
    let quoted = excerpt(&words.join(" "));
    let cause = format!("a row here is {inputs} of 0, 1 and -, and then 0 or 1, not `{quoted}`");
    Err(FunctionError::new(row[0].line, cause))
}
