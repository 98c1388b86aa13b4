//! Counts the last two plies of a perft one board at a time, where [`super::lanes`] have no vectors.
//!
//! The method is the same as there. The replies are counted once as if the mover had passed, and that
//! number serves for each move that touches no square relevant to it. After a move that cannot affect
//! the enemy king, only the other men's replies are counted again. The rest get a full count.

use super::{ChecksAndPins, MoveCounter, MoveSink, MoveVisitor, Scope};
use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Board, Color, Move, MoveKind, MoveList, Role, Square, Wing};
use crate::support::Cpu;

impl Board {
    /// The number of move paths of length 2.
    pub fn count_two_plies(&self, cpu: Cpu) -> u64 {
        match self.turn {
            Color::White => cpu.run(
                #[inline(always)]
                || self.count_two_plies_by(Color::White),
            ),
            Color::Black => cpu.run(
                #[inline(always)]
                || self.count_two_plies_by(Color::Black),
            ),
        }
    }

    #[inline(always)]
    fn count_two_plies_by(&self, us: Color) -> u64 {
        let them = !us;
        let masks = ChecksAndPins::on(self, them);
        let mut king_replies = MoveCounter(0);
        self.generate_king(them, !self.side(them), &mut king_replies);
        let mut moves = MovesByRecount::new(self, us);
        self.generate(us, Scope::All, &mut moves);

        let mut count =
            moves.like_pass * (king_replies.0 + self.after_pass().count_all_but_king(them, &masks));
        for &mv in &moves.partial {
            count += king_replies.0 + self.after_move_by(us, mv).count_all_but_king(them, &masks);
        }
        (count + self.count_replies_in_full(us, &moves.full)).into()
    }

    #[inline(always)]
    fn count_replies_in_full(&self, us: Color, moves: &[Move]) -> u32 {
        let mut count = 0;
        for &mv in moves {
            count += self.after_move_by(us, mv).count_moves_by(!us);
        }
        count
    }

    #[inline(always)]
    fn count_all_but_king(&self, us: Color, masks: &ChecksAndPins) -> u32 {
        let mut counter = MoveCounter(0);
        self.generate_pawns(us, Scope::All, masks, &mut counter);
        self.generate_pieces(us, !self.side(us), masks, &mut counter);
        counter.0
    }
}

/// By the role of a man of `us`: the squares where its leaving or arriving may change the enemy
/// king's moves, give check, or make or break a pin.
#[inline(always)]
fn relevant_to_king(board: &Board, us: Color) -> [Bitboard; 6] {
    let them = !us;
    let king = board.king(them);
    let mut king_zone = (possibilities::king(king) - board.side(them)) | Bitboard::of(king);
    let mut any_role = possibilities::king(king) | board.castling.rooks();
    for wing in Wing::BOTH {
        if board.castling.allows(them, wing) {
            let path = between(king, wing.rook_from(them));
            any_role |= path;
            if !path.meets(board.occupied()) {
                king_zone |= Bitboard::of(wing.king_to(them));
            }
        }
    }
    let mut straight = possibilities::straight_lines(king);
    let mut diagonal = possibilities::diagonal_lines(king);
    let mut knights = Bitboard::EMPTY;
    let mut kings = Bitboard::EMPTY;
    let occupied = board.occupied() - Bitboard::of(king);
    for square in king_zone {
        knights |= possibilities::knight(square);
        kings |= possibilities::king(square);
        straight |= possibilities::rook(square, occupied);
        diagonal |= possibilities::bishop(square, occupied);
        let aligned = (possibilities::straight_lines(square) & board.straight_sliders())
            | (possibilities::diagonal_lines(square) & board.diagonal_sliders());
        for slider in aligned & board.side(us) {
            any_role |= between(square, slider);
        }
    }
    let pawns = possibilities::pawn_captures(them, king_zone);
    [
        pawns | any_role,
        knights | any_role,
        diagonal | any_role,
        straight | any_role,
        straight | diagonal | any_role,
        kings | any_role,
    ]
}

/// The squares whose filling or emptying may change the number of moves of the other men of `them`.
///
/// A knight has the same number whether a square is empty or holds an enemy.
#[inline(always)]
fn relevant_to_others(board: &Board, them: Color) -> Bitboard {
    let pawns = board.men(them, Role::Pawn);
    let occupied = board.occupied();
    let steps = pawns.forward(them);
    let mut relevant = board.side(them)
        | steps
        | steps.beside()
        | possibilities::pawn_double_steps(them, steps, Bitboard::EMPTY);
    for from in board.diagonal_sliders() & board.side(them) {
        relevant |= possibilities::bishop(from, occupied);
    }
    for from in board.straight_sliders() & board.side(them) {
        relevant |= possibilities::rook(from, occupied);
    }
    relevant
}

/// Sorts moves by how much of the count of replies must be done again after them.
struct MovesByRecount {
    relevant_to_king: [Bitboard; 6],
    relevant_to_others: Bitboard,
    /// Where a double step may be taken en passant.
    beside_pawns: Bitboard,
    /// How many moves have as many replies as a pass.
    like_pass: u32,
    /// The moves after which all replies but the king's are counted again.
    partial: MoveList,
    /// The moves after which all replies are counted again.
    full: MoveList,
}

/// The targets of the moves for each list of [`MovesByRecount`].
struct RecountTargets {
    partial: Bitboard,
    full: Bitboard,
}

impl MovesByRecount {
    #[inline(always)]
    fn new(board: &Board, us: Color) -> Self {
        Self {
            relevant_to_king: relevant_to_king(board, us),
            relevant_to_others: relevant_to_others(board, !us),
            beside_pawns: board.men(!us, Role::Pawn).beside(),
            like_pass: 0,
            partial: MoveList::new(),
            full: MoveList::new(),
        }
    }

    /// Counts the moves that are like a pass, and returns the targets of the others.
    /// `leaving` gives the targets of the moves that start on one of a set of squares.
    #[inline(always)]
    fn sort(
        &mut self,
        kind: MoveKind,
        targets: Bitboard,
        leaving: impl Fn(Bitboard) -> Bitboard,
    ) -> RecountTargets {
        // The relevant squares foresee neither a move of two men nor a reply en passant.
        let plain = match kind {
            MoveKind::Castling | MoveKind::EnPassant => Bitboard::EMPTY,
            MoveKind::DoubleStep => targets - self.beside_pawns,
            _ => targets,
        };
        let touching = |squares| squares | leaving(squares);
        let clear_of_king = if MoveKind::PROMOTIONS.contains(&kind) {
            Bitboard::EMPTY
        } else {
            plain - touching(self.relevant_to_king[kind.role() as usize])
        };
        let like_pass = clear_of_king - touching(self.relevant_to_others);
        self.like_pass += like_pass.len();
        RecountTargets { partial: clear_of_king - like_pass, full: targets - clear_of_king }
    }
}

impl MoveSink for MovesByRecount {
    #[inline(always)]
    fn man(&mut self, kind: MoveKind, from: Square, targets: Bitboard) {
        let leaving = |squares: Bitboard| Bitboard::all_if(squares.has(from));
        let RecountTargets { partial, full } = self.sort(kind, targets, leaving);
        MoveVisitor(|mv| self.partial.push(mv)).man(kind, from, partial);
        MoveVisitor(|mv| self.full.push(mv)).man(kind, from, full);
    }

    #[inline(always)]
    fn pawns(&mut self, kind: MoveKind, step: i8, targets: Bitboard) {
        let leaving = |squares: Bitboard| Bitboard(squares.0.rotate_left(step as u32));
        let RecountTargets { partial, full } = self.sort(kind, targets, leaving);
        MoveVisitor(|mv| self.partial.push(mv)).pawns(kind, step, partial);
        MoveVisitor(|mv| self.full.push(mv)).pawns(kind, step, full);
    }
}
