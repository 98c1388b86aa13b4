//! The Berkeley Logic Interchange Format: one model, of `.names` tables.

use super::network::{Name, Network, Operation, Step};
use super::{FunctionError, Read};
use crate::boolean::BooleanFunction;
use crate::support::excerpt;

/// How the commands start that say only how fast or how large a circuit is.
const TIMING: [&str; 8] =
    [".area", ".delay", ".wire", ".default_", ".input_", ".output_", ".max_", ".and_gate_delay"];

pub fn read(text: &str) -> Read<BooleanFunction> {
    let (mut network, mut statements) =
        (Network::default(), statements(text).into_iter().peekable());
    while let Some(words) = statements.next() {
        let (command, names) = (words[0], &words[1..]);
        let fault = |cause: &str| {
            Err(FunctionError::new(command.line, format!("`{}` {cause}", excerpt(command.text))))
        };
        match (command.text, names) {
            (".model", _) if network.outputs.is_empty() => {}
            (".end", _) if statements.peek().is_none() => {}
            (".model" | ".end", _) => return fault("is not at an end of the one model"),
            (".inputs", _) => network.inputs.extend(names),
            (".outputs", _) => network.outputs.extend(names),
            (".names", [inputs @ .., output]) => {
                let is_row = |words: &Vec<Name>| !words[0].text.starts_with('.');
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
fn statements(text: &str) -> Vec<Vec<Name<'_>>> {
    let mut statements = vec![Vec::new()];
    for (line, text) in (1..).zip(text.lines()) {
        let text = text.split('#').next().unwrap_or_default().trim_end();
        let joined = text.strip_suffix('\\');
        let words = joined.unwrap_or(text).split_whitespace().map(|text| Name { text, line });
        if let Some(last) = statements.last_mut() {
            last.extend(words);
            if joined.is_none() && !last.is_empty() {
                statements.push(Vec::new());
            }
        }
    }
    statements.pop_if(|words| words.is_empty());
    statements
}

/// The rows list either the ones or the zeros.
fn table<'t>(
    inputs: &[Name<'t>],
    rows: impl Iterator<Item = Vec<Name<'t>>>,
) -> Read<Vec<Step<'t>>> {
    let (mut steps, mut listed) = (vec![Step::Do(Operation::Constant(false))], None);
    for row in rows {
        let fault = |cause: String| Err(FunctionError::new(row[0].line, cause));
        let signs = String::from_iter(row.iter().map(|word| word.text));
        let (pattern, value) = match signs.as_bytes() {
            [pattern @ .., value @ (b'0' | b'1')]
                if pattern.len() == inputs.len()
                    && pattern.iter().all(|it| b"01-".contains(it)) =>
            {
                (pattern, *value)
            }
            _ => {
                let row = Vec::from_iter(row.iter().map(|word| word.text)).join(" ");
                return fault(format!(
                    "a row here is {} of 0, 1 and -, and then 0 or 1, not `{}`",
                    inputs.len(),
                    excerpt(&row)
                ));
            }
        };
        if *listed.get_or_insert(value) != value {
            return fault("a table lists its ones or its zeros, and this has both".to_owned());
        }
        steps.push(Step::Do(Operation::Constant(true)));
        for (&input, &sign) in inputs.iter().zip(pattern).filter(|(_, sign)| **sign != b'-') {
            steps.push(Step::Signal(input));
            steps.extend((sign == b'0').then_some(Step::Do(Operation::Not)));
            steps.push(Step::Do(Operation::And));
        }
        steps.push(Step::Do(Operation::Or));
    }
    steps.extend((listed == Some(b'0')).then_some(Step::Do(Operation::Not)));
    Ok(steps)
}
