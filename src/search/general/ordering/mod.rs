//! The order in which moves are tried. A good one finds cut-offs sooner and changes nothing else.

mod checks;
pub mod exchange;
mod picker;
mod queue;

pub use checks::Checks;
pub use picker::{Killers, Picker};
pub use queue::{Queue, capture_priority};
