//! The paper's two steps on the way from a FEN to a chessbyte.

use crate::rules::{Bitboard, Board, Chessbit, Chessbyte, Clocks, Color, Setup, Square, Wing};

impl Setup {
    /// The k-record: the squares as 0 to 12, the side to move, each side's castling (1 for long plus
    /// 2 for short), and the en passant file from 1, or 0.
    pub fn k_record(&self) -> [u8; 68] {
        let board = &self.board;
        let mut record = [0; 68];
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

    pub(crate) fn from_k_prime_record(record: &[u8]) -> Result<Self, String> {
        check_length("k′", record, 64)?;
        Self::from_digits(record, 15)
    }

    pub(crate) fn from_k_record(record: &[u8]) -> Result<Self, String> {
        check_length("k", record, 68)?;
        let men = Self::from_digits(&record[..64], 12)?;
        let turn = at_most(1, record[64], "the side to move")?;
        let mut board = Board::empty(Color::BOTH[usize::from(turn)]);
        for square in Square::all() {
            if let Some(piece) = men.digit(square).piece() {
                board.put(piece, square);
            }
        }
        for (color, &rights) in Color::BOTH.into_iter().zip(&record[65..]) {
            let rights = at_most(3, rights, format_args!("{color}'s castling"))?;
            for wing in Wing::BOTH {
                if rights & wing as u8 != 0 {
                    board.castling.grant(color, wing);
                }
            }
        }
        let file_from_1 = at_most(8, record[67], "the en passant file")?;
        if file_from_1 > 0 {
            board.en_passant = Bitboard::of(Square::at(file_from_1 - 1, 5).seen_by(board.turn));
        }
        let setup = Setup { board, clocks: Clocks::default() };
        setup.chessbyte().map_err(|why| format!("it is no position: {why}"))
    }

    fn from_digits(digits: &[u8], most: u8) -> Result<Self, String> {
        let mut chessbyte = Self::default();
        for (square, &digit) in Square::all().zip(digits) {
            chessbyte.write(Bitboard::of(square), Chessbit::new(at_most(most, digit, square)?));
        }
        Ok(chessbyte)
    }
}

fn check_length(name: &str, record: &[u8], length: usize) -> Result<(), String> {
    if record.len() != length {
        return Err(format!("a {name}-record has {length} values, and this has {}", record.len()));
    }
    Ok(())
}

fn at_most(most: u8, value: u8, place: impl std::fmt::Display) -> Result<u8, String> {
    if value > most {
        return Err(format!("the value for {place} is {value}, and must be from 0 to {most}"));
    }
    Ok(value)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{games, seeded};

    #[test]
    fn the_records_differ_in_where_they_keep_the_marks() {
        let setup: Setup = "r3k3/8/8/8/4P3/8/8/4K2R b Kq e3".parse().unwrap();
        let k = setup.k_record();
        let k_prime = setup.chessbyte().unwrap().k_prime_record();
        assert_eq!(k[..8], [0, 0, 0, 0, 1, 0, 0, 3]);
        assert_eq!(k[56..], [9, 0, 0, 0, 7, 0, 0, 0, 1, 2, 1, 5]);
        assert_eq!(k_prime[..8], [0, 13, 0, 0, 1, 0, 0, 13]);
        assert_eq!((k[20], k_prime[20], k_prime[28]), (0, 13, 6));
    }

    #[test]
    fn a_bad_value_is_named_by_its_place() {
        for (place, value, message) in [
            (9, 13, "for b2 is 13"),
            (64, 2, "for the side to move is 2"),
            (66, 4, "for Black's castling is 4"),
            (67, 9, "for the en passant file is 9"),
            (0, 0, "needs White's rook on a1"),
        ] {
            let mut record = Setup::start().k_record();
            record[place] = value;
            let error = Chessbyte::from_k_record(&record).unwrap_err();
            assert!(error.contains(message), "{error}");
        }
        assert!(Chessbyte::from_k_prime_record(&[0; 68]).unwrap_err().contains("this has 68"));
    }

    proptest! {
        #![proptest_config(seeded(50))]

        #[test]
        fn both_records_and_the_function_read_back(game in games(60)) {
            for position in game.positions() {
                let chessbyte = position.chessbyte();
                prop_assert_eq!(Chessbyte::from_k_record(&position.setup().k_record()), Ok(chessbyte));
                prop_assert_eq!(Chessbyte::from_k_prime_record(&chessbyte.k_prime_record()), Ok(chessbyte));
                prop_assert_eq!(Chessbyte::from_function(chessbyte.function()), chessbyte);
            }
        }
    }
}
