//! The bytes of a trace file.

mod bytes;
mod frame;
pub mod one;
pub mod two;

#[cfg(feature = "internals")]
pub use frame::with_right_checksums;
pub use frame::{
    BlockKind, Closing, FrameReader, HEADER_BYTES, MAGIC, NextFrame, VERSION, closing_frame, frame,
    header,
};
