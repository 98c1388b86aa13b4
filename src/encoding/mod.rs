//! Positions to chessbytes and back: local correctness, the payload, the records and the text.

mod convert;
mod payload;
mod records;
mod text;

pub use convert::EncodingError;
pub(crate) use records::{k_prime_record, k_record};
pub use text::ChessbyteSyntaxError;
