//! Passed pawns.

use super::survey::{Survey, THEM, US, from_edge};
use super::{Ledger, Term};
use crate::rules::{Bitboard, Board, Role, Square};

/// What the pawns and kings decide.
#[inline(always)]
pub fn count_places(board: &Board, survey: &Survey, ledger: &mut impl Ledger) {
    let connected = board.men(US, Role::Pawn).beside() | survey.own.by(Role::Pawn);
    for pawn in survey.own.passed {
        let (rank, stop) = (pawn.rank().into(), pawn.offset(US.forward()));
        ledger.add(Term::PassedPawn, rank, 1);
        ledger.add(Term::PassedPawnFile, from_edge(pawn.file()), 1);
        ledger.add_if(Term::PassedPawnConnected, rank, connected.has(pawn));
        ledger.add(Term::PassedPawnOwnKing, rank, board.king(US).distance(stop).into());
        ledger.add(Term::PassedPawnEnemyKing, rank, board.king(THEM).distance(stop).into());
    }
}

/// What stands in their way, and who backs them.
#[inline(always)]
pub fn count_ways(board: &Board, survey: &Survey, ledger: &mut impl Ledger) {
    let (own, enemy) = (&survey.own, &survey.enemy);
    let has = |role| usize::from(!board.men(THEM, role).is_empty()) * role as usize;
    let strongest =
        has(Role::Knight).max(has(Role::Bishop)).max(has(Role::Rook)).max(has(Role::Queen));
    for pawn in own.passed {
        let (rank, stop) = (pawn.rank().into(), pawn.offset(US.forward()));
        let way = Bitboard::of(pawn).ahead(US);
        ledger.add_if(Term::PassedPawnBlocked, rank, board.occupied().has(stop));
        ledger.add_if(Term::PassedPawnFree, rank, !way.meets(enemy.all | board.side(THEM)));
        ledger.add_if(Term::PassedPawnStopAttacked, rank, enemy.all.has(stop));
        ledger.add_if(Term::PassedPawnStopDefended, rank, own.all.has(stop));
        ledger.add_if(Term::PassedPawnDefended, rank, own.all.has(pawn));
        ledger.add_if(Term::PassedPawnAttacked, rank, enemy.all.has(pawn));
        ledger.add(Term::PassedPawnAgainst, 8 * strongest + rank, 1);
        if !(board.side(THEM) - board.role(Role::Pawn)).has_several()
            && !way.meets(board.occupied())
        {
            ledger.add_if(Term::UnstoppablePawn, 0, outruns_king(board, pawn));
        }
    }
    let behind = own.passed.ahead(THEM) & board.straight_sliders();
    ledger.add_each(Term::PassedPawnBacked, 0, behind & board.side(US));
    ledger.add_each(Term::PassedPawnBacked, 1, behind & board.side(THEM));
}

#[inline]
fn outruns_king(board: &Board, pawn: Square) -> bool {
    let queening = Square::at(pawn.file(), 7);
    let moves_needed = (7 - pawn.rank()).min(5) + u8::from(board.turn != US);
    board.king(THEM).distance(queening) > moves_needed
}
