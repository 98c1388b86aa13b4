//! Traces: every node of a search, in a file. `docs/trace-format.md` specifies the formats.

pub(crate) mod block;
#[cfg(feature = "cli")]
pub(crate) mod export;
pub(crate) mod filter;
mod format;
pub(crate) mod game;
pub(crate) mod index;
pub(crate) mod reader;
mod recorder;
pub(crate) mod search;
#[cfg(feature = "cli")]
pub(crate) mod set;
#[cfg(feature = "cli")]
mod stats;
#[cfg(test)]
pub(crate) mod tests;
mod verify;
mod writer;

pub use crate::search::record::Node;
pub(crate) use filter::{Filter, Plies};
#[cfg(feature = "internals")]
pub(crate) use format::with_right_checksums;
pub use reader::{Trace, TraceError};
pub use recorder::Recorder;
pub(crate) use recorder::search;
#[cfg(feature = "cli")]
pub(crate) use stats::Stats;
pub use verify::TraceVerdict;
