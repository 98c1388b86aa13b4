//! What a scheme's values mean.

use crate::eval::Value;

/// The units of a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Units {
    /// The report's pair (§4): material first, and position to break ties.
    Pair,
    /// Centipawns, in the positional part alone.
    Centipawns,
}

impl Units {
    /// A value as UCI shows it. A mate lies far beyond all others.
    pub fn centipawns(self, value: Value) -> i32 {
        match self {
            Self::Centipawns if !value.is_decisive() => value.positional(),
            _ => value.centipawns(),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Scoring {
    pub units: Units,
    /// Whether a mate's value says how far off it is.
    pub counts_plies_to_mate: bool,
}
