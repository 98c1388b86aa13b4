//! The text that users give and read: FEN, EPD, SAN, PGN and perft suites.

pub(crate) mod diagram;
pub(crate) mod epd;
mod fen;
#[cfg(feature = "cli")]
pub(crate) mod functions;
#[cfg(feature = "pgn")]
pub(crate) mod list;
mod names;
#[cfg(feature = "pgn")]
pub(crate) mod pgn;
mod picture;
mod position;
mod san;
#[cfg(feature = "cli")]
pub(crate) mod suite;
pub(crate) mod text;
pub(crate) mod uci_move;

pub use fen::FenError;
pub use position::PositionError;
pub(crate) use position::Reading;
pub use san::MoveError;
pub(crate) use san::{MAX_GAME_PLIES, numbered_line, numbered_move};
pub use uci_move::UciMove;
