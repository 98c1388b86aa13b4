//! Numbering the positions of one table.
//!
//! The pawns, and any king and rook that may castle, stand still. Of the free men the last is the
//! *rover*. A placing of the others is a *row*, and one word holds a fact for each of its squares.

use std::ops::ControlFlow::{self, Continue};

use arrayvec::ArrayVec;

use super::MOST_MEN;
use super::stock::{PIECES, Stock, View};
use super::symmetry::{KingPair, KingPairs, Symmetry};
use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Board, Color, Piece, Role, Square, Wing};

type Men<T> = ArrayVec<T, { MOST_MEN as usize - 1 }>;

pub struct Slice {
    /// The men that stand still, and the rights.
    fixed: Board,
    /// The other men but for the rover, kings first.
    free: Men<Piece>,
    /// None if every man stands still. Only the first square of a row is then used.
    pub rover: Option<Piece>,
    /// With no man fixed, the kings are numbered together.
    pairs: Option<&'static KingPairs>,
}

pub struct Row {
    pub number: usize,
    squares: [Square; MOST_MEN as usize - 1],
    pub occupied: Bitboard,
}

/// A move of a man other than the rover, which may be made or taken back.
pub struct Step {
    pub row: usize,
    /// Turns the rover's squares here into those there.
    pub symmetry: Symmetry,
    /// The squares on which the rover would be in the way.
    pub barred: Bitboard,
}

impl Slice {
    pub fn new(stock: &Stock) -> Self {
        let (mut fixed, mut free) = (Board::empty(Color::White), Vec::new());
        fixed.castling = stock.castling;
        for color in Color::BOTH {
            let piece = |role| Piece::new(color, role);
            stock.pawns[color as usize].for_each(|square| fixed.put(piece(Role::Pawn), square));
            stock.corners(color).for_each(|square| fixed.put(piece(Role::Rook), square));
            match stock.castling.any(color) {
                true => fixed.put(piece(Role::King), Wing::king_from(color)),
                false => free.push(piece(Role::King)),
            }
            for (place, role) in PIECES.into_iter().enumerate() {
                free.extend((0..stock.free_pieces(color, place)).map(|_| piece(role)));
            }
        }
        // The man with the most moves is the rover, since its moves cost the least.
        free.sort_by_key(|piece| (piece.role != Role::King, piece.role, piece.color));
        let (rover, pairs) = (free.pop(), fixed.occupied().is_empty().then(KingPairs::all));
        Self { fixed, free: free.into_iter().collect(), rover, pairs }
    }

    /// For one side to move.
    pub fn rows(&self) -> usize {
        self.pairs.map_or(1 << (6 * self.free.len()), |pairs| {
            pairs.kept.len() << (6 * (self.free.len() - 2))
        })
    }

    /// The places for positions, legal or not: by side to move, by row, and by the rover's square.
    pub fn len(&self) -> usize {
        2 * self.rows() * 64
    }

    #[inline(always)]
    pub const fn fixed(&self) -> Bitboard {
        self.fixed.occupied()
    }

    /// The place of a legal position, whose stock becomes this slice's in the view.
    #[inline(always)]
    pub fn place(&self, board: &Board, view: View) -> usize {
        let mut left = board.occupied() - board.castling.rooks();
        let mut take = |piece: Piece| {
            let square = (board.men(view.color(piece.color), piece.role) & left).lowest();
            left ^= Bitboard::of(square);
            view.square(square)
        };
        let mut squares = [Square::new(0); MOST_MEN as usize - 1];
        for (square, &piece) in squares.iter_mut().zip(&self.free) {
            *square = take(piece);
        }
        let rover = self.rover.map_or(Square::new(0), take);
        let (row, rover) = match self.pairs.and_then(|pairs| pairs.find([squares[0], squares[1]])) {
            Some(KingPair { number, symmetry, .. }) => {
                (self.number(number.into(), &squares, 2, symmetry), symmetry.square(rover))
            }
            None => (self.number(0, &squares, 0, Symmetry::NONE), rover),
        };
        (view.color(board.turn) as usize * self.rows() + row) * 64 + rover.index()
    }

    /// Appends a digit for each free man from the `first`.
    #[inline(always)]
    fn number(
        &self,
        mut number: usize,
        squares: &[Square],
        first: usize,
        symmetry: Symmetry,
    ) -> usize {
        for &square in &squares[first..self.free.len()] {
            number = 64 * number + symmetry.square(square).index();
        }
        number
    }

    #[inline(always)]
    pub fn row(&self, number: usize) -> Row {
        let mut row = Row { number, squares: [Square::new(0); _], occupied: self.fixed() };
        for man in 0..self.free.len() {
            row.squares[man] = match self.pairs {
                Some(pairs) if man < 2 => pairs.kept[number >> self.shift(1)][man],
                _ => Square::new(number >> self.shift(man)),
            };
            row.occupied |= Bitboard::of(row.squares[man]);
        }
        row
    }

    /// Where a man's digit is in the number of a row.
    #[inline(always)]
    const fn shift(&self, man: usize) -> usize {
        6 * (self.free.len() - 1 - man)
    }

    /// All the men but the rover, unless two share a square.
    #[inline(always)]
    pub fn board(&self, row: &Row, turn: Color) -> Option<Board> {
        let mut board = self.fixed;
        board.turn = turn;
        for (&piece, square) in self.free.iter().zip(row.squares) {
            board.put(piece, square);
        }
        ((row.occupied - self.fixed()).len() as usize == self.free.len()).then_some(board)
    }

    /// Visits the steps of one side's men to empty squares, legal or not.
    #[inline(always)]
    pub fn for_each_step(
        &self,
        row: &Row,
        us: Color,
        mut visit: impl FnMut(Step) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        for (man, piece) in self.free.iter().enumerate() {
            if piece.color != us {
                continue;
            }
            let from = row.squares[man];
            for to in possibilities::of(piece.role, from, row.occupied) - row.occupied {
                let Some(pairs) = self.pairs.filter(|_| man < 2) else {
                    let row = row.number ^ (from.index() ^ to.index()) << self.shift(man);
                    visit(Step { row, symmetry: Symmetry::NONE, barred: between(from, to) })?;
                    continue;
                };
                let kings = if man == 0 { [to, row.squares[1]] } else { [row.squares[0], to] };
                let Some(pair) = pairs.find(kings) else { continue };
                for &symmetry in
                    &[pair.symmetry, pair.symmetry.reflected()][..1 + usize::from(pair.has_twin)]
                {
                    let row = self.number(pair.number.into(), &row.squares, 2, symmetry);
                    visit(Step { row, symmetry, barred: Bitboard::EMPTY })?;
                }
            }
        }
        Continue(())
    }

    /// The squares one move of the rover away from any of these, if it is one of `us`.
    #[inline(always)]
    pub fn roved(&self, row: &Row, us: Color, squares: Bitboard) -> Bitboard {
        match self.rover {
            Some(rover) if rover.color == us => {
                possibilities::of_all(rover.role, squares, row.occupied)
            }
            _ => Bitboard::EMPTY,
        }
    }
}
