//! The pawn structure (§5 I).

use super::pieces::count_place;
use super::survey::{Survey, WINGS, from_edge, lowest_rank, rammed};
use super::{Ledger, Term};
use crate::rules::{Bitboard, Board, Color, Role};

#[inline(always)]
pub fn count(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    let (ours, theirs) = (board.men(us, Role::Pawn), board.men(!us, Role::Pawn));
    let (own, enemy) = (survey.side(us), survey.side(!us));
    ledger.add_each(us, Term::Material, Role::Pawn as usize, ours);
    for pawn in ours {
        count_place(board, us, Role::Pawn, pawn, ledger);
        let inwards = if pawn.file() < 4 { pawn.file() + 1 } else { pawn.file() - 1 };
        let place = 6 * from_edge(pawn.file()) + usize::from(pawn.seen_by(us).rank()) - 1;
        ledger.add(us, Term::PawnsAcross, 8 * place + lowest_rank(theirs.seen_by(us), inwards), 1);
    }
    for (half, wing) in (0..).zip(WINGS) {
        let is_near = |color| usize::from(board.king(color).file() / 4 == half);
        let on_wing = |pawns: Bitboard| (pawns & wing).len().min(3) as usize;
        let kings = 2 * is_near(us) + is_near(!us);
        ledger.add(us, Term::WingPawns, 16 * kings + 4 * on_wing(ours) + on_wing(theirs), 1);
    }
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

    let backward =
        (ours & enemy.by(Role::Pawn).forward(!us)) - (own.pawn_reach.forward(!us) | isolated);
    ledger.add_each(us, Term::BackwardPawn, 0, backward & closed);
    ledger.add_each(us, Term::BackwardPawn, 1, backward - closed);
    for pawn in rammed(board, us) {
        ledger.add(us, Term::RammedPawn, pawn.seen_by(us).rank().into(), 1);
    }
    let unopposed = ours - (theirs.ahead(!us) | behind_own | own.passed);
    for pawn in unopposed & (ours.beside() | own.by(Role::Pawn)) {
        let (rank, alone) = (pawn.seen_by(us).rank().into(), Bitboard::of(pawn));
        let (barring, level) = (theirs & alone.beside().ahead(us), alone.beside());
        let helpers = ours & (level | level.ahead(!us));
        ledger.add(us, Term::ConnectedOnOpenFile, rank, 1);
        ledger.add_if(us, Term::CandidatePawn, rank, helpers.len() >= barring.len());
    }
}
