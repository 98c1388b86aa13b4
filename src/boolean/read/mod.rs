//! Functions read back from text: what this crate prints, and what ABC and Espresso make of it.

mod blif;
mod equations;
mod network;
mod pla;
mod ports;
mod tokens;
mod values;

use std::str::FromStr;

pub(crate) use equations::defined_name;
pub(crate) use tokens::without_latex;
pub(crate) use values::numbers;

use super::BooleanFunction;
use equations::Plus;

/// Why text gives no function.
///
/// ```
/// let error = chessbyte::BooleanFunction::from_formula("x1 & x9").unwrap_err();
/// assert_eq!(error.to_string(), "line 1: `x9` is not defined, and the variables are x1 to x8");
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
#[non_exhaustive]
pub struct FunctionError {
    /// The line of the text, from 1. A fault of the whole text is put on the first line.
    pub line: usize,
    /// What is wrong, in words.
    pub cause: String,
}

impl FunctionError {
    pub(crate) fn new(line: usize, cause: impl ToString) -> Self {
        Self { line, cause: cause.to_string() }
    }
}

type ReadResult<T> = Result<T, FunctionError>;

impl BooleanFunction {
    /// Reads a formula, or the equations of a circuit: as they print here, in LaTeX or in Verilog,
    /// or as ABC and Espresso write them. `+` is or, and `^` the sum modulo 2.
    ///
    /// Like the two readers below, it takes a formula set for the function that has those ones.
    ///
    /// ```
    /// use chessbyte::BooleanFunction;
    ///
    /// assert_eq!(BooleanFunction::from_formula("x1 & x2")?, BooleanFunction::from_ones(192..=255));
    /// # Ok::<(), chessbyte::FunctionError>(())
    /// ```
    ///
    /// # Errors
    /// If it is misspelt, a name is undefined or depends on itself, or it is nested over 200 deep.
    pub fn from_formula(text: &str) -> Result<Self, FunctionError> {
        equations::read(text, Plus::Or)
    }

    /// Reads a Berkeley PLA file, of any `.type`.
    ///
    /// # Errors
    /// If it is misspelt, has other than 8 inputs and one output, or leaves a value open.
    pub fn from_pla(text: &str) -> Result<Self, FunctionError> {
        pla::read(text)
    }

    /// Reads a model in the Berkeley Logic Interchange Format.
    ///
    /// # Errors
    /// If it is misspelt, has other than 8 inputs and one output, or has more to it than `.names`.
    pub fn from_blif(text: &str) -> Result<Self, FunctionError> {
        blif::read(text)
    }

    /// As [`from_formula`](Self::from_formula), but `+` is the sum modulo 2.
    pub(crate) fn from_polynomial(text: &str) -> ReadResult<Self> {
        equations::read(text, Plus::Xor)
    }

    /// Reads the ones as a list, or by the corners of the cube.
    pub(crate) fn from_list(text: &str) -> ReadResult<Self> {
        values::ones(text)
    }
}

/// Reads the truth table, as it prints.
impl FromStr for BooleanFunction {
    type Err = FunctionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        values::table(text)
    }
}

#[cfg(test)]
mod tests;
