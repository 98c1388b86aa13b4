//! The part of a position that decides which moves are legal.

use super::{Bitboard, Castling, Color, Move, MoveKind, Piece, Role, Square, Wing, possibilities};

/// The men, the side to move, and the castling and en passant marks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Board {
    /// The men of each role, then of each colour: two vectors, which a move rewrites whole.
    sets: [Bitboard; 8],
    pub castling: Castling,
    /// The square just passed by a double step, whether or not the pawn can be taken.
    pub en_passant: Bitboard,
    pub turn: Color,
}

/// By colour and role: all squares for the two sets that such a man belongs to, none for the rest.
static MEMBERSHIP: [[[Bitboard; 8]; 6]; 2] = {
    let mut table = [[[Bitboard::EMPTY; 8]; 6]; 2];
    let mut piece = 0;
    while piece < 12 {
        let color = piece / 6;
        let role = piece % 6;
        table[color][role][role] = Bitboard::FULL;
        table[color][role][6 + color] = Bitboard::FULL;
        piece += 1;
    }
    table
};

impl Board {
    pub const fn empty(turn: Color) -> Self {
        let none = Bitboard::EMPTY;
        Self { sets: [none; 8], castling: Castling::NONE, en_passant: none, turn }
    }

    /// The same men with the other side to move.
    #[inline]
    pub fn after_pass(&self) -> Self {
        Self { en_passant: Bitboard::EMPTY, turn: !self.turn, ..*self }
    }

    /// The same position with the colours exchanged, and each man on the opposite rank.
    #[inline(always)]
    pub fn mirrored(&self) -> Self {
        let mirror = |squares: Bitboard| squares.seen_by(Color::Black);
        let mut sets = self.sets;
        sets.swap(6, 7);
        for set in &mut sets {
            *set = mirror(*set);
        }
        let castling = Castling::of(mirror(self.castling.rooks()));
        Self { sets, castling, en_passant: mirror(self.en_passant), turn: !self.turn }
    }

    /// Puts a man on an empty square.
    #[inline]
    pub fn put(&mut self, piece: Piece, square: Square) {
        self.put_all(piece, Bitboard::of(square));
    }

    #[inline]
    pub fn put_all(&mut self, piece: Piece, squares: Bitboard) {
        self.sets[piece.role as usize] |= squares;
        self.sets[6 + piece.color as usize] |= squares;
    }

    /// Empties some squares, then puts a man on another.
    #[inline(always)]
    pub fn replace(&mut self, emptied: Bitboard, piece: Piece, square: Bitboard) {
        let membership = &MEMBERSHIP[piece.color as usize][piece.role as usize];
        for (set, &member) in self.sets.iter_mut().zip(membership) {
            *set = (*set - emptied) | (square & member);
        }
    }

    pub const fn role(&self, role: Role) -> Bitboard {
        self.sets[role as usize]
    }

    pub const fn side(&self, color: Color) -> Bitboard {
        self.sets[6 + color as usize]
    }

    pub const fn men(&self, color: Color, role: Role) -> Bitboard {
        Bitboard(self.side(color).0 & self.role(role).0)
    }

    pub const fn occupied(&self) -> Bitboard {
        Bitboard(self.side(Color::White).0 | self.side(Color::Black).0)
    }

    pub const fn king(&self, color: Color) -> Square {
        self.men(color, Role::King).lowest()
    }

    /// Rooks and queens of both sides.
    pub const fn straight_sliders(&self) -> Bitboard {
        Bitboard(self.role(Role::Rook).0 | self.role(Role::Queen).0)
    }

    /// Bishops and queens of both sides.
    pub const fn diagonal_sliders(&self) -> Bitboard {
        Bitboard(self.role(Role::Bishop).0 | self.role(Role::Queen).0)
    }

    #[inline(always)]
    pub fn role_at(&self, square: Square) -> Option<Role> {
        // The role's number, from 1, is put together bit by bit so that there is no branch.
        let [pawns, knights, bishops, rooks, queens, kings, ..] = self.sets;
        let bit = |men: Bitboard| usize::from(men.has(square));
        let number = bit(pawns | bishops | queens)
            + 2 * bit(knights | bishops | kings)
            + 4 * bit(rooks | queens | kings);
        Role::ALL.get(number.wrapping_sub(1)).copied()
    }

    pub fn piece_at(&self, square: Square) -> Option<Piece> {
        let color = if self.side(Color::White).has(square) { Color::White } else { Color::Black };
        Some(Piece::new(color, self.role_at(square)?))
    }

    /// Every man and its square, a1 first.
    pub fn pieces(&self) -> impl Iterator<Item = (Square, Piece)> {
        self.occupied().filter_map(|square| Some((square, self.piece_at(square)?)))
    }

    #[inline]
    pub fn is_capture(&self, mv: Move) -> bool {
        self.occupied().has(mv.to()) || mv.kind() == MoveKind::EnPassant
    }

    /// Whether the move neither captures nor promotes.
    #[inline]
    pub fn is_quiet(&self, mv: Move) -> bool {
        !self.is_capture(mv) && mv.promotion().is_none()
    }

    #[inline(always)]
    pub fn victim(&self, mv: Move) -> Option<Role> {
        if mv.kind() == MoveKind::EnPassant { Some(Role::Pawn) } else { self.role_at(mv.to()) }
    }

    /// By role, the squares from which a man of the side to move would give check.
    #[inline(always)]
    pub fn checking_squares(&self) -> [Bitboard; 6] {
        let king = self.king(!self.turn);
        let diagonal = possibilities::bishop(king, self.occupied());
        let straight = possibilities::rook(king, self.occupied());
        let pawns = possibilities::pawn(!self.turn, king);
        let knights = possibilities::knight(king);
        [pawns, knights, diagonal, straight, diagonal | straight, Bitboard::EMPTY]
    }

    /// The men of `color` that bear on a square, were `occupied` the men in the way.
    #[inline(always)]
    pub fn attackers(&self, color: Color, square: Square, occupied: Bitboard) -> Bitboard {
        let pawns = possibilities::pawn(!color, square);
        let men = (pawns & self.role(Role::Pawn))
            | (possibilities::knight(square) & self.role(Role::Knight))
            | (possibilities::king(square) & self.role(Role::King))
            | self.sliding_attackers(square, occupied);
        men & self.side(color)
    }

    /// The [`Self::attackers`] of both sides.
    #[inline(always)]
    pub fn all_attackers(&self, square: Square, occupied: Bitboard) -> Bitboard {
        self.attackers(Color::White, square, occupied)
            | self.attackers(Color::Black, square, occupied)
    }

    /// The bishops, rooks and queens of both sides that bear on a square.
    #[inline(always)]
    pub fn sliding_attackers(&self, square: Square, occupied: Bitboard) -> Bitboard {
        (possibilities::bishop(square, occupied) & self.diagonal_sliders())
            | (possibilities::rook(square, occupied) & self.straight_sliders())
    }

    /// The squares of `zone` that `color` bears on, were `occupied` the men in the way.
    #[inline(always)]
    pub fn attacked_by(&self, color: Color, zone: Bitboard, occupied: Bitboard) -> Bitboard {
        let mut squares = possibilities::pawn_captures(color, self.men(color, Role::Pawn))
            | possibilities::king(self.king(color));
        for from in self.men(color, Role::Knight) {
            squares |= possibilities::knight(from);
        }
        for from in self.diagonal_sliders() & self.side(color) {
            if possibilities::diagonal_lines(from).meets(zone) {
                squares |= possibilities::bishop(from, occupied);
            }
        }
        for from in self.straight_sliders() & self.side(color) {
            if possibilities::straight_lines(from).meets(zone) {
                squares |= possibilities::rook(from, occupied);
            }
        }
        squares & zone
    }

    #[inline(always)]
    pub fn is_checked(&self, color: Color) -> bool {
        !self.attackers(!color, self.king(color), self.occupied()).is_empty()
    }

    /// The report's block "are we not checked?".
    #[inline(always)]
    pub fn in_check(&self) -> bool {
        self.is_checked(self.turn)
    }

    /// Whether no series of moves can mate: a lone minor piece, or bishops on one colour.
    #[inline]
    pub fn is_insufficient(&self) -> bool {
        if !(self.role(Role::Pawn) | self.straight_sliders()).is_empty() {
            return false;
        }
        let knights = self.role(Role::Knight);
        let bishops = self.role(Role::Bishop);
        let one_colour = !bishops.meets(Bitboard::DARK) || !bishops.meets(!Bitboard::DARK);
        !(knights | bishops).has_several() || (knights.is_empty() && one_colour)
    }

    #[inline]
    pub fn has_bare_king(&self, color: Color) -> bool {
        !self.side(color).has_several()
    }

    /// Whether four men or fewer are left. The tables of such an ending take under a second to make.
    #[inline]
    pub fn has_few_men(&self) -> bool {
        self.occupied().len() <= 4
    }

    /// Whether a side has more than its king and pawns.
    #[inline(always)]
    pub(crate) fn has_pieces(&self, color: Color) -> bool {
        (self.side(color) - self.role(Role::Pawn)).has_several()
    }

    /// The board after a legal move. As in the report, each ply works on its own copy.
    #[inline(always)]
    pub fn after(&self, mv: Move) -> Self {
        self.after_move_by(self.turn, mv)
    }

    /// As [`Self::after`]. A constant `us` specialises the code on the side to move.
    #[inline(always)]
    pub fn after_move_by(&self, us: Color, mv: Move) -> Self {
        let from = Bitboard::of(mv.from());
        let to = Bitboard::of(mv.to());
        let mut emptied = from | to;
        let mut en_passant = Bitboard::EMPTY;
        let mut next = Self { turn: !us, ..*self };
        next.castling.revoke(emptied);
        match mv.kind() {
            MoveKind::DoubleStep => en_passant = from.forward(us),
            MoveKind::EnPassant => emptied |= Bitboard::of(mv.passed_pawn()),
            MoveKind::King => next.castling.revoke(Bitboard::rank(0).seen_by(us)),
            MoveKind::Castling => {
                // With the two squares found apart, the compiler branches on the colour here, and
                // no longer keeps the sets in vectors.
                let (corner, beside) = Wing::of(mv.to()).rook_move(us);
                next.replace(
                    Bitboard::of(corner),
                    Piece::new(us, Role::Rook),
                    Bitboard::of(beside),
                );
                next.castling.revoke(Bitboard::rank(0).seen_by(us));
            }
            _ => {}
        }
        next.replace(emptied, Piece::new(us, mv.arriving()), to);
        Self { en_passant, ..next }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::position;

    const EN_PASSANT: &str = "4k3/8/5n2/3pP3/8/8/8/4K3 w - d6";

    #[test]
    fn a_pass_gives_up_the_move_and_the_capture_en_passant() {
        let passed = position("4k3/8/5n2/3pP3/8/8/8/4K3 b - -");
        assert_eq!(&position(EN_PASSANT).board().after_pass(), passed.board());
    }

    #[test]
    fn the_victim_is_the_man_that_leaves_the_board() {
        let position = position(EN_PASSANT);
        let victim = |mv| position.board().victim(position.parse_move(mv).unwrap());
        assert_eq!(
            ["exd6", "exf6", "e6"].map(victim),
            [Some(Role::Pawn), Some(Role::Knight), None]
        );
    }
}
