//! What a position is worth before any move is tried.

mod breakdown;
pub(crate) mod extended;
mod indices;
pub(crate) mod m20;
mod value;
mod weights;

pub use breakdown::{Breakdown, BreakdownRow};
pub(crate) use indices::{material_balance, material_gain, positional_balance, static_value};
pub use value::Value;
pub(crate) use weights::{Bounded, Material, Positional, Possibilities, Weights};
