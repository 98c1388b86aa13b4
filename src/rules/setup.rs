//! Positions as users give them, before they are known to be playable.

use std::fmt;

use super::possibilities::between;
use super::{Bitboard, Board, Castling, Color, Piece, Role, Square, Wing};

/// FEN's two counters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Clocks {
    /// Plies since the last capture or pawn move.
    pub halfmove: u16,
    pub fullmove: u16,
}

impl Default for Clocks {
    fn default() -> Self {
        Self { halfmove: 0, fullmove: 1 }
    }
}

/// What a FEN says, which need not be a legal position.
///
/// It parses from a FEN of four to six fields, a chessbyte or `startpos`, and prints as a FEN.
///
/// ```
/// use chessbyte::Setup;
///
/// let no_kings: Setup = "8/8/8/8/8/8/8/R7 w - -".parse()?;
/// assert_eq!(no_kings.to_string(), "8/8/8/8/8/8/8/R7 w - - 0 1");
/// assert!(no_kings.position().is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Setup {
    pub(crate) board: Board,
    pub(crate) clocks: Clocks,
}

/// Why a game cannot be played from a setup.
///
/// ```
/// use chessbyte::{Color, IllegalPosition, Setup};
///
/// let setup: Setup = "8/8/8/8/8/8/8/K7 w - -".parse()?;
/// assert_eq!(setup.position(), Err(IllegalPosition::NoKing(Color::Black)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum IllegalPosition {
    /// A side has no king.
    #[error("{0} has no king")]
    NoKing(Color),
    /// A side has more than one king.
    #[error("{0} has more than one king")]
    SeveralKings(Color),
    /// A pawn stands on the first or last rank.
    #[error("there is a pawn on {0}, on the first or last rank")]
    PawnOnEndRank(Square),
    /// A side has more than sixteen men or eight pawns.
    #[error("{0} has more than 16 men or more than 8 pawns")]
    TooManyMen(Color),
    /// The side that is not to move is in check.
    #[error("{0} is in check but it is not {0}'s move")]
    WrongSideInCheck(Color),
}

/// A castling or en passant field that the men on the board contradict.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum StaleField {
    Castling { king: Square, rook: Square },
    EnPassant(Square),
}

impl fmt::Display for StaleField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Castling { king, rook } => {
                write!(
                    f,
                    "dropped a castling right: it needs the king on {king} and a rook on {rook}"
                )
            }
            Self::EnPassant(square) => {
                write!(f, "dropped the en passant square {square}: no pawn has just passed it")
            }
        }
    }
}

impl Setup {
    /// These men with this side to move, no castling rights, and the clocks `0 1`. Of two men on one
    /// square, the later stays.
    ///
    /// ```
    /// use chessbyte::{Color, Setup, Wing};
    ///
    /// let men = [("e1".parse()?, "K".parse()?), ("h1".parse()?, "R".parse()?), ("e8".parse()?, "k".parse()?)];
    /// let setup = Setup::new(men, Color::Black).with_castling(Color::White, Wing::Short).with_clocks(3, 40);
    /// assert_eq!(setup.position()?.to_string(), "4k3/8/8/8/8/8/8/4K2R b K - 3 40");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new(men: impl IntoIterator<Item = (Square, Piece)>, turn: Color) -> Self {
        let mut board = Board::empty(turn);
        for (square, piece) in men {
            board.replace(Bitboard::of(square), piece, Bitboard::of(square));
        }
        Self { board, clocks: Clocks::default() }
    }

    /// Adds a right to castle.
    #[must_use]
    pub fn with_castling(mut self, color: Color, wing: Wing) -> Self {
        self.board.castling.grant(color, wing);
        self
    }

    /// Sets the square that a pawn has just passed with a double step.
    #[must_use]
    pub const fn with_en_passant(mut self, passed: Square) -> Self {
        self.board.en_passant = Bitboard::of(passed);
        self
    }

    /// Sets the plies since the last capture or pawn move, and the move number, which is at least 1.
    #[must_use]
    pub fn with_clocks(self, halfmove_clock: u16, move_number: u16) -> Self {
        Self { clocks: Clocks { halfmove: halfmove_clock, fullmove: move_number.max(1) }, ..self }
    }

    /// Every man and its square, a1 first.
    pub fn pieces(&self) -> impl Iterator<Item = (Square, Piece)> {
        self.board.pieces()
    }

    /// The position at the start of a game.
    pub(crate) fn start() -> Self {
        use Role::{Bishop, King, Knight, Pawn, Queen, Rook};
        let mut board = Board::empty(Color::White);
        board.castling = Castling::ALL;
        let back_rank = [Rook, Knight, Bishop, Queen, King, Bishop, Knight, Rook];
        for color in Color::BOTH {
            for (file, role) in (0..).zip(back_rank) {
                board.put(Piece::new(color, role), Square::at(file, 0).seen_by(color));
                board.put(Piece::new(color, Pawn), Square::at(file, 1).seen_by(color));
            }
        }
        Self { board, clocks: Clocks::default() }
    }

    pub(crate) fn without_stale_fields(self) -> Self {
        let mut board = self.board;
        for field in self.stale_fields() {
            match field {
                StaleField::Castling { rook, .. } => board.castling.revoke(Bitboard::of(rook)),
                StaleField::EnPassant(_) => board.en_passant = Bitboard::EMPTY,
            }
        }
        Self { board, ..self }
    }

    /// Whether the back ranks mirror each other, as they do at the start of Chess960.
    pub(crate) fn has_mirrored_back_ranks(&self) -> bool {
        Role::ALL.iter().all(|&role| {
            let home = |color| self.board.men(color, role).seen_by(color) & Bitboard::rank(0);
            home(Color::White) == home(Color::Black)
        })
    }

    /// Whether the castling rights are not all good in chess, but would all be in Chess960.
    pub(crate) fn has_chess960_castling(&self) -> bool {
        let is_good = |(color, wing): (Color, Wing)| {
            let corner = wing.rook_from(color);
            let rooks = self.board.men(color, Role::Rook);
            self.board.men(color, Role::King).any(|king| {
                king.rank() == corner.rank()
                    && rooks.meets(between(king, corner) | Bitboard::of(corner))
            })
        };
        self.stale_fields().any(|field| matches!(field, StaleField::Castling { .. }))
            && self.board.castling.each().all(is_good)
    }

    pub(crate) fn stale_fields(&self) -> impl Iterator<Item = StaleField> {
        let board = &self.board;
        let castling = board.castling.each().filter_map(|(color, wing)| {
            let king = Wing::king_from(color);
            let rook = wing.rook_from(color);
            let at_home =
                board.men(color, Role::King).has(king) && board.men(color, Role::Rook).has(rook);
            if at_home { None } else { Some(StaleField::Castling { king, rook }) }
        });
        let us = board.turn;
        let passed = board.en_passant;
        let plausible = passed.meets(Bitboard::rank(5).seen_by(us))
            && passed.forward(!us).meets(board.men(!us, Role::Pawn))
            && !(passed | passed.forward(us)).meets(board.occupied());
        let en_passant = if plausible { None } else { passed.first() };
        castling.chain(en_passant.map(StaleField::EnPassant))
    }

    /// Refuses men that could not stand so in a game.
    pub(super) fn check_men(&self) -> Result<(), IllegalPosition> {
        let board = &self.board;
        for color in Color::BOTH {
            match board.men(color, Role::King).len() {
                0 => return Err(IllegalPosition::NoKing(color)),
                1 => {}
                _ => return Err(IllegalPosition::SeveralKings(color)),
            }
            if board.side(color).len() > 16 || board.men(color, Role::Pawn).len() > 8 {
                return Err(IllegalPosition::TooManyMen(color));
            }
        }
        if let Some(square) = (board.role(Role::Pawn) & Bitboard::END_RANKS).first() {
            return Err(IllegalPosition::PawnOnEndRank(square));
        }
        if board.is_checked(!board.turn) {
            return Err(IllegalPosition::WrongSideInCheck(!board.turn));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{games, seeded};

    fn setup(fen: &str) -> Setup {
        fen.parse().unwrap()
    }

    #[test]
    fn impossible_positions_are_refused_with_the_reason() {
        for (fen, reason) in [
            ("8/8/8/8/8/8/8/K7 w - -", "Black has no king"),
            ("k7/8/8/8/8/8/8/KK6 w - -", "White has more than one king"),
            ("k6P/8/8/8/8/8/8/K7 w - -", "pawn on h8"),
            ("k6R/8/8/8/8/8/8/K7 w - -", "Black is in check"),
            ("8/8/8/8/8/8/k7/K7 w - -", "Black is in check"),
            ("k7/8/8/8/8/7P/PPPPPPPP/K7 w - -", "more than 8 pawns"),
        ] {
            let message = setup(fen).position().unwrap_err().to_string();
            assert!(message.contains(reason), "{fen}: {message}");
        }
    }

    #[test]
    fn stale_fields_are_dropped() {
        let stale = setup("4k2r/8/8/8/8/8/8/R2K4 w KQkq e6 3 9");
        assert_eq!(stale.stale_fields().count(), 4);
        assert_eq!(stale.position().unwrap().to_string(), "4k2r/8/8/8/8/8/8/R2K4 w k - 3 9");
    }

    #[test]
    fn no_pawn_has_just_left_or_passed_a_square_that_is_occupied() {
        let stale =
            |ranks| setup(&format!("4k3/{ranks}/3pP3/8/8/8/4K3 w - d6")).stale_fields().count();
        assert_eq!(["8/8", "3n4/8", "8/3n4"].map(stale), [0, 1, 1]);
    }

    #[test]
    fn only_the_back_ranks_need_mirror_each_other() {
        let mirrors = |fen| setup(fen).has_mirrored_back_ranks();
        assert!(mirrors("1rk5/p7/8/8/8/5N2/8/1RK5 w - -"));
        assert!(!mirrors("1rk5/8/8/8/8/8/8/R1K5 w - -"));
    }

    proptest! {
        #![proptest_config(seeded(50))]

        #[test]
        fn any_position_can_be_set_up_from_its_parts(game in games(30)) {
            for position in game.positions() {
                let replaced = position.pieces().map(|(square, _)| (square, Piece::new(Color::Black, Role::Queen)));
                let mut setup = Setup::new(replaced.chain(position.pieces()), position.turn())
                    .with_clocks(position.halfmove_clock(), position.move_number());
                for (color, wing) in position.board().castling.each() {
                    setup = setup.with_castling(color, wing);
                }
                if let Some(passed) = position.en_passant() {
                    setup = setup.with_en_passant(passed);
                }
                prop_assert_eq!(setup, position.setup());
            }
        }
    }
}
