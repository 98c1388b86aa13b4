//! Numbering the positions of one table.

use std::fmt;

use arrayvec::ArrayVec;

use super::MOST_MEN;
use crate::rules::{
    Bitboard, Board, Castling, Color, Move, Piece, Role, Square, Wing, possibilities,
};

type Men<T> = ArrayVec<T, { MOST_MEN as usize }>;

/// Which men stand still and where, and which are free.
///
/// Positions that differ only by a swap of colours or a reflection share a slice. With no man fixed,
/// reflections keep the first free man, a king, in the corner a1–d4. No position is its own
/// reflection, so moves and their reversals still match one to one.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Slice {
    fixed: Men<(Piece, Square)>,
    castling: Castling,
    free: Men<Piece>,
}

/// Where the free men stand, and whose move it is.
#[derive(Clone)]
pub struct Placing {
    turn: Color,
    squares: Men<Square>,
}

/// The men that may not move without leaving the slice.
#[inline(always)]
fn fixed_men(board: &Board) -> Bitboard {
    let king = |color| {
        if board.castling.any(color) { board.men(color, Role::King) } else { Bitboard::EMPTY }
    };
    board.role(Role::Pawn) | board.castling.rooks() | king(Color::White) | king(Color::Black)
}

impl Slice {
    /// A position's slice, and its index there.
    pub fn locate(board: &Board) -> (Self, usize) {
        let mut men: Men<_> = board.pieces().map(|(square, piece)| (piece, square)).collect();
        let strength = |color| {
            men.iter()
                .filter(|(piece, _)| piece.color == color)
                .map(|(piece, _)| 100 + piece.role as u32)
                .sum::<u32>()
        };
        let white = if strength(Color::Black) > strength(Color::White) {
            Color::Black
        } else {
            Color::White
        };
        let recolour = |color| if color == white { Color::White } else { Color::Black };

        let still = fixed_men(board);
        let mirrored = board.castling == Castling::NONE
            && still.seen_by(white).first().is_some_and(|pawn| pawn.file() > 3);
        men.iter_mut().for_each(|(piece, _)| piece.color = recolour(piece.color));
        men.sort_unstable_by_key(|&(piece, square)| {
            (std::cmp::Reverse(piece.role), piece.color, square)
        });

        let mut slice = Self { fixed: Men::new(), castling: Castling::NONE, free: Men::new() };
        let mut placing = Placing { turn: recolour(board.turn), squares: Men::new() };
        for (piece, square) in men {
            let moved = Square::new(square.seen_by(white).index() ^ if mirrored { 7 } else { 0 });
            if board.castling.rooks().has(square) {
                slice.castling.grant(piece.color, Wing::of(square));
            }
            if still.has(square) {
                slice.fixed.push((piece, moved));
            } else {
                slice.free.push(piece);
                placing.squares.push(moved);
            }
        }
        let index = slice.index(&placing);
        (slice, index)
    }

    pub fn len(&self) -> usize {
        (2 << (6 * self.free.len())) / if self.fixed.is_empty() { 4 } else { 1 }
    }

    #[inline(always)]
    fn index(&self, Placing { turn, squares }: &Placing) -> usize {
        let (mut index, mut reflection, mut rest) = (0, 0, &squares[..]);
        if self.fixed.is_empty() {
            let king = squares[0];
            reflection = 7 * usize::from(king.file() > 3) + 56 * usize::from(king.rank() > 3);
            let king = Square::new(king.index() ^ reflection);
            (index, rest) = (usize::from(4 * king.rank() + king.file()), &squares[1..]);
        }
        2 * rest.iter().fold(index, |index, square| 64 * index + (square.index() ^ reflection))
            + *turn as usize
    }

    #[inline(always)]
    pub fn placing(&self, index: usize) -> Placing {
        let digit = |man: usize| index >> (1 + 6 * (self.free.len() - 1 - man));
        let mut squares: Men<_> = (0..self.free.len()).map(|man| Square::new(digit(man))).collect();
        if self.fixed.is_empty() {
            squares[0] = Square::at(digit(0) as u8 % 4, digit(0) as u8 / 4);
        }
        Placing { turn: Color::BOTH[index % 2], squares }
    }

    /// The position, if it is legal.
    #[inline(always)]
    pub fn board(&self, placing: &Placing) -> Option<Board> {
        let mut board = Board::empty(placing.turn);
        board.castling = self.castling;
        for (piece, square) in self
            .fixed
            .iter()
            .copied()
            .chain(self.free.iter().copied().zip(placing.squares.iter().copied()))
        {
            board.put(piece, square);
        }
        let distinct = board.occupied().len() as usize == self.fixed.len() + self.free.len();
        (distinct && !board.is_checked(!board.turn)).then_some(board)
    }

    #[inline(always)]
    pub fn is_left_by(board: &Board, mv: Move) -> bool {
        board.occupied().has(mv.to()) || fixed_men(board).has(mv.from())
    }

    /// Visits the index of each placing, legal or not, from which a move leads to this one.
    #[inline(always)]
    pub fn for_each_predecessor(&self, placing: &Placing, mut visit: impl FnMut(usize)) {
        let occupied: Bitboard = self
            .fixed
            .iter()
            .map(|&(_, square)| square)
            .chain(placing.squares.iter().copied())
            .collect();
        let mut earlier = Placing { turn: !placing.turn, ..placing.clone() };
        for (man, piece) in
            self.free.iter().enumerate().filter(|(_, piece)| piece.color != placing.turn)
        {
            for from in possibilities::of(piece.role, placing.squares[man], occupied) - occupied {
                earlier.squares[man] = from;
                visit(self.index(&earlier));
            }
            earlier.squares[man] = placing.squares[man];
        }
    }
}

impl fmt::Display for Slice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.free.iter().try_for_each(|piece| write!(f, "{}", piece.letter()))?;
        self.fixed.iter().try_for_each(|(piece, square)| write!(f, " {}{square}", piece.letter()))
    }
}
