//! The pawn structure (§5 I).

use super::survey::Survey;
use super::{Ledger, Term};
use crate::rules::{Bitboard, Board, Color, Role, Square};

#[inline(always)]
pub fn count(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    let (ours, theirs) = (board.men(us, Role::Pawn), board.men(!us, Role::Pawn));
    let (own, enemy) = (survey.side(us), survey.side(!us));
    for pawn in ours & ours.left() {
        ledger.add(us, Term::Phalanx, pawn.seen_by(us).rank().into(), 1);
    }
    for pawn in ours & own.by(Role::Pawn) {
        ledger.add(us, Term::SupportedPawn, pawn.seen_by(us).rank().into(), 1);
    }
    let (isolated, closed, behind_own) =
        (ours - ours.files().beside(), theirs.files(), ours.ahead(!us));
    ledger.add_each(us, Term::IsolatedPawn, 0, isolated & closed);
    ledger.add_each(us, Term::IsolatedPawn, 1, isolated - closed);
    ledger.add_each(us, Term::DoubledPawn, 0, ours & behind_own);

    let narrow = enemy.by(Role::Pawn) - own.pawn_reach;
    ledger.add_each(us, Term::WeakPointBroad, 0, survey.weak_points(us));
    ledger.add_each(us, Term::WeakPointNarrow, 0, survey.weak_points(us) & narrow);
    ledger.add_each(us, Term::DetainedPawn, 0, (ours & narrow.forward(!us)) - closed);

    for pawn in ours - (theirs.ahead(!us) | enemy.pawn_reach | behind_own) {
        count_passed(board, us, pawn, enemy.all, ledger);
    }
}

#[inline(always)]
fn count_passed(
    board: &Board,
    us: Color,
    pawn: Square,
    attacked: Bitboard,
    ledger: &mut impl Ledger,
) {
    let (rank, stop, way) =
        (pawn.seen_by(us).rank(), pawn.offset(us.forward()), Bitboard::of(pawn).ahead(us));
    ledger.add(us, Term::PassedPawn, rank.into(), 1);
    ledger.add(us, Term::PassedPawnBlocked, rank.into(), board.occupied().has(stop).into());
    ledger.add(
        us,
        Term::PassedPawnFree,
        rank.into(),
        (!way.meets(attacked | board.side(!us))).into(),
    );
    ledger.add(us, Term::PassedPawnOwnKing, rank.into(), board.king(us).distance(stop).into());
    ledger.add(us, Term::PassedPawnEnemyKing, rank.into(), board.king(!us).distance(stop).into());

    if !(board.side(!us) - board.role(Role::Pawn)).has_several() && !way.meets(board.occupied()) {
        let queening = Square::at(pawn.file(), 7).seen_by(us);
        let moves_needed = (7 - rank).min(5) + u8::from(board.turn != us);
        ledger.add(
            us,
            Term::UnstoppablePawn,
            0,
            (board.king(!us).distance(queening) > moves_needed).into(),
        );
    }
}
