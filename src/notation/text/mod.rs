//! The one place where a user's bytes become text.
//!
//! A file reads the same in UTF-8, in UTF-16 with a byte-order mark, and in a Windows code page,
//! with any kind of line ending, plain or in a zip, gzip or zstd file.

#[cfg(feature = "pgn")]
mod encoding;
#[cfg(feature = "pgn")]
mod fault;
#[cfg(feature = "pgn")]
mod lines;
#[cfg(feature = "pgn")]
mod source;
#[cfg(test)]
mod tests;
mod tidy;

#[cfg(feature = "pgn")]
pub use encoding::Storage;
#[cfg(feature = "pgn")]
pub use fault::{FaultLog, InputError};
#[cfg(feature = "pgn")]
pub use lines::{LineEnding, Lines, MAX_LINE_BYTES};
pub use tidy::{unquote, untypeset};
