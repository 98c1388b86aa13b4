//! Traces: every node of a search, in a file. `docs/trace.md` specifies the format.

mod block;
mod decode;
mod draws;
mod encode;
pub(crate) mod export;
mod filter;
mod node;
mod reader;
mod recorder;
mod stats;
#[cfg(test)]
mod tests;
mod verify;
pub(crate) mod viewer;

#[cfg(feature = "internals")]
pub(crate) use block::with_right_checksums;
pub(crate) use filter::{Filter, Plies};
pub use node::Node;
pub use reader::{Trace, TraceError};
pub use recorder::Recorder;
pub(crate) use recorder::search;
pub(crate) use stats::Stats;
pub(crate) use verify::verify;
