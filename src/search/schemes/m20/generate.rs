//! The moves that the program lists at a node, in the order in which it makes the list.

use super::listed::{PieceSlot, PieceSlots};
use crate::eval::m20::worth;
use crate::rules::{Bitboard, Board, Color, Move, MoveKind, Role, Square, Wing, possibilities};

/// Which moves a node asks for.
#[derive(Clone, Copy)]
pub enum Wanted {
    All,
    /// Checks, promotions, and the captures of men worth at least so much.
    Forcing {
        least: i32,
    },
    /// King's moves, and moves onto the checking man or into its line. If `least` is above 0, only
    /// those that promote, or take a man worth so much.
    Answers {
        checker: Square,
        least: i32,
    },
}

/// Where the men of the side to move may go.
struct Goals {
    /// The squares to which any man's move is wanted, even if it gives no check.
    plain: Bitboard,
    /// The squares outside which no man but the king goes.
    zone: Bitboard,
    /// By role: the squares from which a man is seen to give check.
    checks: [Bitboard; 6],
    takes_en_passant: bool,
}

impl Goals {
    #[inline(always)]
    fn of(board: &Board, wanted: Wanted) -> Self {
        let (zone, checks, least) = match wanted {
            Wanted::All => (Bitboard::FULL, board.checking_squares(), None),
            Wanted::Forcing { least } => (Bitboard::FULL, board.checking_squares(), Some(least)),
            Wanted::Answers { checker, least } => {
                let line = possibilities::between(checker, board.king(board.turn));
                (line | Bitboard::of(checker), [Bitboard::EMPTY; 6], (least > 0).then_some(least))
            }
        };
        let is_enough = |role| least.is_none_or(|least| worth(role) >= least);
        let mut plain = !board.occupied() & Bitboard::all_if(least.is_none());
        for role in Role::ALL {
            plain |= board.men(!board.turn, role) & Bitboard::all_if(is_enough(role));
        }
        Self { plain, zone, checks, takes_en_passant: is_enough(Role::Pawn) }
    }

    /// The squares to which a move of this role is wanted, were it within the zone.
    #[inline(always)]
    fn of_role(&self, role: Role) -> Bitboard {
        self.plain | self.checks[role as usize]
    }
}

/// Moves that are listed together: one piece's, or those of the pawns in one direction.
#[derive(Clone, Copy)]
pub struct MoveBatch {
    pub kind: MoveKind,
    pub slot: PieceSlot,
    pub targets: Bitboard,
    /// The squares from which the man is seen to give check.
    pub checking: Bitboard,
    departure: Departure,
}

/// Where the moves of a batch start.
#[derive(Clone, Copy)]
enum Departure {
    Square(Square),
    /// So many squares before the target.
    Behind(i8),
}

impl MoveBatch {
    pub const PLACES: usize = 128;

    #[inline(always)]
    pub fn move_to(&self, to: Square) -> Move {
        match self.departure {
            Departure::Square(from) => Move::new(self.kind, from, to),
            Departure::Behind(step) => Move::new(self.kind, to.offset(-step), to),
        }
    }

    /// A number below [`Self::PLACES`] that is greater for a move that is listed later in the batch.
    ///
    /// Checks come first. A board took two words of the machine: h4 down to a1, and then h8 down to a5.
    #[inline(always)]
    pub fn place_of(&self, to: Square) -> usize {
        let square = to.index() ^ 31;
        if self.checking.has(to) { square } else { 64 + square }
    }
}

/// Hands out the batches in their order.
#[inline(always)]
pub fn generate(board: &Board, slots: PieceSlots, wanted: Wanted, add: impl FnMut(MoveBatch)) {
    let mut generator = Generator { board, goals: Goals::of(board, wanted), add };
    if matches!(wanted, Wanted::All) {
        generator.castlings();
    }
    generator.pawns();
    generator.king();
    generator.pieces(MoveKind::Queen, slots);
    generator.pieces(MoveKind::Rook, slots);
    generator.pieces(MoveKind::Bishop, slots);
    generator.pieces(MoveKind::Knight, slots);
}

struct Generator<'a, F> {
    board: &'a Board,
    goals: Goals,
    add: F,
}

impl<F: FnMut(MoveBatch)> Generator<'_, F> {
    #[inline(always)]
    fn castlings(&mut self) {
        let board = self.board;
        let us = board.turn;
        for wing in [Wing::Long, Wing::Short] {
            let king = Wing::king_from(us);
            let rook = wing.rook_from(us);
            if board.castling.allows(us, wing)
                && !possibilities::between(king, rook).meets(board.occupied())
            {
                let to = Bitboard::of(wing.king_to(us));
                self.add_batch(MoveKind::Castling, Departure::Square(king), PieceSlot::First, to);
            }
        }
    }

    #[inline(always)]
    fn pawns(&mut self) {
        let board = self.board;
        let us = board.turn;
        let pawns = board.men(us, Role::Pawn);
        let theirs = board.side(!us);
        let Goals { zone, takes_en_passant, .. } = self.goals;
        let goals = zone & (self.goals.of_role(Role::Pawn) | Bitboard::END_RANKS);
        // Where a pawn is not enough, this capture is left out even if it checks.
        let passed = board.en_passant & zone & Bitboard::all_if(takes_en_passant);

        let steps = possibilities::pawn_steps(us, pawns, board.occupied());
        let doubles = possibilities::pawn_double_steps(us, steps, board.occupied());
        let attacked = possibilities::pawn_captures(us, pawns);
        // In a forced game the pawns seldom have a move.
        if !(steps | doubles | (attacked & theirs)).meets(goals) && !attacked.meets(passed) {
            return;
        }

        let ahead = us.forward();
        let towards_a = (possibilities::pawn_captures_left(us, pawns), ahead - 1);
        let towards_h = (possibilities::pawn_captures_right(us, pawns), ahead + 1);
        // The mover's own left comes first.
        let [(left, left_step), (right, right_step)] =
            if us == Color::White { [towards_a, towards_h] } else { [towards_h, towards_a] };

        self.add_pawn_batch(MoveKind::DoubleStep, 2 * ahead, doubles & goals);
        for (reach, step) in
            [(steps, ahead), (left & theirs, left_step), (right & theirs, right_step)]
        {
            self.add_pawn_batch(MoveKind::ToQueen, step, reach & goals & Bitboard::END_RANKS);
            self.add_pawn_batch(MoveKind::Pawn, step, (reach & goals) - Bitboard::END_RANKS);
        }
        for (reach, step) in [(left, left_step), (right, right_step)] {
            self.add_pawn_batch(MoveKind::EnPassant, step, reach & passed);
        }
    }

    #[inline(always)]
    fn king(&mut self) {
        let king = self.board.king(self.board.turn);
        let targets = possibilities::king(king) & self.goals.plain;
        self.add_batch(MoveKind::King, Departure::Square(king), PieceSlot::First, targets);
    }

    #[inline(always)]
    fn pieces(&mut self, kind: MoveKind, slots: PieceSlots) {
        let board = self.board;
        let role = kind.role();
        let goals = (self.goals.zone & self.goals.of_role(role)) - board.side(board.turn);
        let mut waiting = board.men(board.turn, role);
        while !waiting.is_empty() {
            let (from, slot) = slots.first_of(waiting);
            waiting = waiting - Bitboard::of(from);
            let targets = possibilities::of(role, from, board.occupied()) & goals;
            self.add_batch(kind, Departure::Square(from), slot, targets);
        }
    }

    #[inline(always)]
    fn add_pawn_batch(&mut self, kind: MoveKind, step: i8, targets: Bitboard) {
        self.add_batch(kind, Departure::Behind(step), PieceSlot::First, targets);
    }

    #[inline(always)]
    fn add_batch(
        &mut self,
        kind: MoveKind,
        departure: Departure,
        slot: PieceSlot,
        targets: Bitboard,
    ) {
        if !targets.is_empty() {
            let checking = self.goals.checks[kind.role() as usize];
            (self.add)(MoveBatch { kind, slot, targets, checking, departure });
        }
    }
}
