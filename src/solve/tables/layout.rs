//! The index of each position in its table.
//!
//! The pawns, and any king and rook that may castle, are fixed. Each free man's square is a digit
//! of the index, in base 64, and a set of positions has a bit for each index:
//!
//! - The last free man is the *bit man*, whose square picks a bit in a word. A placement of the
//!   others is a *row*, and has one word.
//! - The man before him is the *word man*, whose square picks one of 64 rows. A placement of the
//!   men before these two is a *plane*.

use arrayvec::ArrayVec;

use super::MOST_MEN;
use super::signature::{Orientation, PIECES, Signature};
use super::symmetry::{KingPair, KingPairs, Symmetry};
use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Board, Color, Piece, Role, Square, Wing};

/// The rows that a core takes at a time: a whole number of planes.
pub const CHUNK: usize = 4096;
const MOST_MEN_IN_A_ROW: usize = MOST_MEN as usize - 1;

pub struct TableLayout {
    /// The fixed men, and the rights to castle.
    fixed: Board,
    /// The free men but for the bit man, kings first.
    free: ArrayVec<Piece, MOST_MEN_IN_A_ROW>,
    /// None if every man is fixed. Only the first square of a row is then used.
    pub bit_man: Option<Piece>,
    /// With no man fixed, the kings are numbered together.
    pairs: Option<&'static KingPairs>,
}

/// The squares of the free men of a row, or of a plane.
pub struct Placement {
    /// The number of the row or the plane.
    pub number: usize,
    men: usize,
    squares: [Square; MOST_MEN_IN_A_ROW],
    pub occupied: Bitboard,
}

/// A quiet move of one of a placement's men, which may be made or taken back.
#[derive(Clone, Copy)]
pub struct Transition {
    /// The number of the placement that the move leads to.
    pub number: usize,
    pub to: Square,
    /// Turns the squares of this placement into those of the next.
    pub symmetry: Symmetry,
    /// The squares on which another man would be in the way.
    pub barred: Bitboard,
}

/// A king has 8 moves, each with a twin at most, and each of two other men up to 27.
pub type Transitions = ArrayVec<Transition, 70>;

/// The indices of the positions that differ only in one man's square.
pub struct IndicesBySquare {
    first: usize,
    shift: usize,
    orientation: Orientation,
    symmetry: Symmetry,
}

impl IndicesBySquare {
    #[inline]
    pub fn with_man_on(&self, square: Square) -> usize {
        self.first + (self.symmetry.square(self.orientation.square(square)).index() << self.shift)
    }
}

impl TableLayout {
    pub fn new(signature: &Signature) -> Self {
        let mut fixed = Board::empty(Color::White);
        fixed.castling = signature.castling;
        let mut free = Vec::new();
        for color in Color::BOTH {
            for square in signature.pawns[color as usize] {
                fixed.put(Piece::new(color, Role::Pawn), square);
            }
            for square in signature.corners(color) {
                fixed.put(Piece::new(color, Role::Rook), square);
            }
            let king = Piece::new(color, Role::King);
            if signature.castling.any(color) {
                fixed.put(king, Wing::king_from(color));
            } else {
                free.push(king);
            }
            for (kind, role) in PIECES.into_iter().enumerate() {
                for _ in 0..signature.free_pieces(color, kind) {
                    free.push(Piece::new(color, role));
                }
            }
        }
        // The man with the most moves is the bit man, whose moves cost the least.
        free.sort_by_key(|piece| (piece.role != Role::King, piece.role, piece.color));
        let bit_man = free.pop();
        let pairs = fixed.occupied().is_empty().then(KingPairs::all);
        Self { fixed, free: free.into_iter().collect(), bit_man, pairs }
    }

    /// The number of rows with one side to move.
    pub fn rows(&self) -> usize {
        match self.pairs {
            Some(pairs) => pairs.canonical.len() << (6 * (self.free.len() - 2)),
            None => 1 << (6 * self.free.len()),
        }
    }

    /// The number of positions, legal or not. They go by side to move, row, and bit man's square.
    pub fn len(&self) -> usize {
        2 * self.rows() * 64
    }

    #[inline]
    pub const fn fixed(&self) -> Bitboard {
        self.fixed.occupied()
    }

    /// The last man of a row, unless he is a king that is numbered with the other.
    #[inline]
    pub fn word_man(&self) -> Option<Piece> {
        if self.pairs.is_none() || self.free.len() > 2 { self.free.last().copied() } else { None }
    }

    #[inline]
    pub fn rows_per_plane(&self) -> usize {
        if self.word_man().is_some() { 64 } else { 1 }
    }

    pub fn planes(&self) -> usize {
        self.rows() / self.rows_per_plane()
    }

    /// The index of a legal position, which has this table's signature in the given orientation.
    #[inline(always)]
    pub fn index(&self, board: &Board, orientation: Orientation) -> usize {
        self.locate(board, orientation, None).0
    }

    /// The index for each square of one more man, who is no king and is not on the board.
    #[inline(always)]
    pub fn indices(&self, others: &Board, orientation: Orientation, man: Piece) -> IndicesBySquare {
        let seen = Piece::new(orientation.color(man.color), man.role);
        let digit = if self.bit_man == Some(seen) {
            self.free.len()
        } else {
            self.free.iter().position(|&piece| piece == seen).unwrap_or_default()
        };
        let (index, symmetry) = self.locate(others, orientation, Some(digit));
        let shift = 6 * (self.free.len() - digit);
        IndicesBySquare { first: index & !(63 << shift), shift, orientation, symmetry }
    }

    /// A position's index, and the symmetry that makes its kings canonical. The man of the `absent`
    /// digit is not on the board, and is counted as on a1.
    #[inline(always)]
    fn locate(
        &self,
        board: &Board,
        orientation: Orientation,
        absent: Option<usize>,
    ) -> (usize, Symmetry) {
        let mut left = board.occupied() - board.castling.rooks();
        let mut take = |digit, piece: Piece| {
            if absent == Some(digit) {
                return Square::new(0);
            }
            let square = (board.men(orientation.color(piece.color), piece.role) & left).lowest();
            left ^= Bitboard::of(square);
            orientation.square(square)
        };
        let mut squares = [Square::new(0); MOST_MEN_IN_A_ROW];
        for (digit, &piece) in self.free.iter().enumerate() {
            squares[digit] = take(digit, piece);
        }
        let bit = self.bit_man.map_or(Square::new(0), |man| take(self.free.len(), man));
        let squares = &squares[..self.free.len()];
        let kings = self.pairs.and_then(|pairs| pairs.find([squares[0], squares[1]]));
        let (row, symmetry) = match kings {
            Some(KingPair { number, symmetry, .. }) => {
                (append(number.into(), &squares[2..], symmetry), symmetry)
            }
            None => (append(0, squares, Symmetry::NONE), Symmetry::NONE),
        };
        let side = orientation.color(board.turn) as usize;
        ((side * self.rows() + row) * 64 + symmetry.square(bit).index(), symmetry)
    }

    #[inline(always)]
    pub fn row(&self, number: usize) -> Placement {
        self.placement(number, self.free.len())
    }

    #[inline(always)]
    pub fn plane(&self, number: usize) -> Placement {
        self.placement(number, self.free.len() - usize::from(self.word_man().is_some()))
    }

    #[inline(always)]
    fn placement(&self, number: usize, men: usize) -> Placement {
        let mut squares = [Square::new(0); MOST_MEN_IN_A_ROW];
        let mut occupied = self.fixed();
        for (man, square) in squares.iter_mut().enumerate().take(men) {
            *square = match self.pairs {
                Some(pairs) if man < 2 => pairs.canonical[number >> shift(1, men)][man],
                _ => Square::new(number >> shift(man, men)),
            };
            occupied |= Bitboard::of(*square);
        }
        Placement { number, men, squares, occupied }
    }

    /// A board with all the men but the bit man, unless two share a square.
    #[inline(always)]
    pub fn board(&self, row: &Placement, turn: Color) -> Option<Board> {
        let mut board = self.fixed;
        board.turn = turn;
        for (&piece, square) in self.free.iter().zip(row.squares) {
            board.put(piece, square);
        }
        let are_apart = (row.occupied - self.fixed()).len() as usize == self.free.len();
        are_apart.then_some(board)
    }

    /// The moves of one side's men in a placement to empty squares, legal or not.
    #[inline(always)]
    pub fn transitions(&self, placement: &Placement, us: Color) -> Transitions {
        let &Placement { number, men, squares, occupied } = placement;
        let mut transitions = Transitions::new();
        for (man, piece) in self.free[..men].iter().enumerate() {
            if piece.color != us {
                continue;
            }
            let from = squares[man];
            for to in possibilities::of(piece.role, from, occupied) - occupied {
                if let Some(pairs) = self.pairs
                    && man < 2
                {
                    let kings = if man == 0 { [to, squares[1]] } else { [squares[0], to] };
                    let Some(pair) = pairs.find(kings) else { continue };
                    let twins = [pair.symmetry, pair.symmetry.reflected()];
                    for &symmetry in &twins[..1 + usize::from(pair.has_twin)] {
                        transitions.push(Transition {
                            number: append(pair.number.into(), &squares[2..men], symmetry),
                            to,
                            symmetry,
                            barred: Bitboard::EMPTY,
                        });
                    }
                } else {
                    transitions.push(Transition {
                        number: number ^ ((from.index() ^ to.index()) << shift(man, men)),
                        to,
                        symmetry: Symmetry::NONE,
                        barred: between(from, to),
                    });
                }
            }
        }
        transitions
    }
}

/// Appends a digit for each square.
#[inline(always)]
fn append(number: usize, squares: &[Square], symmetry: Symmetry) -> usize {
    squares.iter().fold(number, |number, &square| 64 * number + symmetry.square(square).index())
}

/// The bit at which a man's digit starts, in the number of a placement of so many men.
#[inline]
const fn shift(man: usize, men: usize) -> usize {
    6 * (men - 1 - man)
}
