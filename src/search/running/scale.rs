//! What a scheme's values mean.

use crate::eval::{Value, static_value};
use crate::rules::Position;
use crate::search::settings::Parameters;

pub struct Scale {
    /// How UCI shows a value. A mate lies far beyond all others.
    pub centipawns: fn(Value) -> i32,
    /// To the side to move.
    pub static_value: fn(&Position, &Parameters) -> Value,
}

impl Scale {
    /// The report's pairs (§4).
    pub const PAIRS: Self = Self {
        centipawns: Value::centipawns,
        static_value: |position, parameters| static_value(position, &parameters.weights),
    };
}
