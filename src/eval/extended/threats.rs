//! Attacks, pins and masked attacks (§5 II and V).

use super::attacks::{AttackMaps, THEM, US};
use super::terms::{Term, TermSink};
use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Board, Role};

#[inline(always)]
pub fn count(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let own = &maps.own;
    let enemy = &maps.enemy;
    let queens = board.men(THEM, Role::Queen);
    let majors = board.straight_sliders() & board.side(THEM);
    let pieces = board.side(THEM) - (board.role(Role::Pawn) | board.role(Role::King));

    let steps = possibilities::pawn_steps(US, board.men(US, Role::Pawn), board.occupied());
    let steps = steps | possibilities::pawn_double_steps(US, steps, board.occupied());
    let safe_steps = (steps - enemy.by(Role::Pawn)) & (own.all | !enemy.all);
    sink.add_each(Term::MobilePawn, 0, safe_steps);
    sink.add_each(Term::PawnStepThreat, 0, possibilities::pawn_captures(US, safe_steps) & pieces);

    let holding = (board.straight_sliders() & board.side(US))
        - (enemy.by(Role::Pawn) | enemy.by(Role::Knight) | enemy.by(Role::Bishop));
    sink.add_each(Term::MajorOnSeventh, 0, holding & Bitboard::rank(6));
    sink.add_each(Term::MajorOnEighth, 0, holding & Bitboard::rank(7));

    let threatened = (((board.side(THEM) - board.role(Role::King)) & own.all) - enemy.all)
        | (pieces & own.by(Role::Pawn))
        | (majors & (own.by(Role::Knight) | own.by(Role::Bishop)))
        | (queens & own.by(Role::Rook));
    sink.add_if(Term::DoubleAttack, 0, (threatened & pieces).has_several());
    let with_move = threatened & Bitboard::all_if(board.turn == US);
    sink.add_if(Term::AttackWithMove, 0, with_move.meets(!pieces));
    sink.add_if(Term::AttackWithMove, 1, with_move.meets(pieces));

    count_threats_to_queen(board, maps, sink);
    let targets = (pieces - enemy.all) | board.men(THEM, Role::King);
    count_pins(board, Role::Bishop, targets | majors, sink);
    count_pins(board, Role::Rook, targets | queens, sink);
    count_pins(board, Role::Queen, targets, sink);
}

#[inline(always)]
fn count_threats_to_queen(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let own = &maps.own;
    let enemy = &maps.enemy;
    let safe = !(enemy.by(Role::Pawn) | (enemy.twice - own.twice) | board.side(US));
    for queen in board.men(THEM, Role::Queen) {
        // The queen would take a bishop or rook that no other man backs.
        let backed = safe & own.twice;
        let posts = |role| possibilities::of(role, queen, board.occupied()) & own.by(role);
        sink.add_each(Term::ThreatToQueen, 0, posts(Role::Knight) & safe);
        sink.add_each(Term::ThreatToQueen, 1, posts(Role::Bishop) & backed);
        sink.add_each(Term::ThreatToQueen, 2, posts(Role::Rook) & backed);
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
