//! Portable Game Notation.

mod aside;
mod game;
mod games;
mod header;
mod line;
mod moves;
#[cfg(test)]
mod properties;
mod read;
mod result;
mod scan;
mod tag;
#[cfg(test)]
mod tests;
mod window;
mod write;

pub use game::PgnGame;
pub use line::is_pgn;
pub use read::PgnReader;
pub use result::result;
pub use tag::tag_value;
pub use write::PgnWriter;
