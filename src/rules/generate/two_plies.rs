//! Counts the last two plies of a perft, where nearly all its time goes.
//!
//! The replies are counted once as if the mover had passed. Masks then sort the moves into three
//! kinds: those that cannot change that count are not even made, those that leave the enemy king
//! alone need only its other men counted again, and the rest are counted in full.

use super::{Counter, Each, Restraints, Scope, Sink};
use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Board, Color, MoveKind, MoveList, Role, Square, Wing};

impl Board {
    /// The number of move paths of length 2, with `us` the side to move.
    #[inline(always)]
    pub fn count_two_plies(&self, us: Color) -> u64 {
        let (them, restraints) = (!us, Restraints::on(self, !us));
        let mut king_moves = Counter(0);
        self.generate_king(them, !self.side(them), &mut king_moves);

        let mut sorter = Sorter {
            felt_by_king: felt_by_king(self, us),
            felt_by_others: felt_by_others(self, them),
            unfelt: 0,
            spare_king: MoveList::new(),
            others: MoveList::new(),
        };
        self.generate(us, Scope::All, &mut sorter);

        let mut count = sorter.unfelt
            * (king_moves.0 + self.after_pass().count_all_but_king(them, &restraints));
        for &mv in &sorter.spare_king {
            count +=
                king_moves.0 + self.after_move_by(us, mv).count_all_but_king(them, &restraints);
        }
        for &mv in &sorter.others {
            count += self.after_move_by(us, mv).count_moves_by(them);
        }
        count.into()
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
    // A double step that lands beside a pawn may be taken en passant.
    felt |= pawns.beside() & Bitboard::rank(4).seen_by(them);
    for from in board.diagonal_sliders() & board.side(them) {
        felt |= possibilities::bishop(from, occupied);
    }
    for from in board.straight_sliders() & board.side(them) {
        felt |= possibilities::rook(from, occupied);
    }
    felt
}

struct Sorter {
    felt_by_king: [Bitboard; 6],
    felt_by_others: Bitboard,
    /// How many moves leave the number of replies as it is.
    unfelt: u32,
    spare_king: MoveList,
    others: MoveList,
}

impl Sorter {
    /// Counts the unfelt targets, and returns those that spare the king and the others.
    /// `leaving` gives the targets of the moves that start on one of a set of squares.
    #[inline(always)]
    fn sort(
        &mut self,
        kind: MoveKind,
        targets: Bitboard,
        leaving: impl Fn(Bitboard) -> Bitboard,
    ) -> (Bitboard, Bitboard) {
        let moves_two_men = matches!(kind, MoveKind::Castling | MoveKind::EnPassant);
        if moves_two_men || MoveKind::PROMOTIONS.contains(&kind) {
            return (Bitboard::EMPTY, targets);
        }
        let touching = |squares| squares | leaving(squares);
        let sparing = targets - touching(self.felt_by_king[kind.role() as usize]);
        let unfelt = sparing - touching(self.felt_by_others);
        self.unfelt += unfelt.len();
        (sparing - unfelt, targets - sparing)
    }
}

impl Sink for Sorter {
    #[inline(always)]
    fn man(&mut self, kind: MoveKind, from: Square, targets: Bitboard) {
        let leaving =
            |squares: Bitboard| if squares.has(from) { Bitboard::FULL } else { Bitboard::EMPTY };
        let (spare_king, others) = self.sort(kind, targets, leaving);
        Each(|mv| self.spare_king.push(mv)).man(kind, from, spare_king);
        Each(|mv| self.others.push(mv)).man(kind, from, others);
    }

    #[inline(always)]
    fn pawns(&mut self, kind: MoveKind, step: i8, targets: Bitboard) {
        let leaving = |squares: Bitboard| Bitboard(squares.0.rotate_left(step as u32));
        let (spare_king, others) = self.sort(kind, targets, leaving);
        Each(|mv| self.spare_king.push(mv)).pawns(kind, step, spare_king);
        Each(|mv| self.others.push(mv)).pawns(kind, step, others);
    }
}
