//! Formats 2 and 3. A block is a plain head, and streams of what the [`predictor`] could not predict,
//! deflated.
//!
//! Nothing is predicted from the board, so a reader that wants the top of the tree need not make the
//! moves below it.

mod batch;
mod decode;
mod encode;
mod head;
mod predictor;

pub use batch::Batcher;
pub use decode::decode;
pub use encode::Encoder;
pub use head::BlockHead;
