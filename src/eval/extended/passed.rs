//! Passed pawns.

use super::survey::{Survey, from_edge};
use super::{Ledger, Term};
use crate::rules::{Bitboard, Board, Color, Role, Square};

/// What the pawns and kings decide.
#[inline(always)]
pub fn count_places(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    let connected = board.men(us, Role::Pawn).beside() | survey.side(us).by(Role::Pawn);
    for pawn in survey.side(us).passed {
        let (rank, stop) = (pawn.seen_by(us).rank().into(), pawn.offset(us.forward()));
        ledger.add(us, Term::PassedPawn, rank, 1);
        ledger.add(us, Term::PassedPawnFile, from_edge(pawn.file()), 1);
        ledger.add_if(us, Term::PassedPawnConnected, rank, connected.has(pawn));
        ledger.add(us, Term::PassedPawnOwnKing, rank, board.king(us).distance(stop).into());
        ledger.add(us, Term::PassedPawnEnemyKing, rank, board.king(!us).distance(stop).into());
    }
}

/// What stands in their way, and who backs them.
#[inline(always)]
pub fn count_ways(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    let (own, enemy) = (survey.side(us), survey.side(!us));
    let has = |role| usize::from(!board.men(!us, role).is_empty()) * role as usize;
    let strongest =
        has(Role::Knight).max(has(Role::Bishop)).max(has(Role::Rook)).max(has(Role::Queen));
    for pawn in own.passed {
        let (rank, stop) = (pawn.seen_by(us).rank().into(), pawn.offset(us.forward()));
        let way = Bitboard::of(pawn).ahead(us);
        ledger.add_if(us, Term::PassedPawnBlocked, rank, board.occupied().has(stop));
        ledger.add_if(us, Term::PassedPawnFree, rank, !way.meets(enemy.all | board.side(!us)));
        ledger.add_if(us, Term::PassedPawnStopAttacked, rank, enemy.all.has(stop));
        ledger.add_if(us, Term::PassedPawnStopDefended, rank, own.all.has(stop));
        ledger.add_if(us, Term::PassedPawnDefended, rank, own.all.has(pawn));
        ledger.add_if(us, Term::PassedPawnAttacked, rank, enemy.all.has(pawn));
        ledger.add(us, Term::PassedPawnAgainst, 8 * strongest + rank, 1);
        if !(board.side(!us) - board.role(Role::Pawn)).has_several() && !way.meets(board.occupied())
        {
            ledger.add_if(us, Term::UnstoppablePawn, 0, outruns_king(board, us, pawn));
        }
    }
    let behind = own.passed.ahead(!us) & board.straight_sliders();
    ledger.add_each(us, Term::PassedPawnBacked, 0, behind & board.side(us));
    ledger.add_each(us, Term::PassedPawnBacked, 1, behind & board.side(!us));
}

#[inline]
fn outruns_king(board: &Board, us: Color, pawn: Square) -> bool {
    let queening = Square::at(pawn.file(), 7).seen_by(us);
    let moves_needed = (7 - pawn.seen_by(us).rank()).min(5) + u8::from(board.turn != us);
    board.king(!us).distance(queening) > moves_needed
}
