//! Portable Game Notation.

mod game;
mod read;
mod write;

pub use game::PgnGame;
pub use read::{PgnReader, is_pgn};
pub use write::{PgnWriter, result};
