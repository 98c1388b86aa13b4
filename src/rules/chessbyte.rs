//! The chessbyte as a key: 256 bits that are the position.
//!
//! Reading one back, and writing it as text, is the job of `encoding`.

use super::{Bitboard, Board, Castling, Color, Move, MoveKind, Piece, Role, Square, Wing};
use crate::support::slots::Key;

/// One hexadecimal digit of a chessbyte: what a square holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Chessbit(u8);

impl Chessbit {
    pub const EMPTY: Self = Self(0);
    /// Castling, en passant or Black to move, according to the square it stands on.
    pub const MARK: Self = Self(0xD);
    /// What the paper's non-canonical example writes for every mark.
    pub const OTHER_MARK: Self = Self(0xE);

    pub const fn new(number: u8) -> Self {
        Self(number & 15)
    }

    pub const fn number(self) -> u8 {
        self.0 & 15
    }

    /// 1 to 6 for White's king, queen, rook, bishop, knight and pawn; 7 to 12 for Black's.
    pub const fn of(piece: Piece) -> Self {
        Self(6 - piece.role as u8 + 6 * piece.color as u8)
    }

    pub const fn piece(self) -> Option<Piece> {
        match self.0 {
            1..=6 => Some(Piece::new(Color::White, Role::ALL[6 - self.0 as usize])),
            7..=12 => Some(Piece::new(Color::Black, Role::ALL[12 - self.0 as usize])),
            _ => None,
        }
    }

    /// Each of the digit's bits, high first, spread over a whole word.
    #[inline(always)]
    fn spread(self) -> &'static [u64; 4] {
        const SPREAD: &[[u64; 4]; 16] = &{
            let mut table = [[0; 4]; 16];
            let mut entry = 0;
            while entry < 64 {
                let digit = entry / 4;
                let plane = entry % 4;
                table[digit][plane] = (digit as u64 >> (3 - plane) & 1).wrapping_neg();
                entry += 1;
            }
            table
        };
        &SPREAD[self.number() as usize]
    }
}

/// Khelemendik's exact 256-bit record of a position: one hexadecimal digit a square.
///
/// It prints as 64 digits, and parses from those or from the paper's short notation. Any 256 bits
/// make a `Chessbyte`; [`decode`](Self::decode) says whether they describe a position.
///
/// ```
/// use chessbyte::{Chessbyte, Position};
///
/// let start: Chessbyte = "D542145D6^8 0^32 C^8 DBA87ABD".parse()?;
/// assert_eq!(start, Position::start().chessbyte());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Chessbyte {
    /// One bitboard for each bit of the digit, high first: the function's cofactors on x7 and x8.
    planes: [u64; 4],
}

impl Chessbyte {
    /// The corners and ranks 3 and 6, where a mark means castling or en passant.
    pub(crate) const SPECIALISED: Bitboard =
        Bitboard(Bitboard::CORNERS.0 | Bitboard::rank(2).0 | Bitboard::rank(5).0);

    pub(crate) const fn from_planes(planes: [u64; 4]) -> Self {
        Self { planes }
    }

    pub(crate) const fn planes(&self) -> [u64; 4] {
        self.planes
    }

    /// Computes the canonical chessbyte from nothing.
    pub(crate) fn of(board: &Board) -> Self {
        let mut chessbyte = Self::default();
        for color in Color::BOTH {
            for role in Role::ALL {
                chessbyte.write(board.men(color, role), Chessbit::of(Piece::new(color, role)));
            }
        }
        chessbyte.write(board.castling.rooks() | Self::one_ply_marks(board), Chessbit::MARK);
        chessbyte
    }

    /// The reverse of [`Self::of`], for a chessbyte that came from there.
    #[inline(always)]
    pub(crate) fn board(&self) -> Board {
        let marks = self.squares_with(Chessbit::MARK);
        let turn = if (marks - Self::SPECIALISED).is_empty() { Color::White } else { Color::Black };
        let mut board = Board::empty(turn);
        for color in Color::BOTH {
            for role in Role::ALL {
                let piece = Piece::new(color, role);
                board.put_all(piece, self.squares_with(Chessbit::of(piece)));
            }
            let corners = marks & Bitboard::CORNERS & Bitboard::rank(0).seen_by(color);
            board.put_all(Piece::new(color, Role::Rook), corners);
        }
        board.castling = Castling::of(marks);
        board.en_passant = (marks & Self::SPECIALISED) - Bitboard::CORNERS;
        board
    }

    /// This chessbyte of `board`, less an en passant mark that no pawn can use.
    #[inline(always)]
    pub(crate) fn key(mut self, board: &Board) -> Self {
        if board.en_passant_capturers(board.turn).is_empty() {
            self.write(board.en_passant, Chessbit::EMPTY);
        }
        self
    }

    /// The chessbyte of `next`, from that of `board` and the move between them.
    #[inline(always)]
    pub(crate) fn after(mut self, board: &Board, mv: Move, next: &Board) -> Self {
        let us = board.turn;
        let digit = |color, role| Chessbit::of(Piece::new(color, role));
        let vacated = board.occupied() - next.occupied();
        self.write(vacated | Self::one_ply_marks(board), Chessbit::EMPTY);
        self.write(Bitboard::of(mv.to()), digit(us, mv.arriving()));
        if next.castling != board.castling {
            let unmarked =
                (board.castling.rooks() - next.castling.rooks()) & next.men(us, Role::Rook);
            self.write(unmarked, digit(us, Role::Rook));
            if mv.kind() == MoveKind::Castling {
                self.write(Bitboard::of(Wing::of(mv.to()).rook_to(us)), digit(us, Role::Rook));
            }
        }
        self.write(Self::one_ply_marks(next), Chessbit::MARK);
        self
    }

    /// The chessbyte of `next`, which has the same men as `board`.
    #[inline(always)]
    pub(crate) fn after_pass(mut self, board: &Board, next: &Board) -> Self {
        self.write(Self::one_ply_marks(board), Chessbit::EMPTY);
        self.write(Self::one_ply_marks(next), Chessbit::MARK);
        self
    }

    /// The first empty square that is not specialised, which carries the side to move.
    #[inline]
    pub(crate) fn minimal_square(occupied: Bitboard) -> Bitboard {
        (!(occupied | Self::SPECIALISED)).only_first()
    }

    /// The marks that last one ply: en passant, and Black to move.
    #[inline]
    fn one_ply_marks(board: &Board) -> Bitboard {
        let if_black = Bitboard::all_if(board.turn == Color::Black);
        board.en_passant | (Self::minimal_square(board.occupied()) & if_black)
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, squares: Bitboard, digit: Chessbit) {
        for (plane, bit) in self.planes.iter_mut().zip(digit.spread()) {
            *plane = (*plane & !squares.0) | (squares.0 & bit);
        }
    }

    pub(crate) fn digit(&self, square: Square) -> Chessbit {
        let bits = self.planes.map(|plane| (plane >> square.index() & 1) as u8);
        Chessbit::new(bits[0] << 3 | bits[1] << 2 | bits[2] << 1 | bits[3])
    }

    /// The number of bits that are set.
    pub(crate) fn weight(&self) -> u32 {
        self.planes.iter().map(|plane| plane.count_ones()).sum()
    }

    /// The squares that hold this digit.
    #[inline]
    pub(crate) fn squares_with(&self, digit: Chessbit) -> Bitboard {
        let planes = self.planes.iter().zip(digit.spread());
        Bitboard(planes.fold(!0, |same, (plane, bit)| same & !(plane ^ bit)))
    }

    /// The squares on which two chessbytes differ.
    #[inline]
    pub(crate) fn difference(&self, other: &Self) -> Bitboard {
        let differing = |plane: usize| self.planes[plane] ^ other.planes[plane];
        Bitboard(differing(0) | differing(1) | differing(2) | differing(3))
    }
}

impl Key for Chessbyte {
    #[inline]
    fn words(&self) -> [u64; 4] {
        self.planes
    }

    #[inline(always)]
    fn stir(&self) -> u64 {
        const fn folded_multiply(left: u64, right: u64) -> u64 {
            let product = left as u128 * right as u128;
            (product >> 64) as u64 ^ product as u64
        }
        // The constants are the first digits of π. The trace formats depend on the result.
        let [a, b, c, d] = self.planes;
        let high = folded_multiply(a ^ 0x243F_6A88_85A3_08D3, b ^ 0x1319_8A2E_0370_7344);
        let low = folded_multiply(c ^ 0xA409_3822_299F_31D0, d ^ 0x082E_FA98_EC4E_6C89);
        folded_multiply(high ^ low, 0x4528_21E6_38D0_1377)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    use crate::rules::testing::{game, position};

    #[test]
    fn the_weight_and_the_difference_are_those_of_the_digits() {
        // The paper lists eight ones for Réti's study.
        assert_eq!(position("7K/8/k1P5/7p/8/8/8/8 w - -").chessbyte().weight(), 8);
        let game = game("startpos", "Nf3 Nf6");
        let [start, end] = [0, 2].map(|ply| game.positions()[ply].chessbyte());
        let changed: Vec<_> = start.difference(&end).map(|square| square.to_string()).collect();
        assert_eq!(changed, ["g1", "f3", "f6", "g8"]);
    }

    /// Stored traces depend on the hash.
    #[test]
    fn the_hash_follows_its_formula() {
        // Worked out in Python's integers, for the planes 1, 2, 3 and 4.
        assert_eq!(Chessbyte::from_planes([1, 2, 3, 4]).stir(), 0x4665_D548_C52B_29FF);
    }

    #[test]
    fn near_positions_are_spread_over_a_table() {
        let mut positions = vec![position("startpos")];
        for _ in 0..3 {
            let mut children = Vec::new();
            for position in &positions {
                children.extend(position.legal_moves().map(|mv| position.after(mv)));
            }
            positions = children;
        }
        let keys: HashSet<_> = positions.iter().map(|position| position.key()).collect();
        let words: HashSet<_> = keys.iter().map(Key::words).collect();
        let places: HashSet<_> = keys.iter().map(|key| key.stir() >> 52).collect();
        // OEIS A083276 has 5,362 positions, which by chance would fill 73% of 4,096 places.
        assert_eq!(words.len(), 5_362);
        assert!(places.len() > 2_850, "{}", places.len());
    }
}
