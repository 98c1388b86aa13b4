//! What stays the same throughout a table, and which tables it leads to.

use std::fmt;

use crate::rules::{Bitboard, Board, Castling, Color, Role, Square, Wing, possibilities};

pub const PIECES: [Role; 4] = [Role::Queen, Role::Rook, Role::Bishop, Role::Knight];

/// How many pieces there are, where the pawns stand, and who may castle.
///
/// A capture, a pawn's move or the loss of a right changes it for good.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Stock {
    /// By colour, in the order of [`PIECES`].
    pub pieces: [[u8; 4]; 2],
    pub pawns: [Bitboard; 2],
    pub castling: Castling,
}

/// A way to look at the board that changes no result.
#[derive(Clone, Copy)]
pub struct View {
    /// The side that is seen as White.
    white: Color,
    is_mirrored: bool,
}

impl View {
    #[inline]
    pub fn color(self, color: Color) -> Color {
        if color == self.white { Color::White } else { Color::Black }
    }

    #[inline]
    pub fn square(self, square: Square) -> Square {
        Square::new(square.seen_by(self.white).index() ^ (7 * usize::from(self.is_mirrored)))
    }
}

impl Stock {
    #[inline(always)]
    pub fn of(board: &Board) -> Self {
        let mut pieces = [[0; 4]; 2];
        for color in Color::BOTH {
            for (count, role) in pieces[color as usize].iter_mut().zip(PIECES) {
                *count = board.men(color, role).len() as u8;
            }
        }
        let pawns = [board.men(Color::White, Role::Pawn), board.men(Color::Black, Role::Pawn)];
        Self { pieces, pawns, castling: board.castling }
    }

    /// The stock of the table that serves this one, and the view that turns this into it. None for
    /// bare kings, which need no table.
    pub fn table(&self) -> Option<(Self, View)> {
        let views = Color::BOTH
            .into_iter()
            .flat_map(|white| [false, true].map(|is_mirrored| View { white, is_mirrored }));
        let views = views.filter(|view| !view.is_mirrored || self.castling == Castling::NONE);
        let best = views.map(|view| (self.seen_in(view), view)).max_by_key(|(stock, _)| {
            // Files are named after this, so it must not change.
            let pawns = stock.pawns.map(|pawns| std::cmp::Reverse(pawns.0));
            (stock.men(Color::White), stock.pieces, pawns, stock.castling.rooks())
        });
        best.filter(|_| self.men(Color::White) + self.men(Color::Black) > 2)
    }

    fn men(&self, color: Color) -> u32 {
        1 + u32::from(self.pieces[color as usize].iter().sum::<u8>())
            + self.pawns[color as usize].len()
    }

    fn seen_in(&self, view: View) -> Self {
        let mut seen = Self { castling: Castling::NONE, ..*self };
        for color in Color::BOTH {
            let (from, to) = (color as usize, view.color(color) as usize);
            seen.pieces[to] = self.pieces[from];
            seen.pawns[to] = self.pawns[from].map(|pawn| view.square(pawn)).collect();
        }
        self.castling.each().for_each(|(color, wing)| seen.castling.grant(view.color(color), wing));
        seen
    }

    /// The rooks that may castle.
    pub fn corners(&self, color: Color) -> Bitboard {
        self.castling.rooks() & Bitboard::rank(0).seen_by(color)
    }

    /// How many pieces of the role at this place in [`PIECES`] may stand anywhere.
    pub fn free_pieces(&self, color: Color, place: usize) -> u8 {
        let fixed = if PIECES[place] == Role::Rook { self.corners(color).len() as u8 } else { 0 };
        self.pieces[color as usize][place] - fixed
    }

    /// The squares of the men that cannot move without changing the stock.
    pub fn fixed(&self) -> Bitboard {
        let kings = self.castling.each().map(|(color, _)| Wing::king_from(color));
        self.pawns[0] | self.pawns[1] | self.castling.rooks() | kings.collect()
    }

    /// The stocks that one move could make of this, with a capture en passant in answer.
    pub fn exits(&self) -> Vec<Self> {
        let mut exits = Vec::new();
        for us in Color::BOTH {
            let taken = self.losses(!us);
            exits.extend(taken.iter().map(|&(stock, _)| stock));
            let corners = self.corners(us);
            for given_up in
                corners.map(Bitboard::of).chain(corners.has_several().then_some(corners))
            {
                for mut stock in taken.iter().map(|&(stock, _)| stock).chain([*self]) {
                    stock.castling.revoke(given_up);
                    exits.push(stock);
                }
            }
            for pawn in self.pawns[us as usize] {
                self.add_pawn_moves(us, pawn, &taken, &mut exits);
            }
        }
        exits
    }

    /// The stocks with one man of `color` less, each with the squares where he may have stood.
    fn losses(&self, color: Color) -> Vec<(Self, Bitboard)> {
        let without = |place: usize| {
            let mut stock = *self;
            stock.pieces[color as usize][place] -= 1;
            stock
        };
        let free = (0..PIECES.len()).filter(|&place| self.free_pieces(color, place) > 0);
        let mut losses = Vec::from_iter(free.map(|place| (without(place), !self.fixed())));
        for square in (self.corners(color) | self.pawns[color as usize]).map(Bitboard::of) {
            let mut stock = if square.meets(self.corners(color)) {
                without(place_of(Role::Rook))
            } else {
                *self
            };
            stock.pawns[color as usize] = stock.pawns[color as usize] - square;
            stock.castling.revoke(square);
            losses.push((stock, square));
        }
        losses
    }

    fn add_pawn_moves(
        &self,
        us: Color,
        pawn: Square,
        taken: &[(Self, Bitboard)],
        exits: &mut Vec<Self>,
    ) {
        let alone = Bitboard::of(pawn);
        let step = possibilities::pawn_steps(us, alone, self.fixed());
        let double_step = possibilities::pawn_double_steps(us, step, self.fixed());
        exits.extend((step | double_step).flat_map(|to| self.with_pawn_moved(us, pawn, to)));
        for (stock, squares) in taken {
            let targets = possibilities::pawn_captures(us, alone) & *squares;
            exits.extend(targets.flat_map(|to| stock.with_pawn_moved(us, pawn, to)));
        }
        for taker in double_step.beside() & self.pawns[!us as usize] {
            let mut stock = *self;
            stock.pawns[us as usize] ^= alone;
            exits.extend(stock.with_pawn_moved(!us, taker, step.lowest()));
        }
    }

    fn with_pawn_moved(mut self, us: Color, from: Square, to: Square) -> Vec<Self> {
        self.pawns[us as usize] ^= Bitboard::of(from);
        if to.seen_by(us).rank() < 7 {
            self.pawns[us as usize] |= Bitboard::of(to);
            return vec![self];
        }
        let promoted = |place: usize| {
            let mut stock = self;
            stock.pieces[us as usize][place] += 1;
            stock
        };
        (0..PIECES.len()).map(promoted).collect()
    }
}

const fn place_of(role: Role) -> usize {
    Role::Queen as usize - role as usize
}

/// Such as `KRPb7vKR`, or `KRa1vK` for a rook that may castle. No two differ in case alone.
impl fmt::Display for Stock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (color, king) in Color::BOTH.into_iter().zip(["K", "vK"]) {
            f.write_str(king)?;
            for (place, role) in PIECES.into_iter().enumerate() {
                let letter = role.letter().to_ascii_uppercase();
                (0..self.free_pieces(color, place)).try_for_each(|_| write!(f, "{letter}"))?;
            }
            self.corners(color).try_for_each(|corner| write!(f, "R{corner}"))?;
            { self.pawns[color as usize] }.try_for_each(|pawn| write!(f, "P{pawn}"))?;
        }
        Ok(())
    }
}
