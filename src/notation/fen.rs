//! Forsyth–Edwards notation, and the position fields of EPD.

use std::fmt::{self, Write};

use arrayvec::ArrayString;

use crate::rules::{Bitboard, Board, Clocks, Color, Piece, Position, Role, Setup, Square, Wing};
use crate::support::excerpt;

/// Text that is not a FEN.
///
/// ```
/// use chessbyte::{FenError, PositionError, Setup};
///
/// assert_eq!("8/8/8 w - -".parse::<Setup>(), Err(PositionError::Fen(FenError::RankCount(3))));
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FenError {
    /// Too few or too many fields.
    #[error(
        "a FEN has 4 to 6 fields (men, side to move, castling, en passant, clocks), and this has {0}"
    )]
    FieldCount(usize),
    /// Not eight ranks.
    #[error("a FEN has 8 ranks, and this has {0}")]
    RankCount(usize),
    /// A rank, from 1, that has not eight squares.
    #[error("rank {0} does not have 8 squares")]
    RankLength(u8),
    /// A character that is no man, and its rank from 1.
    #[error("{0:?} on rank {1} is neither a man nor a number of empty squares")]
    UnknownMan(char, u8),
    /// Castling rights that only Chess960 can have.
    #[error("its castling rights are those of Chess960, which has no chessbyte")]
    Chess960,
    /// A field, what it should be, and what it is.
    #[error("the {0} should be {1}, not `{2}`")]
    Field(&'static str, &'static str, String),
}

/// Reads four fields and any clocks, and returns what follows: in EPD, the operations.
pub(super) fn read_start(text: &str) -> Result<(Setup, &str), FenError> {
    let mut rest = text;
    let [men, turn, castling, en_passant] = std::array::from_fn(|_| take_field(&mut rest));
    if en_passant.is_empty() {
        let count = [men, turn, castling].iter().filter(|field| !field.is_empty()).count();
        return Err(FenError::FieldCount(count));
    }
    let turn = match turn {
        "w" | "W" => Color::White,
        "b" | "B" => Color::Black,
        _ => return Err(FenError::Field("side to move", "w or b", excerpt(turn))),
    };
    let mut board = Board::empty(turn);
    read_men(men, &mut board)?;
    read_castling(castling, &mut board)?;
    if en_passant != "-" {
        let bad = || FenError::Field("en passant field", "a square or -", excerpt(en_passant));
        board.en_passant = Bitboard::of(Square::from_name(en_passant).ok_or_else(bad)?);
    }
    let mut clocks = Clocks::default();
    for clock in [&mut clocks.halfmove, &mut clocks.fullmove] {
        if rest.trim_ascii_start().starts_with(|first: char| first.is_ascii_digit() || first == '-')
        {
            let field = take_field(&mut rest);
            *clock = field.parse().map_err(|_| bad_clock(field))?;
        }
    }
    // Many programs write a move number of 0.
    clocks.fullmove = clocks.fullmove.max(1);
    Ok((Setup { board, clocks }, rest))
}

pub(super) fn bad_clock(field: &str) -> FenError {
    FenError::Field("clocks", "numbers from 0 to 65535", excerpt(field))
}

fn take_field<'a>(rest: &mut &'a str) -> &'a str {
    let text = rest.trim_ascii_start();
    let end = text.bytes().position(|byte| byte.is_ascii_whitespace() || byte == b';');
    let (field, after) = text.split_at(end.unwrap_or(text.len()));
    *rest = after;
    field
}

fn read_men(field: &str, board: &mut Board) -> Result<(), FenError> {
    let ranks = 1 + memchr::memchr_iter(b'/', field.as_bytes()).count();
    if ranks != 8 {
        return Err(FenError::RankCount(ranks));
    }
    let mut rank = 7;
    let mut file = 0;
    for letter in field.chars() {
        match letter {
            '/' if file == 8 => {
                rank -= 1;
                file = 0;
            }
            _ if letter == '/' || file >= 8 => return Err(FenError::RankLength(rank + 1)),
            '1'..='8' => file += letter as u8 - b'0',
            _ => {
                let piece =
                    Piece::from_letter(letter).ok_or(FenError::UnknownMan(letter, rank + 1))?;
                board.put(piece, Square::at(file, rank));
                file += 1;
            }
        }
    }
    if file != 8 {
        return Err(FenError::RankLength(1));
    }
    Ok(())
}

fn read_castling(field: &str, board: &mut Board) -> Result<(), FenError> {
    if field == "-" {
        return Ok(());
    }
    for letter in field.chars() {
        let color = if letter.is_ascii_uppercase() { Color::White } else { Color::Black };
        let at_home = board.men(color, Role::King).has(Wing::king_from(color));
        match letter.to_ascii_uppercase() {
            // Shredder's FEN names the rook's file.
            'H' if at_home => board.castling.grant(color, Wing::Short),
            'A' if at_home => board.castling.grant(color, Wing::Long),
            'K' => board.castling.grant(color, Wing::Short),
            'Q' => board.castling.grant(color, Wing::Long),
            _ if field.bytes().any(|byte| byte.is_ascii_digit()) => {
                return Err(bad_castling(field));
            }
            'A'..='H' => return Err(FenError::Chess960),
            _ => return Err(bad_castling(field)),
        }
    }
    Ok(())
}

fn bad_castling(field: &str) -> FenError {
    FenError::Field("castling field", "some of KQkq, or -", excerpt(field))
}

impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { board, clocks } = self;
        let mut men = ArrayString::<72>::new();
        for rank in (0..8).rev() {
            let mut next_file = 0;
            for square in board.occupied() & Bitboard::rank(rank) {
                push_gap(&mut men, square.file() - next_file);
                if let Some(piece) = board.piece_at(square) {
                    men.push(piece.letter());
                }
                next_file = square.file() + 1;
            }
            push_gap(&mut men, 8 - next_file);
            men.push(if rank > 0 { '/' } else { ' ' });
        }
        f.write_str(&men)?;
        f.write_str(if board.turn == Color::White { "w " } else { "b " })?;
        for (color, wing) in board.castling.each() {
            let letter = if wing == Wing::Short { 'K' } else { 'Q' };
            f.write_char(if color == Color::White { letter } else { letter.to_ascii_lowercase() })?;
        }
        f.write_str(if board.castling.rooks().is_empty() { "- " } else { " " })?;
        match board.en_passant.first() {
            Some(square) => write!(f, "{square}")?,
            None => f.write_char('-')?,
        }
        write!(f, " {} {}", clocks.halfmove, clocks.fullmove)
    }
}

#[inline]
fn push_gap(men: &mut ArrayString<72>, squares: u8) {
    if squares > 0 {
        men.push((b'0' + squares).into());
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.setup().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{games, seeded};

    fn read(text: &str) -> Result<Setup, crate::PositionError> {
        text.parse()
    }

    #[test]
    fn errors_name_the_field() {
        for (fen, message) in [
            ("8/8/8/8/8/8/8/8 w", "this has 2"),
            ("8/8/8/8/8/8/8/8 w - - 0 1 2", "this has 7"),
            ("8/8/8/8/8/8/8 w - -", "8 ranks, and this has 7"),
            ("8/8/8/8/8/7/8/8 w - -", "rank 3 does not"),
            ("8/8/8/8/8/8/8/8K w - -", "rank 1 does not"),
            ("8/8/8/8/8/8/8/7X w - -", "'X' on rank 1"),
            ("8/8/8/8/8/8/8/8 x - -", "side to move"),
            ("8/8/8/8/8/8/8/8 w HAha -", "Chess960"),
            ("8/8/8/8/8/8/8/8 w e3 0 1", "castling field"),
            ("8/8/8/8/8/8/8/8 w - e9", "en passant"),
            ("8/8/8/8/8/8/8/8 w - - -1 1", "not `-1`"),
            ("8/8/8/8/8/8/8/8 w - - 0 x", "not `x`"),
        ] {
            let error = read(fen).unwrap_err().to_string();
            assert!(error.contains(message), "{fen}: {error}");
        }
    }

    proptest! {
        #![proptest_config(seeded(50))]

        #[test]
        fn a_written_fen_reads_back(game in games(100)) {
            for position in game.positions() {
                prop_assert_eq!(read(&position.to_string()), Ok(position.setup()));
            }
        }
    }
}
