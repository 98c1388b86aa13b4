//! The moves that the program lists at a node, in the order in which it makes the list.

use super::listed::{ListedMove, PieceSlot, PieceSlots};
use crate::eval::Material;
use crate::rules::{Bitboard, Board, Color, Move, MoveKind, Role, Square, Wing, possibilities};
use crate::search::general::ordering::Checks;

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
    checks: Checks,
    takes_en_passant: bool,
}

impl Goals {
    #[inline(always)]
    fn of(board: &Board, wanted: Wanted) -> Self {
        let (zone, checks, least) = match wanted {
            Wanted::All => (Bitboard::FULL, Checks::of(board), None),
            Wanted::Forcing { least } => (Bitboard::FULL, Checks::of(board), Some(least)),
            Wanted::Answers { checker, least } => {
                let line = possibilities::between(checker, board.king(board.turn));
                (line | Bitboard::of(checker), Checks::NONE, (least > 0).then_some(least))
            }
        };
        let is_enough = |role| least.is_none_or(|least| Material::default().of(role) >= least);
        let mut plain = !board.occupied() & Bitboard::all_if(least.is_none());
        for role in Role::ALL {
            plain |= board.men(!board.turn, role) & Bitboard::all_if(is_enough(role));
        }
        Self { plain, zone, checks, takes_en_passant: is_enough(Role::Pawn) }
    }
}

#[inline(always)]
pub fn generate(
    board: &Board,
    slots: PieceSlots,
    wanted: Wanted,
    add: &mut impl FnMut(ListedMove),
) {
    let mut generator = Generator { board, goals: Goals::of(board, wanted), add };
    if matches!(wanted, Wanted::All) {
        generator.castlings();
    }
    generator.pawns();
    generator.pieces(slots);
}

struct Generator<'a, F> {
    board: &'a Board,
    goals: Goals,
    add: &'a mut F,
}

impl<F: FnMut(ListedMove)> Generator<'_, F> {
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
                let mv = Move::new(MoveKind::Castling, king, wing.king_to(us));
                (self.add)(ListedMove {
                    mv,
                    slot: PieceSlot::First,
                    checks: false,
                    captures: false,
                });
            }
        }
    }

    #[inline(always)]
    fn pawns(&mut self) {
        let board = self.board;
        let us = board.turn;
        let pawns = board.men(us, Role::Pawn);
        let theirs = board.side(!us);
        let ahead = us.forward();
        let steps = possibilities::pawn_steps(us, pawns, board.occupied());
        let doubles = possibilities::pawn_double_steps(us, steps, board.occupied());
        let towards_a = (possibilities::pawn_captures_left(us, pawns), ahead - 1);
        let towards_h = (possibilities::pawn_captures_right(us, pawns), ahead + 1);
        // The mover's own left comes first.
        let [(left, left_step), (right, right_step)] =
            if us == Color::White { [towards_a, towards_h] } else { [towards_h, towards_a] };
        let Goals { plain, zone, takes_en_passant, .. } = self.goals;
        let by = |kind, step: i8| move |to: Square| Move::new(kind, to.offset(-step), to);

        self.add_pawn_moves(doubles & zone, plain, by(MoveKind::DoubleStep, 2 * ahead));
        for (reach, step) in
            [(steps, ahead), (left & theirs, left_step), (right & theirs, right_step)]
        {
            let promotions = reach & zone & Bitboard::END_RANKS;
            let others = (reach & zone) - promotions;
            self.add_pawn_moves(promotions, promotions, by(MoveKind::ToQueen, step));
            self.add_pawn_moves(others, plain, by(MoveKind::Pawn, step));
        }
        // Where a pawn is not enough, this capture is left out even if it checks.
        let passed = board.en_passant & zone & Bitboard::all_if(takes_en_passant);
        for (reach, step) in [(left, left_step), (right, right_step)] {
            self.add_pawn_moves(reach & passed, passed, by(MoveKind::EnPassant, step));
        }
    }

    #[inline(always)]
    fn add_pawn_moves(
        &mut self,
        reach: Bitboard,
        wanted: Bitboard,
        to_move: impl Fn(Square) -> Move,
    ) {
        self.add_moves(Role::Pawn, PieceSlot::First, reach, wanted, to_move);
    }

    #[inline(always)]
    fn pieces(&mut self, slots: PieceSlots) {
        let board = self.board;
        let us = board.turn;
        let plain = self.goals.plain;
        let king = board.king(us);
        let king_move = |to| Move::new(MoveKind::King, king, to);
        self.add_moves(Role::King, PieceSlot::First, possibilities::king(king), plain, king_move);
        for kind in [MoveKind::Queen, MoveKind::Rook, MoveKind::Bishop, MoveKind::Knight] {
            let role = kind.role();
            let open = self.goals.zone - board.side(us);
            for slot in [PieceSlot::First, PieceSlot::Second] {
                for from in board.men(us, role) & slots.holding(slot) {
                    let reach = possibilities::of(role, from, board.occupied()) & open;
                    self.add_moves(role, slot, reach, plain, |to| Move::new(kind, from, to));
                }
            }
        }
    }

    /// Adds the moves within `reach` that check, and then the others that are `wanted`.
    #[inline(always)]
    fn add_moves(
        &mut self,
        role: Role,
        slot: PieceSlot,
        reach: Bitboard,
        wanted: Bitboard,
        to_move: impl Fn(Square) -> Move,
    ) {
        let checking = reach & self.goals.checks.by(role);
        for (squares, checks) in [(checking, true), ((reach & wanted) - checking, false)] {
            for to in in_machine_order(squares) {
                let captures = self.board.occupied().has(to);
                (self.add)(ListedMove { mv: to_move(to), slot, checks, captures });
            }
        }
    }
}

/// A board took two words of the machine: h4 down to a1, and then h8 down to a5.
#[inline]
fn in_machine_order(squares: Bitboard) -> impl Iterator<Item = Square> {
    let mut left = squares.0.rotate_left(32);
    std::iter::from_fn(move || {
        let bit = left.checked_ilog2()?;
        left ^= 1 << bit;
        Some(Square::new(bit as usize ^ 32))
    })
}
