//! Attacks, pins and masked attacks (§5 II and V).

use super::attacks::{AttackMaps, THEM, US};
use super::terms::{Term, TermSink};
use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Board, Role};

#[inline(always)]
pub fn count(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let own = &maps.own;
    let enemy = &maps.enemy;
    let theirs = |role| board.men(THEM, role);
    let queens = theirs(Role::Queen);
    let majors = theirs(Role::Queen) | theirs(Role::Rook);
    let pieces = majors | theirs(Role::Knight) | theirs(Role::Bishop);
    let unprotected = (pieces | theirs(Role::Pawn)) - enemy.all;

    let mut attacked = unprotected & own.all;
    for role in [Role::Pawn, Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        sink.add_each(Term::AttackOnUnprotected, role as usize, attacked & board.role(role));
    }
    for (role, seniors) in
        [(Role::Pawn, pieces), (Role::Knight, majors), (Role::Bishop, majors), (Role::Rook, queens)]
    {
        sink.add_each(Term::AttackOnSenior, role as usize, seniors & own.by(role));
        attacked |= seniors & own.by(role);
    }
    sink.add_if(Term::DoubleAttack, 0, (attacked & pieces).has_several());
    sink.add_if(Term::AttackWithMove, 0, board.turn == US && attacked.meets(theirs(Role::Pawn)));
    sink.add_if(Term::AttackWithMove, 1, board.turn == US && attacked.meets(pieces));
    count_attacks_on_weak_men(board, maps, sink);
    count_each_attacked_man(board, maps, sink);
    count_threats_to_queen(board, maps, sink);

    let steps = possibilities::pawn_steps(US, board.men(US, Role::Pawn), board.occupied());
    let steps = steps | possibilities::pawn_double_steps(US, steps, board.occupied());
    let safe_steps = (steps - enemy.by(Role::Pawn)) & (own.all | !enemy.all);
    sink.add_each(Term::MobilePawn, 0, safe_steps);
    sink.add_each(Term::PawnStepThreat, 0, possibilities::pawn_captures(US, safe_steps) & pieces);

    let holding = (board.straight_sliders() & board.side(US))
        - (enemy.by(Role::Pawn) | enemy.by(Role::Knight) | enemy.by(Role::Bishop));
    sink.add_each(Term::MajorOnSeventh, 0, holding & Bitboard::rank(6));
    sink.add_each(Term::MajorOnEighth, 0, holding & Bitboard::rank(7));

    let targets = (unprotected & pieces) | theirs(Role::King);
    count_pins(board, Role::Bishop, targets | majors, sink);
    count_pins(board, Role::Rook, targets | queens, sink);
    count_pins(board, Role::Queen, targets, sink);
}

#[inline(always)]
fn count_attacks_on_weak_men(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let own = &maps.own;
    let enemy = &maps.enemy;
    let weak = board.side(THEM) - (enemy.by(Role::Pawn) | board.role(Role::King));
    let by_minors = own.by(Role::Knight) | own.by(Role::Bishop);
    for role in [Role::Pawn, Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        let men = weak & board.role(role);
        let entry = role as usize;
        sink.add_each(Term::AttackByMinor, entry, men & by_minors);
        sink.add_each(Term::AttackByRook, entry, men & own.by(Role::Rook));
        sink.add_each(Term::AttackByQueen, entry, men & own.by(Role::Queen));
        sink.add_each(Term::AttackByKing, entry, men & own.by(Role::King));
    }
    let outnumbered = (weak & own.twice) - enemy.twice;
    sink.add_each(Term::Outnumbered, 0, outnumbered & board.role(Role::Pawn));
    sink.add_each(Term::Outnumbered, 1, outnumbered - board.role(Role::Pawn));
}

#[inline(always)]
fn count_each_attacked_man(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let own = &maps.own;
    let enemy = &maps.enemy;
    // For each role, the squares that neither it nor a lesser one attacks.
    let mut beyond = [!own.by(Role::Pawn); 5];
    for role in 1..5 {
        beyond[role] = beyond[role - 1] - own.attacks[role];
    }
    let well_defended = (enemy.all - own.twice) | enemy.twice | enemy.by(Role::Pawn);
    for square in (board.side(THEM) - board.role(Role::King)) & own.all {
        let count_holding = |sets: &[Bitboard]| sets.iter().filter(|set| set.has(square)).count();
        let victim = board.role_at(square).map_or(0, |role| role as usize);
        let defence = count_holding(&[enemy.all, well_defended, enemy.by(Role::Pawn)]);
        let least_attacker = count_holding(&beyond);
        let row = 6 * victim + least_attacker;
        sink.add(Term::AttackOnMan, 8 * row + 4 * usize::from(board.turn == US) + defence, 1);
    }
}

#[inline(always)]
fn count_threats_to_queen(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let own = &maps.own;
    let enemy = &maps.enemy;
    let safe = !(enemy.by(Role::Pawn) | (enemy.twice - own.twice) | board.side(US));
    for queen in board.men(THEM, Role::Queen) {
        // The queen would take a bishop or rook that no other man backs.
        for (role, safe) in
            [(Role::Knight, safe), (Role::Bishop, safe & own.twice), (Role::Rook, safe & own.twice)]
        {
            let posts = possibilities::of(role, queen, board.occupied()) & own.by(role);
            sink.add_each(Term::ThreatToQueen, role as usize - 1, posts & safe);
        }
    }
}

/// A line to a target with one man on it is a pin if he is the enemy's, and a masked attack if ours.
#[inline(always)]
fn count_pins(board: &Board, role: Role, targets: Bitboard, sink: &mut impl TermSink) {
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
            if blockers.meets(board.side(US)) {
                sink.add(Term::MaskedAttack, 0, 1);
            } else if let Some(pinned) = board.role_at(blockers.lowest())
                && pinned != Role::King
            {
                sink.add(Term::Pin, pinned as usize, 1);
                sink.add_if(Term::DangerPin, 0, target == board.king(THEM));
            }
        }
    }
}
