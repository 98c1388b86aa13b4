//! The order in which moves are tried. A good one finds cut-offs sooner and changes nothing else.

mod checks;
pub mod exchange;
mod killers;
mod picker;
mod queue;

pub use checks::Checks;
pub use killers::Killers;
pub use picker::Picker;
pub use queue::{Queue, capture_priority};
