//! Encoding and decoding, under the paper's conditions of local correctness.

use crate::rules::{
    Bitboard, Board, Chessbit, Chessbyte, Clocks, Color, Piece, Role, Setup, Square, Wing,
};

/// The payload is FEN's clocks, written two bits to a square into so many empty squares.
const PAYLOAD_SQUARES: usize = 11;
/// The payload's low bits count the moves, and the rest are the halfmove clock.
const FULLMOVE_BITS: u32 = 14;
/// The digits that stand for 0 to 3 in the payload.
const PAYLOAD_DIGITS: [Chessbit; 4] =
    [Chessbit::EMPTY, Chessbit::MARK, Chessbit::OTHER_MARK, Chessbit::new(0xF)];

/// Why a setup has no chessbyte, or a chessbyte no setup.
///
/// ```
/// use chessbyte::{EncodingError, Setup};
///
/// let setup: Setup = "4k3/8/8/8/8/8/8/4K3 w - - 300 200".parse()?;
/// assert_eq!(setup.chessbyte_with_clocks(), Err(EncodingError::ClocksTooLarge));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EncodingError {
    /// A castling right without its king or rook at home.
    #[error("the castling mark on {mark} needs {}'s {} on {home}", piece.color, piece.role)]
    #[non_exhaustive]
    CastlingWithout {
        /// The corner.
        mark: Square,
        /// The king or rook that is missing.
        piece: Piece,
        /// Where that piece should stand.
        home: Square,
    },
    /// More than one en passant mark.
    #[error("there are en passant marks on both {0} and {1}")]
    SeveralEnPassantMarks(Square, Square),
    /// An en passant mark on a square that the last move cannot have passed.
    #[error(
        "the en passant mark on {0} must be on an empty square of rank 6 with White to move, or of rank 3 with Black to move"
    )]
    MisplacedEnPassantMark(Square),
    /// F on a square that has a meaning of its own, or E there while other marks are D.
    #[error(
        "{0} holds E or F, but a corner, rank 3, rank 6 and the minimal square carry no payload, and the marks must be all D or all E"
    )]
    MisplacedPayload(Square),
    /// So many men that no empty square is left for a mark or for the clocks.
    #[error("too few squares are empty to record {0}")]
    Crowded(&'static str),
    /// Clocks that do not fit the payload's 22 bits.
    #[error("the payload holds a halfmove clock up to 255 and a move number up to 16384")]
    ClocksTooLarge,
}

impl Setup {
    /// The canonical chessbyte, which carries the first four fields of the FEN.
    ///
    /// # Errors
    /// If the setup is not locally correct. It need not be legal.
    pub fn chessbyte(&self) -> Result<Chessbyte, EncodingError> {
        check_marks(&self.board)?;
        let crowded = Chessbyte::minimal_square(self.board.occupied()).is_empty();
        if crowded && self.board.turn == Color::Black {
            return Err(EncodingError::Crowded("the side to move"));
        }
        Ok(Chessbyte::of(&self.board))
    }

    /// The chessbyte with FEN's two clocks written into its empty squares.
    ///
    /// ```
    /// use chessbyte::Setup;
    ///
    /// let setup: Setup = "8/8/k1P2K2/8/7p/8/8/8 b - - 1 2".parse()?;
    /// assert_eq!(setup.chessbyte_with_clocks()?.decode()?, setup);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`chessbyte`](Self::chessbyte), and if the halfmove clock is over 255, the move number
    /// over 16,384, or fewer than 11 squares are free to hold them.
    pub fn chessbyte_with_clocks(&self) -> Result<Chessbyte, EncodingError> {
        write_payload(self.chessbyte()?, self.board.occupied(), self.clocks)
    }
}

impl Chessbyte {
    /// The setup that this chessbyte records. The canonical form has the clocks `0 1`.
    ///
    /// As in the paper's example of a non-canonical chessbyte, the marks may all be E instead of D.
    ///
    /// # Errors
    /// If the chessbyte is not locally correct.
    pub fn decode(&self) -> Result<Setup, EncodingError> {
        let mut board = Board::empty(Color::White);
        for square in Square::all() {
            if let Some(piece) = self.digit(square).piece() {
                board.put(piece, square);
            }
        }
        let minimal = Self::minimal_square(board.occupied());
        let markable = Self::SPECIALISED | minimal;
        let mut marks = self.squares_with(Chessbit::MARK) & markable;
        if marks.is_empty() {
            marks = self.squares_with(Chessbit::OTHER_MARK) & markable;
        }
        for corner in marks & Bitboard::CORNERS {
            let color = if corner.rank() == 0 { Color::White } else { Color::Black };
            board.put(Piece::new(color, Role::Rook), corner);
            board.castling.grant(color, Wing::of(corner));
        }
        if marks.meets(minimal) {
            board.turn = Color::Black;
        }
        board.en_passant = (marks & Self::SPECIALISED) - Bitboard::CORNERS;

        let only_payload = !(board.occupied() | marks | self.squares_with(Chessbit::EMPTY));
        if let Some(square) = (only_payload & markable).first() {
            return Err(EncodingError::MisplacedPayload(square));
        }
        check_marks(&board)?;
        Ok(Setup { board, clocks: read_payload(self, board.occupied())? })
    }
}

fn check_marks(board: &Board) -> Result<(), EncodingError> {
    for (color, wing) in board.castling.each() {
        let mark = wing.rook_from(color);
        for (role, home) in [(Role::King, Wing::king_from(color)), (Role::Rook, mark)] {
            if !board.men(color, role).has(home) {
                return Err(EncodingError::CastlingWithout {
                    mark,
                    piece: Piece::new(color, role),
                    home,
                });
            }
        }
    }
    let passable = Bitboard::rank(5).seen_by(board.turn) - board.occupied();
    let mut marks = board.en_passant;
    let Some(mark) = marks.next() else { return Ok(()) };
    if let Some(second) = marks.next() {
        return Err(EncodingError::SeveralEnPassantMarks(mark, second));
    }
    if !passable.has(mark) {
        return Err(EncodingError::MisplacedEnPassantMark(mark));
    }
    Ok(())
}

/// The first empty, unspecialised squares after the minimal one.
fn payload_squares(occupied: Bitboard) -> impl Iterator<Item = Square> {
    (!(occupied | Chessbyte::SPECIALISED)).skip(1).take(PAYLOAD_SQUARES)
}

fn check_room(occupied: Bitboard, payload: u32) -> Result<(), EncodingError> {
    if payload != 0 && payload_squares(occupied).count() < PAYLOAD_SQUARES {
        return Err(EncodingError::Crowded("the clocks"));
    }
    Ok(())
}

fn write_payload(
    mut chessbyte: Chessbyte,
    occupied: Bitboard,
    clocks: Clocks,
) -> Result<Chessbyte, EncodingError> {
    let moves_done = u32::from(clocks.fullmove) - 1;
    let payload = u32::from(clocks.halfmove) << FULLMOVE_BITS | moves_done;
    if moves_done >> FULLMOVE_BITS != 0 || payload >> (2 * PAYLOAD_SQUARES) != 0 {
        return Err(EncodingError::ClocksTooLarge);
    }
    check_room(occupied, payload)?;
    for (square, place) in payload_squares(occupied).zip((0..PAYLOAD_SQUARES).rev()) {
        let two_bits = payload >> (2 * place) & 3;
        chessbyte.write(Bitboard::of(square), PAYLOAD_DIGITS[two_bits as usize]);
    }
    Ok(chessbyte)
}

fn read_payload(chessbyte: &Chessbyte, occupied: Bitboard) -> Result<Clocks, EncodingError> {
    let mut payload = 0;
    for square in payload_squares(occupied) {
        let found = chessbyte.digit(square);
        if let Some(two_bits) = PAYLOAD_DIGITS.iter().position(|&digit| digit == found) {
            payload = payload << 2 | two_bits as u32;
        }
    }
    check_room(occupied, payload)?;
    let moves_done = payload & ((1 << FULLMOVE_BITS) - 1);
    Ok(Clocks { halfmove: (payload >> FULLMOVE_BITS) as u16, fullmove: moves_done as u16 + 1 })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{games, seeded};

    #[test]
    fn the_recorded_chessbytes_match() {
        let rows: Vec<_> =
            include_str!("../../tests/data/chessbytes.tsv").lines().skip(1).collect();
        assert_eq!(rows.len(), 8);
        for row in rows {
            let cells: Vec<_> = row.split('\t').collect();
            let setup: Setup = cells[0].parse().unwrap();
            assert_eq!(setup.chessbyte().unwrap().to_string(), cells[1]);
            assert_eq!(setup.chessbyte_with_clocks().unwrap().to_string(), cells[2]);
            let decoded = cells[2].parse::<Chessbyte>().unwrap().decode().unwrap();
            assert_eq!(decoded.to_string(), cells[0]);
        }
    }

    #[test]
    fn the_papers_marks_may_be_written_e() {
        let after_e4: Chessbyte = "E542145E6^4 E6^3 0^4 E0^7 60^19 C^8 EBA87ABE".parse().unwrap();
        let fen = "rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq e3 0 1";
        assert_eq!(after_e4.decode().unwrap().to_string(), fen);
    }

    #[test]
    fn errors_name_the_square() {
        for (chessbyte, message) in [
            ("D0^62 7", "mark on a1 needs White's king on e1"),
            ("10^62 D", "mark on h8 needs Black's king on e8"),
            ("10^15 D0^46 7", "mark on a3 must be"),
            ("1D0^38 D0^22 7", "mark on a6 must be"),
            ("10^39 DD0^21 7", "both a6 and b6"),
            ("1F0^61 7", "b1 holds E or F"),
            ("DE0^2 10^58 7", "b1 holds E or F"),
            ("10^16 F0^45 7", "b3 holds E or F"),
        ] {
            let error = chessbyte.parse::<Chessbyte>().unwrap().decode().unwrap_err().to_string();
            assert!(error.contains(message), "{chessbyte}: {error}");
        }
        let no_rook: Setup = "4k3/8/8/8/8/8/8/4K3 w K -".parse().unwrap();
        assert!(no_rook.chessbyte().unwrap_err().to_string().contains("White's rook on h1"));
    }

    #[test]
    fn clocks_that_do_not_fit_are_refused() {
        for clocks in ["256 1", "0 16385"] {
            let setup: Setup = format!("4k3/8/8/8/8/8/8/4K3 w - - {clocks}").parse().unwrap();
            assert_eq!(setup.chessbyte_with_clocks(), Err(EncodingError::ClocksTooLarge));
        }
    }

    #[test]
    fn a_crowded_board_holds_only_what_there_is_room_for() {
        // The specialised ranks are empty, and so are the first few squares of rank 4.
        let setup = |rank_4, rest| {
            let fen = format!("nnnnnnnn/nnnnnnnn/8/nnnnnnnn/{rank_4}/8/NNNNNNNN/NNNNNNNN {rest}");
            fen.parse::<Setup>().unwrap()
        };
        let full = "NNNNNNNN";
        let roomy = "3NNNNN";
        assert!(setup(full, "w - - 0 1").chessbyte_with_clocks().is_ok());
        assert!(setup(roomy, "b - - 0 1").chessbyte_with_clocks().is_ok());
        let crowded = |what| Err(EncodingError::Crowded(what));
        assert_eq!(setup(full, "b - - 0 1").chessbyte(), crowded("the side to move"));
        assert_eq!(setup(roomy, "b - - 1 1").chessbyte_with_clocks(), crowded("the clocks"));
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn decoding_undoes_encoding(game in games(100)) {
            for setup in game.positions().iter().map(|position| position.setup()) {
                prop_assert_eq!(setup.chessbyte_with_clocks().unwrap().decode(), Ok(setup));
                let canonical = setup.chessbyte().unwrap();
                let with_e: Chessbyte = canonical.to_string().replace('D', "E").parse().unwrap();
                prop_assert_eq!(canonical.decode().unwrap().board, setup.board);
                prop_assert_eq!(with_e.decode(), canonical.decode());
            }
        }
    }
}
