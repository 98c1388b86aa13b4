//! The paper's two steps on the way from a FEN to a chessbyte.

use crate::rules::{Chessbit, Chessbyte, Color, Setup, Square};

impl Setup {
    /// The k-record: the squares as 0 to 12, the side to move, each side's castling (1 for long plus
    /// 2 for short), and the en passant file from 1, or 0.
    pub fn k_record(&self) -> [u8; 68] {
        let (board, mut record) = (&self.board, [0; 68]);
        for (square, piece) in board.pieces() {
            record[square.index()] = Chessbit::of(piece).number();
        }
        record[64] = u8::from(board.turn == Color::Black);
        record[65] = board.castling.number(Color::White);
        record[66] = board.castling.number(Color::Black);
        record[67] = board.en_passant.first().map_or(0, |square| square.file() + 1);
        record
    }
}

impl Chessbyte {
    /// The k′-record: the 64 digits as numbers.
    pub fn k_prime_record(&self) -> [u8; 64] {
        std::array::from_fn(|index| self.digit(Square::new(index)).number())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_records_differ_in_where_they_keep_the_marks() {
        let setup: Setup = "r3k3/8/8/8/4P3/8/8/4K2R b Kq e3".parse().unwrap();
        let (k, k_prime) = (setup.k_record(), setup.chessbyte().unwrap().k_prime_record());
        assert_eq!(k[..8], [0, 0, 0, 0, 1, 0, 0, 3]);
        assert_eq!(k[56..], [9, 0, 0, 0, 7, 0, 0, 0, 1, 2, 1, 5]);
        assert_eq!(k_prime[..8], [0, 13, 0, 0, 1, 0, 0, 13]);
        assert_eq!((k[20], k_prime[20], k_prime[28]), (0, 13, 6));
    }
}
