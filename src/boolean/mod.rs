//! Boolean functions of 8 variables as formulas, circuits and pictures. Nothing here knows chess.

mod circuit;
mod cover;
pub(crate) mod cube;
mod expression;
mod factor;
pub(crate) mod forms;
mod formula;
mod function;
mod measures;
mod partial;
mod pla;
mod polynomial;
pub(crate) mod read;
mod small;
mod term;
#[cfg(test)]
mod testing;

pub use circuit::Circuit;
pub use formula::Formula;
pub use function::BooleanFunction;
pub use measures::Measures;
pub use read::FunctionError;
