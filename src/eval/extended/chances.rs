//! How likely a lead is to become a win.

use super::survey::{Survey, THEM, US, WINGS, rammed};
use super::{Ledger, Term};
use crate::rules::{Bitboard, Board, Role};

#[inline(always)]
pub fn count_of_pawns(board: &Board, survey: &Survey, ledger: &mut impl Ledger) {
    let (ours, theirs) = (board.men(US, Role::Pawn), board.men(THEM, Role::Pawn));
    ledger.add(Term::WinningPawns, ours.len().min(8) as usize, 1);
    ledger.add(Term::WinningEnemyPawns, theirs.len().min(8) as usize, 1);
    let files = (ours | theirs).files().0 as u8;
    let span = 7u32.saturating_sub(files.leading_zeros() + files.trailing_zeros());
    ledger.add(Term::WinningSpan, span as usize, 1);
    ledger.add(Term::WinningKingRank, board.king(US).rank().into(), 1);
    ledger.add_if(Term::WinningBothWings, 0, ours.meets(WINGS[0]) && ours.meets(WINGS[1]));
    ledger.add_each(Term::WinningPassed, 0, survey.own.passed);
    ledger.add_each(Term::WinningPassed, 1, survey.enemy.passed);
    ledger.add_each(Term::WinningRammed, 0, rammed(board));
    ledger.add_each(
        Term::WinningUnevenFiles,
        0,
        (ours.files() ^ theirs.files()) & Bitboard::rank(0),
    );
    let king = Bitboard::of(board.king(THEM));
    ledger.add_if(
        Term::WinningKingInFront,
        0,
        (ours - (king | king.beside()).ahead(THEM)).is_empty(),
    );
}

#[inline(always)]
pub fn count_of_play(board: &Board, survey: &Survey, ledger: &mut impl Ledger) {
    ledger.add(Term::WinningPressure, 0, survey.own.pressure);
    ledger.add(Term::WinningPressure, 1, survey.enemy.pressure);
    ledger.add_each(Term::WinningAttacked, 0, board.side(US) & survey.enemy.all);
}
