//! Numbering the positions of one table.
//!
//! The pawns, and any king and rook that may castle, stand still. Of the free men the last is the
//! *rover*. A placing of the others is a *row*, and one word holds a fact for each of its squares.
//! Rows come in [sheets](super::sheet).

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

/// The first so many free men: all of them for a row, and all but the runner for a sheet.
pub struct Placing {
    /// Among the placings of so many men.
    pub number: usize,
    men: usize,
    squares: [Square; MOST_MEN as usize - 1],
    pub occupied: Bitboard,
}

/// A move of one of a placing's men, which may be made or taken back.
#[derive(Clone, Copy)]
pub struct Step {
    /// Of the placing that it leads to.
    pub number: usize,
    pub to: Square,
    /// Turns the squares here into those there.
    pub symmetry: Symmetry,
    /// The squares on which another man would be in the way.
    pub barred: Bitboard,
}

/// A king has 8 steps, each with a twin at most, and each of two other men up to 27.
pub type Steps = ArrayVec<Step, 70>;

/// The places of the positions that differ only in one man's square.
pub struct Places {
    first: usize,
    shift: usize,
    view: View,
    symmetry: Symmetry,
}

impl Places {
    #[inline]
    pub fn with_man_on(&self, square: Square) -> usize {
        self.first + (self.symmetry.square(self.view.square(square)).index() << self.shift)
    }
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

    #[inline]
    pub const fn fixed(&self) -> Bitboard {
        self.fixed.occupied()
    }

    /// The last free man, unless it is a king that is numbered with the other.
    #[inline]
    pub fn runner(&self) -> Option<Piece> {
        self.free.last().copied().filter(|_| self.pairs.is_none() || self.free.len() > 2)
    }

    #[inline]
    pub fn rows_a_sheet(&self) -> usize {
        if self.runner().is_some() { 64 } else { 1 }
    }

    pub fn sheets(&self) -> usize {
        self.rows() / self.rows_a_sheet()
    }

    /// The place of a legal position, whose stock becomes this slice's in the view.
    #[inline(always)]
    pub fn place(&self, board: &Board, view: View) -> usize {
        self.locate(board, view, None).0
    }

    /// The same for each square of one more man, who is no king and is not on the board.
    #[inline(always)]
    pub fn places(&self, others: &Board, view: View, man: Piece) -> Places {
        let seen = Piece::new(view.color(man.color), man.role);
        let digit = match self.rover == Some(seen) {
            true => self.free.len(),
            false => self.free.iter().position(|&piece| piece == seen).unwrap_or_default(),
        };
        let ((place, symmetry), shift) =
            (self.locate(others, view, Some(digit)), 6 * (self.free.len() - digit));
        Places { first: place & !(63 << shift), shift, view, symmetry }
    }

    /// The man of the `absent` digit is put anywhere.
    #[inline(always)]
    fn locate(&self, board: &Board, view: View, absent: Option<usize>) -> (usize, Symmetry) {
        let mut left = board.occupied() - board.castling.rooks();
        let mut take = |digit, piece: Piece| {
            if absent == Some(digit) {
                return Square::new(0);
            }
            let square = (board.men(view.color(piece.color), piece.role) & left).lowest();
            left ^= Bitboard::of(square);
            view.square(square)
        };
        let mut squares = [Square::new(0); MOST_MEN as usize - 1];
        for (digit, &piece) in self.free.iter().enumerate() {
            squares[digit] = take(digit, piece);
        }
        let rover = self.rover.map_or(Square::new(0), |rover| take(self.free.len(), rover));
        let squares = &squares[..self.free.len()];
        let (row, symmetry) = match self.pairs.and_then(|it| it.find([squares[0], squares[1]])) {
            Some(KingPair { number, symmetry, .. }) => {
                (append(number.into(), &squares[2..], symmetry), symmetry)
            }
            None => (append(0, squares, Symmetry::NONE), Symmetry::NONE),
        };
        let side = view.color(board.turn) as usize;
        ((side * self.rows() + row) * 64 + symmetry.square(rover).index(), symmetry)
    }

    #[inline(always)]
    pub fn row(&self, number: usize) -> Placing {
        self.placing(number, self.free.len())
    }

    #[inline(always)]
    pub fn sheet(&self, number: usize) -> Placing {
        self.placing(number, self.free.len() - usize::from(self.runner().is_some()))
    }

    #[inline(always)]
    fn placing(&self, number: usize, men: usize) -> Placing {
        let (mut squares, mut occupied) = ([Square::new(0); _], self.fixed());
        for (man, square) in squares.iter_mut().enumerate().take(men) {
            *square = match self.pairs {
                Some(pairs) if man < 2 => pairs.kept[number >> shift(1, men)][man],
                _ => Square::new(number >> shift(man, men)),
            };
            occupied |= Bitboard::of(*square);
        }
        Placing { number, men, squares, occupied }
    }

    /// All the men but the rover, unless two share a square.
    #[inline(always)]
    pub fn board(&self, row: &Placing, turn: Color) -> Option<Board> {
        let mut board = self.fixed;
        board.turn = turn;
        for (&piece, square) in self.free.iter().zip(row.squares) {
            board.put(piece, square);
        }
        ((row.occupied - self.fixed()).len() as usize == self.free.len()).then_some(board)
    }

    /// The steps of one side's men to empty squares, legal or not.
    #[inline(always)]
    pub fn steps(&self, placing: &Placing, us: Color) -> Steps {
        let (&Placing { number, men, squares, occupied }, mut steps) = (placing, Steps::new());
        for (man, piece) in self.free[..men].iter().enumerate().filter(|it| it.1.color == us) {
            let from = squares[man];
            for to in possibilities::of(piece.role, from, occupied) - occupied {
                let Some(pairs) = self.pairs.filter(|_| man < 2) else {
                    let number = number ^ (from.index() ^ to.index()) << shift(man, men);
                    let (symmetry, barred) = (Symmetry::NONE, between(from, to));
                    steps.push(Step { number, to, symmetry, barred });
                    continue;
                };
                let kings = if man == 0 { [to, squares[1]] } else { [squares[0], to] };
                let Some(pair) = pairs.find(kings) else { continue };
                for &symmetry in
                    &[pair.symmetry, pair.symmetry.reflected()][..1 + usize::from(pair.has_twin)]
                {
                    let number = append(pair.number.into(), &squares[2..men], symmetry);
                    steps.push(Step { number, to, symmetry, barred: Bitboard::EMPTY });
                }
            }
        }
        steps
    }

    /// The squares one move of the rover away from any of these, if it is one of `us`.
    #[inline(always)]
    pub fn roved(&self, us: Color, squares: Bitboard, occupied: Bitboard) -> Bitboard {
        let rover = self.rover.filter(|rover| rover.color == us);
        rover.map_or(Bitboard::EMPTY, |rover| possibilities::of_all(rover.role, squares, occupied))
    }
}

/// Appends a digit for each square.
#[inline(always)]
fn append(number: usize, squares: &[Square], symmetry: Symmetry) -> usize {
    squares.iter().fold(number, |number, &square| 64 * number + symmetry.square(square).index())
}

/// Where a man's digit is in the number of a placing of so many.
#[inline]
const fn shift(man: usize, men: usize) -> usize {
    6 * (men - 1 - man)
}
