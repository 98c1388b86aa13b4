//! The material signature that names a table, and the signatures that one move can lead to.

use std::cmp::Reverse;
use std::fmt;

use crate::rules::{Bitboard, Board, Castling, Color, Role, Square, Wing, possibilities};

pub const PIECES: [Role; 4] = [Role::Queen, Role::Rook, Role::Bishop, Role::Knight];

/// How many pieces there are, where the pawns stand, and who may castle.
///
/// A capture, a pawn's move or the loss of a right changes it for good.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Signature {
    /// By colour, in the order of [`PIECES`].
    pub pieces: [[u8; 4]; 2],
    pub pawns: [Bitboard; 2],
    pub castling: Castling,
}

/// An exchange of the colours, a mirroring of the files, or both. Neither changes a result.
#[derive(Clone, Copy)]
pub struct Orientation {
    /// The side that is seen as White.
    white: Color,
    is_mirrored: bool,
}

impl Orientation {
    const ALL: [Self; 4] = [
        Self { white: Color::White, is_mirrored: false },
        Self { white: Color::White, is_mirrored: true },
        Self { white: Color::Black, is_mirrored: false },
        Self { white: Color::Black, is_mirrored: true },
    ];

    #[inline]
    pub fn color(self, color: Color) -> Color {
        if color == self.white { Color::White } else { Color::Black }
    }

    #[inline]
    pub fn square(self, square: Square) -> Square {
        Square::new(square.seen_by(self.white).index() ^ (7 * usize::from(self.is_mirrored)))
    }
}

impl Signature {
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

    /// The signature of the table that holds these positions, and the orientation in which it holds
    /// them. None for bare kings, which need no table.
    pub fn canonical(&self) -> Option<(Self, Orientation)> {
        if self.men(Color::White) + self.men(Color::Black) <= 2 {
            return None;
        }
        Orientation::ALL
            .into_iter()
            .filter(|orientation| !orientation.is_mirrored || self.castling == Castling::NONE)
            .map(|orientation| (self.seen_in(orientation), orientation))
            .max_by_key(|(signature, _)| {
                // Files are named after the greatest signature, so this order must not change.
                let pawns = signature.pawns.map(|pawns| Reverse(pawns.0));
                (signature.men(Color::White), signature.pieces, pawns, signature.castling.rooks())
            })
    }

    fn men(&self, color: Color) -> u32 {
        1 + u32::from(self.pieces[color as usize].iter().sum::<u8>())
            + self.pawns[color as usize].len()
    }

    fn seen_in(&self, orientation: Orientation) -> Self {
        let mut seen = Self { castling: Castling::NONE, ..*self };
        for color in Color::BOTH {
            let from = color as usize;
            let to = orientation.color(color) as usize;
            seen.pieces[to] = self.pieces[from];
            seen.pawns[to] = self.pawns[from].map(|pawn| orientation.square(pawn)).collect();
        }
        for (color, wing) in self.castling.each() {
            seen.castling.grant(orientation.color(color), wing);
        }
        seen
    }

    /// The rooks that may castle.
    pub fn corners(&self, color: Color) -> Bitboard {
        self.castling.rooks() & Bitboard::rank(0).seen_by(color)
    }

    /// How many pieces of one kind, an index into [`PIECES`], may stand anywhere.
    pub fn free_pieces(&self, color: Color, kind: usize) -> u8 {
        let fixed = if PIECES[kind] == Role::Rook { self.corners(color).len() as u8 } else { 0 };
        self.pieces[color as usize][kind] - fixed
    }

    /// The squares of the men that cannot move without changing the signature.
    pub fn fixed(&self) -> Bitboard {
        let kings = self.castling.each().map(|(color, _)| Wing::king_from(color));
        self.pawns[0] | self.pawns[1] | self.castling.rooks() | kings.collect()
    }

    /// The signatures that one move can lead to, or a double step and its capture en passant.
    pub fn successors(&self) -> Vec<Self> {
        let mut successors = Vec::new();
        for us in Color::BOTH {
            let captures = self.captures_of(!us);
            successors.extend(captures.iter().map(|capture| capture.signature));
            self.add_lost_rights(us, &captures, &mut successors);
            for pawn in self.pawns[us as usize] {
                self.add_pawn_moves(us, pawn, &captures, &mut successors);
            }
        }
        successors
    }

    /// Each way in which `color` can lose a man.
    fn captures_of(&self, color: Color) -> Vec<PossibleCapture> {
        let side = color as usize;
        let mut captures = Vec::new();
        for kind in 0..PIECES.len() {
            if self.free_pieces(color, kind) > 0 {
                let mut signature = *self;
                signature.pieces[side][kind] -= 1;
                captures.push(PossibleCapture { signature, squares: !self.fixed() });
            }
        }
        for square in self.corners(color) | self.pawns[side] {
            let squares = Bitboard::of(square);
            let mut signature = *self;
            if self.corners(color).has(square) {
                signature.pieces[side][kind_of(Role::Rook)] -= 1;
            }
            signature.pawns[side] = signature.pawns[side] - squares;
            signature.castling.revoke(squares);
            captures.push(PossibleCapture { signature, squares });
        }
        captures
    }

    /// A rook's move gives up one right to castle, and a king's move both. Either may capture.
    fn add_lost_rights(&self, us: Color, captures: &[PossibleCapture], successors: &mut Vec<Self>) {
        let corners = self.corners(us);
        let mut lost_rights: Vec<_> = corners.map(Bitboard::of).collect();
        if corners.has_several() {
            lost_rights.push(corners);
        }
        for rights in lost_rights {
            for mut signature in captures.iter().map(|capture| capture.signature).chain([*self]) {
                signature.castling.revoke(rights);
                successors.push(signature);
            }
        }
    }

    fn add_pawn_moves(
        &self,
        us: Color,
        pawn: Square,
        captures: &[PossibleCapture],
        successors: &mut Vec<Self>,
    ) {
        let alone = Bitboard::of(pawn);
        let step = possibilities::pawn_steps(us, alone, self.fixed());
        let double_step = possibilities::pawn_double_steps(us, step, self.fixed());
        successors.extend((step | double_step).flat_map(|to| self.with_pawn_moved(us, pawn, to)));
        for PossibleCapture { signature, squares } in captures {
            let targets = possibilities::pawn_captures(us, alone) & *squares;
            successors.extend(targets.flat_map(|to| signature.with_pawn_moved(us, pawn, to)));
        }
        for taker in double_step.beside() & self.pawns[!us as usize] {
            let mut signature = *self;
            signature.pawns[us as usize] ^= alone;
            successors.extend(signature.with_pawn_moved(!us, taker, step.lowest()));
        }
    }

    fn with_pawn_moved(mut self, us: Color, from: Square, to: Square) -> Vec<Self> {
        self.pawns[us as usize] ^= Bitboard::of(from);
        if to.seen_by(us).rank() < 7 {
            self.pawns[us as usize] |= Bitboard::of(to);
            return vec![self];
        }
        let promoted = |kind: usize| {
            let mut signature = self;
            signature.pieces[us as usize][kind] += 1;
            signature
        };
        (0..PIECES.len()).map(promoted).collect()
    }
}

struct PossibleCapture {
    /// What is left after the capture.
    signature: Signature,
    /// Where the captured man may have stood.
    squares: Bitboard,
}

/// A piece's index in [`PIECES`].
const fn kind_of(role: Role) -> usize {
    Role::Queen as usize - role as usize
}

/// Such as `KRPb7vKR`, or `KRa1vK` for a rook that may castle. No two differ in case alone.
impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (color, king) in Color::BOTH.into_iter().zip(["K", "vK"]) {
            f.write_str(king)?;
            for (kind, role) in PIECES.into_iter().enumerate() {
                let letter = role.letter().to_ascii_uppercase();
                for _ in 0..self.free_pieces(color, kind) {
                    write!(f, "{letter}")?;
                }
            }
            for corner in self.corners(color) {
                write!(f, "R{corner}")?;
            }
            for pawn in self.pawns[color as usize] {
                write!(f, "P{pawn}")?;
            }
        }
        Ok(())
    }
}
