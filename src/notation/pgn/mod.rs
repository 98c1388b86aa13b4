//! Portable Game Notation.

mod aside;
mod game;
mod games;
mod header;
mod line;
mod moves;
mod notes;
#[cfg(test)]
mod properties;
mod read;
mod scan;
mod tag;
#[cfg(test)]
mod tests;
mod window;
mod word;
mod write;

pub use game::PgnGame;
pub use line::is_pgn;
pub use notes::Element;
pub use read::PgnReader;
pub use scan::last_game_offset;
pub use tag::tag_value;
pub use word::result;
pub use write::PgnWriter;
