//! The bytes of a trace file.

mod bytes;
mod frame;
pub mod one;
pub mod two;

#[cfg(feature = "internals")]
pub use frame::with_right_checksums;
pub use frame::{Found, Frames, HEADER_BYTES, Kind, MAGIC, VERSION, frame, header};
