//! Counts the last two plies of a perft one board at a time, where [`super::lanes`] would not pay.
//!
//! Masks pick out the moves that cannot change the number of replies, which is counted once as if the
//! mover had passed. Most of the others have a quick way to be counted, and the rest are made.

use super::{Counter, Each, Restraints, Scope, Sink};
use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Board, Color, Move, MoveKind, MoveList, Role, Square, Wing};
use crate::support::Cpu;

/// Lanes cost the same however many men there are. With fewer than this, four do not pay.
const CROWD: u32 = 13;

impl Board {
    /// Whether boards like this one are counted sooner in lanes than singly.
    pub fn suits_lanes(&self, cpu: Cpu) -> bool {
        cpu.is_wide() || (cpu.has_vectors() && self.occupied().len() >= CROWD)
    }

    /// The number of move paths of length 2.
    pub fn count_two_plies(&self, cpu: Cpu) -> u64 {
        match self.turn {
            Color::White => cpu.run(
                #[inline(always)]
                || self.count_singly(Color::White),
            ),
            Color::Black => cpu.run(
                #[inline(always)]
                || self.count_singly(Color::Black),
            ),
        }
    }

    /// The quick way is for moves that leave the enemy king alone: only its other men are counted.
    #[inline(always)]
    fn count_singly(&self, us: Color) -> u64 {
        let (them, restraints) = (!us, Restraints::on(self, !us));
        let mut king_moves = Counter(0);
        self.generate_king(them, !self.side(them), &mut king_moves);
        let mut sorter = Sorter::new(self, us);
        self.generate(us, Scope::All, &mut sorter);

        let mut count = sorter.unfelt
            * (king_moves.0 + self.after_pass().count_all_but_king(them, &restraints));
        for &mv in &sorter.quick {
            count +=
                king_moves.0 + self.after_move_by(us, mv).count_all_but_king(them, &restraints);
        }
        (count + self.count_in_full(us, &sorter.others)).into()
    }

    #[inline(always)]
    fn count_in_full(&self, us: Color, moves: &[Move]) -> u32 {
        let mut count = 0;
        for &mv in moves {
            count += self.after_move_by(us, mv).count_moves_by(!us);
        }
        count
    }

    #[inline(always)]
    fn count_all_but_king(&self, us: Color, restraints: &Restraints) -> u32 {
        let mut counter = Counter(0);
        self.generate_pawns(us, Scope::All, restraints, &mut counter);
        self.generate_pieces(us, !self.side(us), restraints, &mut counter);
        counter.0
    }
}

/// By role: the squares that a man of `us` cannot leave or reach without perhaps changing the
/// enemy king's moves, or checking it, or making or breaking a pin.
#[inline(always)]
fn felt_by_king(board: &Board, us: Color) -> [Bitboard; 6] {
    let (them, king) = (!us, board.king(!us));
    let mut walk = (possibilities::king(king) - board.side(them)) | Bitboard::of(king);
    let mut always = possibilities::king(king) | board.castling.rooks();
    for wing in Wing::BOTH {
        if board.castling.allows(them, wing) {
            let path = between(king, wing.rook_from(them));
            always |= path;
            if !path.meets(board.occupied()) {
                walk |= Bitboard::of(wing.king_to(them));
            }
        }
    }
    let (mut straight, mut diagonal) =
        (possibilities::straight_lines(king), possibilities::diagonal_lines(king));
    let (mut knights, mut kings) = (Bitboard::EMPTY, Bitboard::EMPTY);
    let occupied = board.occupied() - Bitboard::of(king);
    for square in walk {
        knights |= possibilities::knight(square);
        kings |= possibilities::king(square);
        straight |= possibilities::rook(square, occupied);
        diagonal |= possibilities::bishop(square, occupied);
        let aligned = (possibilities::straight_lines(square) & board.straight_sliders())
            | (possibilities::diagonal_lines(square) & board.diagonal_sliders());
        for slider in aligned & board.side(us) {
            always |= between(square, slider);
        }
    }
    let pawns = possibilities::pawn_captures(them, walk);
    [
        pawns | always,
        knights | always,
        diagonal | always,
        straight | always,
        straight | diagonal | always,
        kings | always,
    ]
}

/// The squares whose filling or emptying may change the moves of the other men of `them`.
///
/// A knight has the same number whether a square is empty or holds an enemy.
#[inline(always)]
fn felt_by_others(board: &Board, them: Color) -> Bitboard {
    let (pawns, occupied) = (board.men(them, Role::Pawn), board.occupied());
    let steps = pawns.forward(them);
    let mut felt = board.side(them)
        | steps
        | steps.beside()
        | possibilities::pawn_double_steps(them, steps, Bitboard::EMPTY);
    for from in board.diagonal_sliders() & board.side(them) {
        felt |= possibilities::bishop(from, occupied);
    }
    for from in board.straight_sliders() & board.side(them) {
        felt |= possibilities::rook(from, occupied);
    }
    felt
}

/// Moves of two men, and double steps that may be taken en passant, never have a quick way.
struct Sorter {
    felt_by_king: [Bitboard; 6],
    felt_by_others: Bitboard,
    /// Where a double step may be taken en passant.
    beside_pawns: Bitboard,
    /// How many moves leave the number of replies as it is.
    unfelt: u32,
    quick: MoveList,
    others: MoveList,
}

impl Sorter {
    #[inline(always)]
    fn new(board: &Board, us: Color) -> Self {
        Self {
            felt_by_king: felt_by_king(board, us),
            felt_by_others: felt_by_others(board, !us),
            beside_pawns: board.men(!us, Role::Pawn).beside(),
            unfelt: 0,
            quick: MoveList::new(),
            others: MoveList::new(),
        }
    }

    /// Counts the unfelt targets, and returns the quick ones and the others.
    /// `leaving` gives the targets of the moves that start on one of a set of squares.
    #[inline(always)]
    fn sort(
        &mut self,
        kind: MoveKind,
        targets: Bitboard,
        leaving: impl Fn(Bitboard) -> Bitboard,
    ) -> (Bitboard, Bitboard) {
        let plain = match kind {
            MoveKind::Castling | MoveKind::EnPassant => Bitboard::EMPTY,
            MoveKind::DoubleStep => targets - self.beside_pawns,
            _ => targets,
        };
        let touching = |squares| squares | leaving(squares);
        let sparing = match MoveKind::PROMOTIONS.contains(&kind) {
            true => Bitboard::EMPTY,
            false => plain - touching(self.felt_by_king[kind.role() as usize]),
        };
        let unfelt = sparing - touching(self.felt_by_others);
        self.unfelt += unfelt.len();
        (sparing - unfelt, targets - sparing)
    }
}

impl Sink for Sorter {
    #[inline(always)]
    fn man(&mut self, kind: MoveKind, from: Square, targets: Bitboard) {
        let (quick, others) =
            self.sort(kind, targets, |squares| Bitboard::all_if(squares.has(from)));
        Each(|mv| self.quick.push(mv)).man(kind, from, quick);
        Each(|mv| self.others.push(mv)).man(kind, from, others);
    }

    #[inline(always)]
    fn pawns(&mut self, kind: MoveKind, step: i8, targets: Bitboard) {
        let leaving = |squares: Bitboard| Bitboard(squares.0.rotate_left(step as u32));
        let (quick, others) = self.sort(kind, targets, leaving);
        Each(|mv| self.quick.push(mv)).pawns(kind, step, quick);
        Each(|mv| self.others.push(mv)).pawns(kind, step, others);
    }
}
