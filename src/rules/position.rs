//! A legal position, with its chessbyte kept up to date.

use super::{
    Board, Chessbyte, Clocks, Color, IllegalPosition, Move, MoveKind, Piece, Role, Setup, Square,
    Wing,
};

/// A position from which a game can be played.
///
/// It parses from a FEN of four to six fields, a chessbyte or `startpos`, and prints as a FEN.
/// Equality and hashing take in the clocks and who has castled. For a key without them, take the
/// [`chessbyte`](Self::chessbyte).
///
/// ```
/// use chessbyte::Position;
///
/// let start = Position::start();
/// let next = start.play(start.parse_move("e4")?)?;
/// assert_eq!(next.to_string(), "rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq e3 0 1");
/// assert_eq!(next.legal_moves().count(), 20);
/// assert_eq!(next.en_passant(), chessbyte::Square::from_name("e3"));
/// assert_eq!((next.halfmove_clock(), next.move_number()), (0, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Position {
    board: Board,
    chessbyte: Chessbyte,
    clocks: Clocks,
    /// Whether each colour has castled. The evaluation needs it, and no FEN or chessbyte records it.
    castled: [bool; 2],
    in_check: bool,
}

/// A move that is not legal in the position it was played in.
///
/// ```
/// let start = chessbyte::Position::start();
/// let mv = start.parse_move("e4")?;
/// let again = start.play(mv)?.play(mv).unwrap_err();
/// assert_eq!(again.to_string(), "e2e4 is not legal in this position");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0} is not legal in this position")]
pub struct IllegalMove(Move);

impl Position {
    /// The position at the start of a game.
    pub fn start() -> Self {
        let Setup { board, clocks } = Setup::start();
        Self::new(board, clocks)
    }

    /// Wraps a board that is known to be legal.
    pub(crate) fn new(board: Board, clocks: Clocks) -> Self {
        let chessbyte = Chessbyte::of(&board);
        let in_check = board.in_check();
        Self { board, chessbyte, clocks, castled: [false; 2], in_check }
    }

    /// The side to move.
    pub const fn turn(&self) -> Color {
        self.board.turn
    }

    /// Whether the side to move is in check.
    pub const fn in_check(&self) -> bool {
        self.in_check
    }

    /// The squares of the men that give check.
    ///
    /// ```
    /// let position: chessbyte::Position = "startpos moves f3 e5 g4 Qh4".parse()?;
    /// assert_eq!(position.checkers().collect::<Vec<_>>(), ["h4".parse()?]);
    /// assert!(position.is_mate() && !position.is_stalemate());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn checkers(&self) -> impl Iterator<Item = Square> + use<> {
        self.board.attackers(!self.turn(), self.board.king(self.turn()), self.board.occupied())
    }

    /// Whether the side to move is mated.
    pub fn is_mate(&self) -> bool {
        self.in_check && !self.has_move()
    }

    /// Whether the side to move has no move and is not in check.
    pub fn is_stalemate(&self) -> bool {
        !self.in_check && !self.has_move()
    }

    /// Whether one of this position's moves takes a man, en passant or otherwise.
    ///
    /// ```
    /// let position: chessbyte::Position = "startpos moves e4 a6 e5 d5".parse()?;
    /// let mv = position.parse_move("exd6")?;
    /// assert!(position.is_capture(mv) && mv.is_en_passant() && mv.castling().is_none());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn is_capture(&self, mv: Move) -> bool {
        self.board.is_capture(mv)
    }

    /// Every man and its square, a1 first.
    pub fn pieces(&self) -> impl Iterator<Item = (Square, Piece)> {
        self.board.pieces()
    }

    /// The man on a square.
    pub fn piece_at(&self, square: Square) -> Option<Piece> {
        self.board.piece_at(square)
    }

    /// Whether a side still has the right to castle on a wing. It need not be able to now.
    pub const fn may_castle(&self, color: Color, wing: Wing) -> bool {
        self.board.castling.allows(color, wing)
    }

    /// The square that a pawn has just passed with a double step, whether or not it can be taken.
    pub const fn en_passant(&self) -> Option<Square> {
        self.board.en_passant.first()
    }

    /// The plies since the last capture or pawn move.
    pub const fn halfmove_clock(&self) -> u16 {
        self.clocks.halfmove
    }

    /// The number of the move, from 1. It goes up after Black has moved.
    pub const fn move_number(&self) -> u16 {
        self.clocks.fullmove
    }

    /// The canonical chessbyte, which carries the first four fields of the FEN.
    pub const fn chessbyte(&self) -> Chessbyte {
        self.chessbyte
    }

    /// All that the FEN says.
    pub const fn setup(&self) -> Setup {
        Setup { board: self.board, clocks: self.clocks }
    }

    /// The legal moves, in no promised order.
    pub fn legal_moves(&self) -> impl ExactSizeIterator<Item = Move> + use<> {
        self.board.moves().into_iter()
    }

    /// The position after a move.
    ///
    /// # Errors
    /// If the move is not legal here.
    pub fn play(&self, mv: Move) -> Result<Self, IllegalMove> {
        if self.board.moves().contains(&mv) { Ok(self.after(mv)) } else { Err(IllegalMove(mv)) }
    }

    pub(crate) const fn board(&self) -> &Board {
        &self.board
    }

    pub(crate) const fn clocks(&self) -> Clocks {
        self.clocks
    }

    pub(crate) const fn has_castled(&self, color: Color) -> bool {
        self.castled[color as usize]
    }

    /// Whether each colour has castled.
    pub(crate) const fn castled(&self) -> [bool; 2] {
        self.castled
    }

    #[inline(always)]
    pub(crate) fn has_move(&self) -> bool {
        self.board.has_move(self.in_check)
    }

    /// The key for transpositions and repetitions: the chessbyte, less an en passant mark that no
    /// pawn can use.
    #[inline(always)]
    pub(crate) fn key(&self) -> Chessbyte {
        self.chessbyte.key(&self.board)
    }

    /// The position after a move that is known to be legal.
    #[inline(always)]
    pub(crate) fn after(&self, mv: Move) -> Self {
        let us = self.turn();
        let is_irreversible = (mv.role() == Role::Pawn) | self.board.occupied().has(mv.to());
        let Clocks { halfmove, fullmove } = self.clocks;
        let mut next = Self { board: self.board.after(mv), ..*self };
        next.chessbyte = self.chessbyte.after(&self.board, mv, &next.board);
        next.in_check = next.board.in_check();
        next.clocks.halfmove = if is_irreversible { 0 } else { halfmove.saturating_add(1) };
        next.clocks.fullmove = fullmove.saturating_add(u16::from(us == Color::Black));
        if mv.kind() == MoveKind::Castling {
            next.castled[us as usize] = true;
        }
        next
    }

    /// The same men with the other side to move, for a mover that is not in check.
    ///
    /// No game passes through both positions, so the count of reversible plies starts again.
    #[inline(always)]
    pub(crate) fn after_pass(&self) -> Self {
        let mut next = Self { board: self.board.after_pass(), ..*self };
        next.chessbyte = self.chessbyte.after_pass(&self.board, &next.board);
        next.clocks.halfmove = 0;
        next
    }
}

impl Setup {
    /// The playable position. Castling and en passant fields that cannot be true are dropped.
    ///
    /// # Errors
    /// If the men could not stand so in a game.
    pub fn position(&self) -> Result<Position, IllegalPosition> {
        self.check_men()?;
        Ok(Position::new(self.without_stale_fields().board, self.clocks))
    }
}

impl Default for Position {
    fn default() -> Self {
        Self::start()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{game, games, position, seeded};

    #[test]
    fn the_key_drops_an_en_passant_mark_that_cannot_be_used() {
        let unusable = *game("startpos", "e4").position();
        let plain = position("rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq -");
        assert_ne!(unusable.chessbyte(), plain.chessbyte());
        assert_eq!(unusable.key(), plain.key());

        let pinned = position("8/8/8/K2pP2r/8/8/8/7k w - d6");
        assert_eq!(pinned.key(), position("8/8/8/K2pP2r/8/8/8/7k w - -").key());

        let usable = position("8/8/8/K2pP3/8/8/8/7k w - d6");
        assert_eq!(usable.key(), usable.chessbyte());
    }

    #[test]
    fn a_move_keeps_the_clocks_and_the_rights() {
        let game = game("startpos", "Nf3 e5 Rg1 Nc6 Nxe5 Ke7");
        let clocks: Vec<_> = game
            .positions()
            .iter()
            .map(|position| (position.halfmove_clock(), position.move_number()))
            .collect();
        assert_eq!(clocks, [(0, 1), (1, 1), (0, 2), (1, 2), (2, 3), (0, 3), (1, 4)]);
        assert_eq!(
            Wing::BOTH.map(|wing| game.position().may_castle(Color::White, wing)),
            [false, true]
        );
    }

    #[test]
    fn a_pass_changes_the_side_to_move_and_ends_what_lasts_one_ply() {
        let passed = position("r3k3/8/8/3pP3/8/8/8/4K3 w q d6 7 9").after_pass();
        assert_eq!(passed, position("r3k3/8/8/3pP3/8/8/8/4K3 b q - 0 9"));
    }

    #[test]
    fn a_move_from_another_position_is_refused() {
        let start = Position::start();
        let mv = start.parse_move("e4").unwrap();
        assert!(start.play(mv).unwrap().play(mv).is_err());
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn checkers_and_the_end_agree_with_cozy_chess(game in games(100)) {
            for position in game.positions() {
                let theirs: cozy_chess::Board = position.to_string().parse().unwrap();
                let checkers = theirs.checkers().iter().map(|square| square as usize);
                prop_assert!(position.checkers().map(Square::index).eq(checkers), "{}", position);
                let is_over = !theirs.generate_moves(|_| true);
                let in_check = !theirs.checkers().is_empty();
                prop_assert_eq!(position.is_mate(), is_over && in_check);
                prop_assert_eq!(position.is_stalemate(), is_over && !in_check);
            }
        }

        #[test]
        fn a_move_is_what_it_does_to_the_men(game in games(30)) {
            for position in game.positions() {
                for mv in position.legal_moves() {
                    let takes = position.after(mv).pieces().count() < position.pieces().count();
                    prop_assert_eq!(position.is_capture(mv), takes);
                    prop_assert_eq!(mv.is_en_passant(), takes && position.piece_at(mv.to()).is_none());
                    let wing = match (mv.role(), mv.from().file(), mv.to().file()) {
                        (Role::King, 4, 6) => Some(Wing::Short),
                        (Role::King, 4, 2) => Some(Wing::Long),
                        _ => None,
                    };
                    prop_assert_eq!(mv.castling(), wing);
                }
            }
        }

        #[test]
        fn the_incremental_chessbyte_equals_a_fresh_one(game in games(100)) {
            for position in game.positions() {
                let mut children: Vec<_> = position.legal_moves().map(|mv| position.after(mv)).collect();
                if !position.in_check() {
                    children.push(position.after_pass());
                }
                for next in children {
                    prop_assert_eq!(next.chessbyte(), Chessbyte::of(next.board()), "{}", next);
                    prop_assert_eq!(&next.chessbyte().board(), next.board());
                }
            }
        }
    }
}
