//! Boards drawn in plain text.

use crate::rules::{Board, Piece, Square};

/// Eight ranks and a row of file letters, with `cell` giving each square's character.
pub fn rows(cell: impl Fn(Square) -> char) -> Vec<String> {
    let row = |rank| {
        let cells = (0..8).flat_map(|file| [' ', cell(Square::at(file, rank))]);
        format!("{} {}", rank + 1, cells.collect::<String>())
    };
    (0..8).rev().map(row).chain(["   a b c d e f g h".to_owned()]).collect()
}

pub fn board(board: &Board) -> String {
    rows(|square| board.piece_at(square).map_or('.', Piece::letter)).join("\n")
}
