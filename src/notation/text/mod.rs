//! The one place where a user's bytes become text.
//!
//! A file reads the same in UTF-8, in UTF-16 with or without a byte-order mark, and in Windows-1251
//! or 1252, with any kind of line ending, plain or in a zip, gzip or zstd file.

mod encoding;
mod fault;
mod lines;
mod source;
#[cfg(test)]
mod tests;
mod tidy;

pub use encoding::utf16_encoding;
pub use fault::{InputError, Tally};
pub use lines::{Lines, MAX_LINE_BYTES};
pub use tidy::{unquote, untypeset};
