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
    ledger.add_if(
        us,
        Term::AttackWithMove,
        0,
        board.turn == us && attacked.meets(theirs(Role::Pawn)),
    );
    ledger.add_if(us, Term::AttackWithMove, 1, board.turn == us && attacked.meets(pieces));
    count_attacks_on_weak_men(board, us, survey, ledger);
    count_each_attacked_man(board, us, survey, ledger);
    count_threats_to_queen(board, us, survey, ledger);
    count_knight_fork(board, us, survey, ledger);

    let steps = possibilities::pawn_steps(us, board.men(us, Role::Pawn), board.occupied());
    let steps = steps | possibilities::pawn_double_steps(us, steps, board.occupied());
    let safe_steps = (steps - enemy.by(Role::Pawn)) & (own.all | !enemy.all);
    ledger.add_each(us, Term::MobilePawn, 0, safe_steps);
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

#[inline(always)]
fn count_attacks_on_weak_men(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    let (own, enemy) = (survey.side(us), survey.side(!us));
    let weak = board.side(!us) - (enemy.by(Role::Pawn) | board.role(Role::King));
    let by_minors = own.by(Role::Knight) | own.by(Role::Bishop);
    for role in [Role::Pawn, Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        let (men, entry) = (weak & board.role(role), role as usize);
        ledger.add_each(us, Term::AttackByMinor, entry, men & by_minors);
        ledger.add_each(us, Term::AttackByRook, entry, men & own.by(Role::Rook));
        ledger.add_each(us, Term::AttackByQueen, entry, men & own.by(Role::Queen));
        ledger.add_each(us, Term::AttackByKing, entry, men & own.by(Role::King));
    }
    let outnumbered = (weak & own.twice) - enemy.twice;
    ledger.add_each(us, Term::Outnumbered, 0, outnumbered & board.role(Role::Pawn));
    ledger.add_each(us, Term::Outnumbered, 1, outnumbered - board.role(Role::Pawn));
}

#[inline(always)]
fn count_each_attacked_man(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    let (own, enemy) = (survey.side(us), survey.side(!us));
    // For each role, the squares that neither it nor a lesser one attacks.
    let mut beyond = [!own.by(Role::Pawn); 5];
    for role in 1..5 {
        beyond[role] = beyond[role - 1] - own.attacks[role];
    }
    let well_defended = (enemy.all - own.twice) | enemy.twice | enemy.by(Role::Pawn);
    for square in (board.side(!us) - board.role(Role::King)) & own.all {
        let having = |sets: &[Bitboard]| sets.iter().filter(|set| set.has(square)).count();
        let victim = board.role_at(square).map_or(0, |role| role as usize);
        let defence = having(&[enemy.all, well_defended, enemy.by(Role::Pawn)]);
        let row = 6 * victim + having(&beyond);
        ledger.add(us, Term::AttackOnMan, 8 * row + 4 * usize::from(board.turn == us) + defence, 1);
    }
}

#[inline(always)]
fn count_knight_fork(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    let (mut once, mut twice) = (possibilities::knight(board.king(!us)), Bitboard::EMPTY);
    for major in board.straight_sliders() & board.side(!us) {
        twice |= once & possibilities::knight(major);
        once |= possibilities::knight(major);
    }
    let safe = survey.side(us).by(Role::Knight) - (survey.side(!us).all | board.side(us));
    ledger.add_if(us, Term::KnightFork, (board.turn == us).into(), twice.meets(safe));
}

#[inline(always)]
fn count_threats_to_queen(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    let (own, enemy) = (survey.side(us), survey.side(!us));
    let safe = !(enemy.by(Role::Pawn) | (enemy.twice - own.twice) | board.side(us));
    for queen in board.men(!us, Role::Queen) {
        // The queen would take a bishop or rook that no other man backs.
        for (role, safe) in
            [(Role::Knight, safe), (Role::Bishop, safe & own.twice), (Role::Rook, safe & own.twice)]
        {
            let posts = possibilities::of(role, queen, board.occupied()) & own.by(role);
            ledger.add_each(us, Term::ThreatToQueen, role as usize - 1, posts & safe);
        }
    }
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
                    ledger.add(us, Term::Pin, pinned as usize, 1);
                    ledger.add_if(us, Term::DangerPin, 0, target == board.king(!us));
                }
                _ => {}
            }
        }
    }
}
