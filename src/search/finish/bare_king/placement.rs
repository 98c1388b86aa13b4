//! Where the attacker's king and pieces stand, and the numbering of all such placements.

use rustc_hash::FxHashMap;

use crate::rules::{Bitboard, Color, Role, Square, possibilities};

/// All squares but those on the edge.
pub const INNER_SQUARES: Bitboard = Bitboard(0x007E_7E7E_7E7E_7E00);

/// The men that a table is for, besides the kings. The attacker is White in every table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Force {
    pub pieces: &'static [Role],
    pub pawns: Bitboard,
}

impl Force {
    pub const fn of_pieces(pieces: &'static [Role]) -> Self {
        Self { pieces, pawns: Bitboard::EMPTY }
    }

    pub const fn of_pawns(pawns: Bitboard) -> Self {
        Self { pieces: &[], pawns }
    }

    /// The squares that the pieces keep to. Three knights mate without going to the edge, and
    /// their table is then a sixth of the size.
    const fn zone(self) -> Bitboard {
        if self.pieces.len() > 2 { INNER_SQUARES } else { Bitboard::FULL }
    }
}

/// The squares of a force's pieces, in six bits each.
#[derive(Clone, Copy, Default)]
pub struct PieceSquares(u32);

impl PieceSquares {
    pub fn of(squares: &[Square]) -> Self {
        let mut packed = Self::default();
        for (piece, &square) in squares.iter().enumerate() {
            packed = packed.with(piece, square);
        }
        packed
    }

    #[inline]
    pub const fn get(self, piece: usize) -> Square {
        Square::new((self.0 >> (6 * piece)) as usize)
    }

    #[inline]
    const fn with(self, piece: usize, square: Square) -> Self {
        let shift = 6 * piece;
        Self(self.0 & !(63 << shift) | (square.index() as u32) << shift)
    }

    #[inline]
    fn set(self, count: usize) -> Bitboard {
        (0..count).map(|piece| self.get(piece)).collect()
    }
}

/// The attacker's half of a position. The bare king may be anywhere.
#[derive(Clone, Copy)]
pub struct Placement {
    pub king: Square,
    pub pieces: PieceSquares,
}

/// A reflection of the board, as the bits that it flips in a square's number.
#[derive(Clone, Copy)]
pub struct Reflection(usize);

impl Reflection {
    const FILES: usize = 0b000_111;
    const RANKS: usize = 0b111_000;

    /// The reflection that brings a square into the quarter from a1 to d4.
    #[inline]
    const fn into_first_quarter(square: Square) -> Self {
        let files = if square.file() > 3 { Self::FILES } else { 0 };
        let ranks = if square.rank() > 3 { Self::RANKS } else { 0 };
        Self(files | ranks)
    }

    #[inline]
    pub const fn of_square(self, square: Square) -> Square {
        Square::new(square.index() ^ self.0)
    }

    #[inline]
    const fn of_pieces(self, pieces: PieceSquares, count: usize) -> PieceSquares {
        let in_each = self.0 as u32 * 0b000001_000001_000001;
        PieceSquares((pieces.0 ^ in_each) & ((1 << (6 * count)) - 1))
    }

    #[inline]
    const fn of_set(self, Bitboard(mut bits): Bitboard) -> Bitboard {
        if self.0 & Self::FILES != 0 {
            bits = bits.reverse_bits().swap_bytes();
        }
        if self.0 & Self::RANKS != 0 {
            bits = bits.swap_bytes();
        }
        Bitboard(bits)
    }
}

/// Numbers the placements of a force. Like pieces that have changed places make no new placement,
/// and nor, without pawns, does a reflection.
pub struct Numbering {
    pub force: Force,
    /// The ways in which the pieces can stand.
    arrangements: Vec<PieceSquares>,
    /// By packed squares: the index in `arrangements`.
    arrangement_numbers: Vec<Option<u16>>,
}

impl Numbering {
    pub fn new(force: Force) -> Self {
        let count = force.pieces.len();
        let are_alike = force.pieces.windows(2).all(|pair| pair[0] == pair[1]);
        let mut arrangements = Vec::new();
        let mut arrangement_numbers = vec![None; 1 << (6 * count)];
        let mut known = FxHashMap::default();
        for (packed, number) in (0..).zip(&mut arrangement_numbers) {
            let pieces = PieceSquares(packed);
            let set = pieces.set(count);
            if set.meets(!force.zone()) || set.len() as usize != count {
                continue;
            }
            let identity = if are_alike { set.0 } else { packed.into() };
            *number = Some(*known.entry(identity).or_insert_with(|| {
                arrangements.push(pieces);
                arrangements.len() as u16 - 1
            }));
        }
        Self { force, arrangements, arrangement_numbers }
    }

    /// How many files, and how many ranks, the king is numbered on.
    #[inline]
    const fn king_span(&self) -> usize {
        if self.force.pawns.is_empty() { 4 } else { 8 }
    }

    pub const fn len(&self) -> usize {
        self.king_span() * self.king_span() * self.arrangements.len()
    }

    /// The placement with this number. Its king or a piece may share a square with another man.
    #[inline]
    pub fn placement(&self, number: usize) -> Placement {
        let king = number / self.arrangements.len();
        let span = self.king_span();
        Placement {
            king: Square::at((king % span) as u8, (king / span) as u8),
            pieces: self.arrangements[number % self.arrangements.len()],
        }
    }

    /// A placement's number, and the reflection under which it has that. None if a piece is outside
    /// the zone.
    #[inline]
    pub fn number(&self, placement: Placement) -> Option<(usize, Reflection)> {
        let reflection = if self.force.pawns.is_empty() {
            Reflection::into_first_quarter(placement.king)
        } else {
            Reflection(0)
        };
        let king = reflection.of_square(placement.king);
        let king = usize::from(king.rank()) * self.king_span() + usize::from(king.file());
        let pieces = reflection.of_pieces(placement.pieces, self.force.pieces.len());
        let arrangement = usize::from(self.arrangement_numbers[pieces.0 as usize]?);
        Some((king * self.arrangements.len() + arrangement, reflection))
    }

    /// The squares of all the attacker's men.
    #[inline]
    pub fn men(&self, placement: Placement) -> Bitboard {
        Bitboard::of(placement.king)
            | placement.pieces.set(self.force.pieces.len())
            | self.force.pawns
    }

    /// The squares that the king, the pieces and these pawns bear on, with `men` in the way.
    #[inline]
    pub fn attacks(&self, placement: Placement, pawns: Bitboard, men: Bitboard) -> Bitboard {
        let mut squares =
            possibilities::king(placement.king) | possibilities::pawn_captures(Color::White, pawns);
        for (piece, &role) in self.force.pieces.iter().enumerate() {
            squares |= possibilities::of(role, placement.pieces.get(piece), men);
        }
        squares
    }

    /// Adds these squares of the bare king to the set of each placement from which the king or a
    /// piece can move to the one with this number.
    pub fn add_to_predecessors(&self, number: usize, squares: Bitboard, sets: &mut [Bitboard]) {
        let placement = self.placement(number);
        let men = self.men(placement);
        for king in possibilities::king(placement.king) - men {
            if let Some((earlier, reflection)) = self.number(Placement { king, ..placement }) {
                sets[earlier] |= reflection.of_set(squares);
            }
        }

        // A piece's move leaves the king where it is, so nothing is reflected.
        let with_this_king = &mut sets[number - number % self.arrangements.len()..];
        for (piece, &role) in self.force.pieces.iter().enumerate() {
            let origins = possibilities::of(role, placement.pieces.get(piece), men) - men;
            for from in origins & self.force.zone() {
                let pieces = placement.pieces.with(piece, from);
                if let Some(earlier) = self.arrangement_numbers[pieces.0 as usize] {
                    with_this_king[usize::from(earlier)] |= squares;
                }
            }
        }
    }
}
