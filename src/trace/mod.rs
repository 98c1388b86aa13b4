//! Traces: every node of a search, in a file. `docs/trace-format.md` specifies the formats.

mod block;
#[cfg(feature = "cli")]
pub(crate) mod diff;
mod draws;
#[cfg(feature = "cli")]
pub(crate) mod export;
mod filter;
mod format;
mod index;
mod node;
mod reader;
mod recorder;
#[cfg(feature = "cli")]
mod stats;
mod tally;
#[cfg(test)]
mod tests;
mod verify;
#[cfg(feature = "cli")]
pub(crate) mod viewer;
pub(crate) mod why;
mod writer;

pub(crate) use filter::{Filter, Plies};
#[cfg(feature = "internals")]
pub(crate) use format::with_right_checksums;
pub use node::Node;
pub use reader::{Trace, TraceError};
pub use recorder::Recorder;
pub(crate) use recorder::search;
#[cfg(feature = "cli")]
pub(crate) use stats::Stats;
pub use verify::Verdict;
pub use why::{Answer, QuestionError, Reason};
