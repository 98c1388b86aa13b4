//! Positions to chessbytes and back: local correctness, the payload, the records and the text.

mod bits;
mod convert;
mod records;
mod text;

pub use convert::EncodingError;
pub use text::ChessbyteSyntaxError;
