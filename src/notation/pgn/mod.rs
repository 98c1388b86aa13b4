//! Portable Game Notation.

mod draft;
mod game;
mod read;
mod result;
mod tag;
#[cfg(test)]
mod tests;
mod write;

pub use game::PgnGame;
pub use read::{PgnReader, is_pgn};
pub use result::result;
pub use tag::tag_value;
pub use write::PgnWriter;
