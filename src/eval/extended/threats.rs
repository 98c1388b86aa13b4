//! Attacks, pins and masked attacks (§5 II and V).

use super::survey::{Survey, THEM, US};
use super::{Ledger, Term};
use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Board, Role};

#[inline(always)]
pub fn count(board: &Board, survey: &Survey, ledger: &mut impl Ledger) {
    let (own, enemy) = (&survey.own, &survey.enemy);
    let theirs = |role| board.men(THEM, role);
    let (queens, majors) = (theirs(Role::Queen), theirs(Role::Queen) | theirs(Role::Rook));
    let pieces = majors | theirs(Role::Knight) | theirs(Role::Bishop);
    let unprotected = (pieces | theirs(Role::Pawn)) - enemy.all;

    let mut attacked = unprotected & own.all;
    for role in [Role::Pawn, Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        ledger.add_each(Term::AttackOnUnprotected, role as usize, attacked & board.role(role));
    }
    for (role, seniors) in
        [(Role::Pawn, pieces), (Role::Knight, majors), (Role::Bishop, majors), (Role::Rook, queens)]
    {
        ledger.add_each(Term::AttackOnSenior, role as usize, seniors & own.by(role));
        attacked |= seniors & own.by(role);
    }
    ledger.add(Term::DoubleAttack, 0, (attacked & pieces).has_several().into());
    ledger.add_if(Term::AttackWithMove, 0, board.turn == US && attacked.meets(theirs(Role::Pawn)));
    ledger.add_if(Term::AttackWithMove, 1, board.turn == US && attacked.meets(pieces));
    count_attacks_on_weak_men(board, survey, ledger);
    count_each_attacked_man(board, survey, ledger);
    count_threats_to_queen(board, survey, ledger);

    let steps = possibilities::pawn_steps(US, board.men(US, Role::Pawn), board.occupied());
    let steps = steps | possibilities::pawn_double_steps(US, steps, board.occupied());
    let safe_steps = (steps - enemy.by(Role::Pawn)) & (own.all | !enemy.all);
    ledger.add_each(Term::MobilePawn, 0, safe_steps);
    ledger.add_each(Term::PawnStepThreat, 0, possibilities::pawn_captures(US, safe_steps) & pieces);

    let holding = (board.straight_sliders() & board.side(US))
        - (enemy.by(Role::Pawn) | enemy.by(Role::Knight) | enemy.by(Role::Bishop));
    ledger.add_each(Term::MajorOnSeventh, 0, holding & Bitboard::rank(6));
    ledger.add_each(Term::MajorOnEighth, 0, holding & Bitboard::rank(7));

    let always = (unprotected & pieces) | theirs(Role::King);
    count_lines(board, Role::Bishop, always | majors, ledger);
    count_lines(board, Role::Rook, always | queens, ledger);
    count_lines(board, Role::Queen, always, ledger);
}

#[inline(always)]
fn count_attacks_on_weak_men(board: &Board, survey: &Survey, ledger: &mut impl Ledger) {
    let (own, enemy) = (&survey.own, &survey.enemy);
    let weak = board.side(THEM) - (enemy.by(Role::Pawn) | board.role(Role::King));
    let by_minors = own.by(Role::Knight) | own.by(Role::Bishop);
    for role in [Role::Pawn, Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        let (men, entry) = (weak & board.role(role), role as usize);
        ledger.add_each(Term::AttackByMinor, entry, men & by_minors);
        ledger.add_each(Term::AttackByRook, entry, men & own.by(Role::Rook));
        ledger.add_each(Term::AttackByQueen, entry, men & own.by(Role::Queen));
        ledger.add_each(Term::AttackByKing, entry, men & own.by(Role::King));
    }
    let outnumbered = (weak & own.twice) - enemy.twice;
    ledger.add_each(Term::Outnumbered, 0, outnumbered & board.role(Role::Pawn));
    ledger.add_each(Term::Outnumbered, 1, outnumbered - board.role(Role::Pawn));
}

#[inline(always)]
fn count_each_attacked_man(board: &Board, survey: &Survey, ledger: &mut impl Ledger) {
    let (own, enemy) = (&survey.own, &survey.enemy);
    // For each role, the squares that neither it nor a lesser one attacks.
    let mut beyond = [!own.by(Role::Pawn); 5];
    for role in 1..5 {
        beyond[role] = beyond[role - 1] - own.attacks[role];
    }
    let well_defended = (enemy.all - own.twice) | enemy.twice | enemy.by(Role::Pawn);
    for square in (board.side(THEM) - board.role(Role::King)) & own.all {
        let having = |sets: &[Bitboard]| sets.iter().filter(|set| set.has(square)).count();
        let victim = board.role_at(square).map_or(0, |role| role as usize);
        let defence = having(&[enemy.all, well_defended, enemy.by(Role::Pawn)]);
        let row = 6 * victim + having(&beyond);
        ledger.add(Term::AttackOnMan, 8 * row + 4 * usize::from(board.turn == US) + defence, 1);
    }
}

#[inline(always)]
fn count_threats_to_queen(board: &Board, survey: &Survey, ledger: &mut impl Ledger) {
    let (own, enemy) = (&survey.own, &survey.enemy);
    let safe = !(enemy.by(Role::Pawn) | (enemy.twice - own.twice) | board.side(US));
    for queen in board.men(THEM, Role::Queen) {
        // The queen would take a bishop or rook that no other man backs.
        for (role, safe) in
            [(Role::Knight, safe), (Role::Bishop, safe & own.twice), (Role::Rook, safe & own.twice)]
        {
            let posts = possibilities::of(role, queen, board.occupied()) & own.by(role);
            ledger.add_each(Term::ThreatToQueen, role as usize - 1, posts & safe);
        }
    }
}

/// A line to a target with one man on it is a pin if he is the enemy's, and a masked attack if ours.
#[inline(always)]
fn count_lines(board: &Board, role: Role, targets: Bitboard, ledger: &mut impl Ledger) {
    for from in board.men(US, role) {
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
                _ if blockers.meets(board.side(US)) => ledger.add(Term::MaskedAttack, 0, 1),
                Some(pinned) if pinned != Role::King => {
                    ledger.add(Term::Pin, pinned as usize, 1);
                    ledger.add_if(Term::DangerPin, 0, target == board.king(THEM));
                }
                _ => {}
            }
        }
    }
}
