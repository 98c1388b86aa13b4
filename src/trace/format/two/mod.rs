//! Format 2. A block is a plain head, and streams of what a [`model`] could not predict, deflated.
//!
//! The search's thread only fills a [`Batch`]. Nothing is predicted from the board, so a reader that
//! wants the top of the tree need not make the moves below it.

mod batch;
mod decode;
mod encode;
mod head;
mod predictor;

pub use batch::{Batch, Batcher};
pub use decode::decode;
pub use encode::Encoder;
pub use head::Head;
