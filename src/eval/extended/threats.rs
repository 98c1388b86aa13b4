//! Attacks, pins and masked attacks (§5 II and V).

use super::survey::Survey;
use super::{Ledger, Term};
use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Board, Color, Role};

#[inline(always)]
pub fn count(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    let (own, enemy) = (survey.side(us), survey.side(!us));
    let theirs = |role| board.men(!us, role);
    let (queens, majors) = (theirs(Role::Queen), theirs(Role::Queen) | theirs(Role::Rook));
    let pieces = majors | theirs(Role::Knight) | theirs(Role::Bishop);
    let unprotected = (pieces | theirs(Role::Pawn)) - enemy.all;

    let mut attacked = unprotected & own.all;
    for role in [Role::Pawn, Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        ledger.add_each(us, Term::AttackOnUnprotected, role as usize, attacked & board.role(role));
    }
    for (role, seniors) in
        [(Role::Pawn, pieces), (Role::Knight, majors), (Role::Bishop, majors), (Role::Rook, queens)]
    {
        ledger.add_each(us, Term::AttackOnSenior, role as usize, seniors & own.by(role));
        attacked |= seniors & own.by(role);
    }
    ledger.add(us, Term::DoubleAttack, 0, (attacked & pieces).has_several().into());

    let steps = possibilities::pawn_steps(us, board.men(us, Role::Pawn), board.occupied());
    let steps = steps | possibilities::pawn_double_steps(us, steps, board.occupied());
    let safe_steps = (steps - enemy.by(Role::Pawn)) & (own.all | !enemy.all);
    ledger.add_each(
        us,
        Term::PawnStepThreat,
        0,
        possibilities::pawn_captures(us, safe_steps) & pieces,
    );

    let holding = (board.straight_sliders() & board.side(us))
        - (enemy.by(Role::Pawn) | enemy.by(Role::Knight) | enemy.by(Role::Bishop));
    ledger.add_each(us, Term::MajorOnSeventh, 0, holding & Bitboard::rank(6).seen_by(us));
    ledger.add_each(us, Term::MajorOnEighth, 0, holding & Bitboard::rank(7).seen_by(us));

    let always = (unprotected & pieces) | theirs(Role::King);
    count_lines(board, us, Role::Bishop, always | majors, ledger);
    count_lines(board, us, Role::Rook, always | queens, ledger);
    count_lines(board, us, Role::Queen, always, ledger);
}

/// A line to a target with one man on it is a pin if he is the enemy's, and a masked attack if ours.
#[inline(always)]
fn count_lines(board: &Board, us: Color, role: Role, targets: Bitboard, ledger: &mut impl Ledger) {
    for from in board.men(us, role) {
        let diagonal =
            if role == Role::Rook { Bitboard::EMPTY } else { possibilities::diagonal_lines(from) };
        let straight = if role == Role::Bishop {
            Bitboard::EMPTY
        } else {
            possibilities::straight_lines(from)
        };
        for target in targets & (diagonal | straight) {
            let blockers = between(from, target) & board.occupied();
            if blockers.len() != 1 {
                continue;
            }
            match board.role_at(blockers.lowest()) {
                _ if blockers.meets(board.side(us)) => ledger.add(us, Term::MaskedAttack, 0, 1),
                Some(pinned) if pinned != Role::King => {
                    ledger.add(us, Term::Pin, pinned as usize, 1)
                }
                _ => {}
            }
        }
    }
}
