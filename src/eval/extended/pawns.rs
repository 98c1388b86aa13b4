//! The pawn structure (§5 I).

use super::attacks::{AttackMaps, THEM, US, WINGS, from_edge, lowest_rank, rammed};
use super::pieces::count_square;
use super::shape::Case;
use super::terms::{Term, TermSink};
use crate::rules::{Bitboard, Board, Role, Square, Wing};

/// Where our pawns stand, each by itself and on each wing.
#[inline(always)]
pub fn count_placement(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let ours = board.men(US, Role::Pawn);
    let theirs = board.men(THEM, Role::Pawn);
    for pawn in ours {
        count_square(maps, Role::Pawn, pawn, sink);
        let inwards = if pawn.file() < 4 { pawn.file() + 1 } else { pawn.file() - 1 };
        let place = Case::ANY.by(from_edge(pawn.file()), 4).by_pawn_rank(pawn.rank().into());
        sink.add_case(Term::PawnsAcross, place.by(lowest_rank(theirs, inwards), 8));
        sink.add_case(Term::PawnSetting, by_setting(place, board, maps, pawn));
        let files = Bitboard::file(pawn.file()) | Bitboard::file(inwards);
        for other in (ours & files) - Bitboard::of(pawn) {
            let file = place.by_whether(other.file() == inwards);
            sink.add_case(Term::PawnNeighbour, file.by_pawn_rank(other.rank().into()));
        }
    }
    for (wing, files) in [Wing::Long, Wing::Short].into_iter().zip(WINGS) {
        let is_near = |color| Wing::of(board.king(color)) == wing;
        let on_wing = |pawns: Bitboard| (pawns & files).len() as usize;
        let kings = Case::ANY.by_whether(is_near(US)).by_whether(is_near(THEM));
        sink.add_case(Term::WingPawns, kings.by(on_wing(ours), 4).by(on_wing(theirs), 4));
    }
}

/// Narrows a case by the pawns that stand next to this one and on its file.
#[inline(always)]
fn by_setting(case: Case, board: &Board, maps: &AttackMaps, pawn: Square) -> Case {
    let ours = board.men(US, Role::Pawn);
    let file = if ours.forward(THEM).has(pawn) {
        3
    } else {
        usize::from(maps.enemy.pawn_files.has(pawn)) + usize::from(rammed(board).has(pawn))
    };
    case.by_whether(maps.own.by(Role::Pawn).has(pawn))
        .by_whether(maps.enemy.by(Role::Pawn).has(pawn))
        .by_whether(ours.beside().has(pawn))
        .by(file, 4)
}

/// How our pawns help each other, and their weaknesses.
#[inline(always)]
pub fn count_structure(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let ours = board.men(US, Role::Pawn);
    let theirs = board.men(THEM, Role::Pawn);
    let own = &maps.own;
    let enemy = &maps.enemy;
    for pawn in ours & ours.left() {
        sink.add(Term::Phalanx, pawn.rank().into(), 1);
    }
    for pawn in ours & own.by(Role::Pawn) {
        sink.add(Term::SupportedPawn, pawn.rank().into(), 1);
    }
    let isolated = ours - own.pawn_files.beside();
    let closed = enemy.pawn_files;
    let behind_own = ours.ahead(THEM);
    sink.add_each(Term::IsolatedPawn, 0, isolated & closed);
    sink.add_each(Term::IsolatedPawn, 1, isolated - closed);
    sink.add_each(Term::DoubledPawn, 0, ours & behind_own);

    let narrow = enemy.by(Role::Pawn) - own.pawn_reach;
    sink.add_each(Term::WeakPointBroad, 0, maps.weak_points(US));
    sink.add_each(Term::WeakPointNarrow, 0, maps.weak_points(US) & narrow);
    sink.add_each(Term::DetainedPawn, 0, (ours & narrow.forward(THEM)) - closed);

    let backward =
        (ours & enemy.by(Role::Pawn).forward(THEM)) - (own.pawn_reach.forward(THEM) | isolated);
    sink.add_each(Term::BackwardPawn, 0, backward & closed);
    sink.add_each(Term::BackwardPawn, 1, backward - closed);
    for pawn in rammed(board) {
        sink.add(Term::RammedPawn, pawn.rank().into(), 1);
    }
    let unopposed = ours - (theirs.ahead(THEM) | behind_own | own.passed);
    for pawn in unopposed & (ours.beside() | own.by(Role::Pawn)) {
        let rank = pawn.rank().into();
        let alone = Bitboard::of(pawn);
        let barring = theirs & alone.beside().ahead(US);
        let level = alone.beside();
        let helpers = ours & (level | level.ahead(THEM));
        sink.add(Term::ConnectedOnOpenFile, rank, 1);
        sink.add_if(Term::CandidatePawn, rank, helpers.len() >= barring.len());
    }
}
