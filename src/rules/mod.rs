//! The rules of chess, on 64-bit possibility masks.

mod bitboard;
mod board;
mod castling;
mod chessbyte;
mod direction;
mod game;
mod generate;
mod masks;
mod moves;
pub(crate) mod perft;
mod piece;
mod position;
pub(crate) mod possibilities;
mod setup;
mod square;
#[cfg(test)]
pub(crate) mod testing;

pub(crate) use bitboard::Bitboard;
pub(crate) use board::Board;
pub(crate) use castling::Castling;
pub use castling::Wing;
pub(crate) use chessbyte::Chessbit;
pub use chessbyte::Chessbyte;
pub(crate) use direction::Direction;
pub use game::{Game, Outcome};
pub(crate) use generate::{MoveSet, PlainCaptures, Scope, count_in_lanes};
pub use masks::Mask;
pub use moves::Move;
pub(crate) use moves::{MAX_MOVES, MoveKind, MoveList};
pub use piece::{Color, Piece, Role};
pub use position::{IllegalMove, Position};
pub(crate) use setup::{Clocks, StaleField};
pub use setup::{IllegalPosition, Setup};
pub use square::Square;
