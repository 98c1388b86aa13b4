//! What a file's inputs and outputs stand for.

use crate::boolean::BooleanFunction;
use crate::boolean::formula::{Alphabet, NO_OUTPUT};
use crate::support::excerpt;

const ALPHABETS: [Alphabet; 2] = [Alphabet::X, Alphabet::U];

pub struct Inputs {
    alphabet: Alphabet,
    /// The variable that each input is, in the file's order.
    pub functions: Vec<BooleanFunction>,
}

impl Inputs {
    /// Knows the inputs by their names if those are the usual ones, and otherwise by their order,
    /// which tools keep when they rename them.
    pub fn named(names: &[&str]) -> Result<Self, String> {
        // A longer list is refused below for its length.
        for (index, name) in names.iter().enumerate().take(9) {
            if names[..index].contains(name) {
                return Err(format!("the input `{}` is given twice", excerpt(name)));
            }
        }
        for alphabet in ALPHABETS {
            let functions: Option<Vec<_>> = names
                .iter()
                .map(|name| alphabet.variable(name).map(BooleanFunction::variable))
                .collect();
            if let Some(functions) = functions {
                return Ok(Self { alphabet, functions });
            }
        }
        Self::counted(names.len())
    }

    /// Knows the inputs by their order.
    pub fn counted(count: usize) -> Result<Self, String> {
        for alphabet in ALPHABETS {
            if count == usize::from(alphabet.size()) {
                let functions = (0..alphabet.size()).map(BooleanFunction::variable).collect();
                return Ok(Self { alphabet, functions });
            }
        }
        Err(format!("it has {count} inputs, where a function has 8 and a formula set has 3"))
    }

    /// The function that these outputs are, or whose formula set they are.
    pub fn function(&self, outputs: &[(&str, BooleanFunction)]) -> Result<BooleanFunction, String> {
        match (self.alphabet, outputs) {
            (Alphabet::X, &[(_, function)]) => Ok(function),
            (Alphabet::X, _) => {
                Err(format!("it has {} outputs, where a function has 1", outputs.len()))
            }
            (Alphabet::U, [(NO_OUTPUT, BooleanFunction::FALSE)]) => Ok(BooleanFunction::FALSE),
            (Alphabet::U, _) => {
                let mut ones = Vec::new();
                for &(name, output) in outputs {
                    ones.push(value_column(name, output)?);
                }
                Ok(BooleanFunction::from_ones(ones))
            }
        }
    }
}

/// The number in a name such as `g156`.
pub fn set_member(name: &str) -> Option<u8> {
    name.strip_prefix('g')?.parse().ok()
}

/// The value column of a set's output, which must agree with any number in its name.
fn value_column(name: &str, output: BooleanFunction) -> Result<u8, String> {
    let mut column = 0;
    for input in 0..8 {
        // u1 to u3 are the three highest of the eight variables.
        column = column << 1 | u8::from(output.value(input << 5));
    }
    match set_member(name) {
        Some(named) if named != column => Err(format!("{name} has the value column of {column}")),
        _ => Ok(column),
    }
}
