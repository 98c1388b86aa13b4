//! The pawn structure (§5 I), and passed pawns.

use super::attacks::{AttackMaps, THEM, US, WINGS, from_edge, lowest_rank, rammed};
use super::pieces::count_square;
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
        let place = 6 * from_edge(pawn.file()) + usize::from(pawn.rank()) - 1;
        sink.add(Term::PawnsAcross, 8 * place + lowest_rank(theirs, inwards), 1);
    }
    for (wing, files) in [Wing::Long, Wing::Short].into_iter().zip(WINGS) {
        let is_near = |color| usize::from(Wing::of(board.king(color)) == wing);
        let on_wing = |pawns: Bitboard| (pawns & files).len().min(3) as usize;
        let kings = 2 * is_near(US) + is_near(THEM);
        sink.add(Term::WingPawns, 16 * kings + 4 * on_wing(ours) + on_wing(theirs), 1);
    }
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

/// The terms of passed pawns that the pawns and kings alone decide.
#[inline(always)]
pub fn count_passed(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let connected = board.men(US, Role::Pawn).beside() | maps.own.by(Role::Pawn);
    for pawn in maps.own.passed {
        let rank = pawn.rank().into();
        let stop = pawn.offset(US.forward());
        sink.add(Term::PassedPawn, rank, 1);
        sink.add(Term::PassedPawnFile, from_edge(pawn.file()), 1);
        sink.add_if(Term::PassedPawnConnected, rank, connected.has(pawn));
        sink.add(Term::PassedPawnOwnKing, rank, board.king(US).distance(stop).into());
        sink.add(Term::PassedPawnEnemyKing, rank, board.king(THEM).distance(stop).into());
    }
}

/// What stands in the passed pawns' way, and who backs them.
#[inline(always)]
pub fn count_passed_with_pieces(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let own = &maps.own;
    let enemy = &maps.enemy;
    if own.passed.is_empty() {
        return;
    }
    let strongest = strongest_enemy_piece(board);
    for pawn in own.passed {
        let rank = pawn.rank().into();
        let stop = pawn.offset(US.forward());
        let way = Bitboard::of(pawn).ahead(US);
        sink.add_if(Term::PassedPawnBlocked, rank, board.occupied().has(stop));
        sink.add_if(Term::PassedPawnFree, rank, !way.meets(enemy.all | board.side(THEM)));
        sink.add_if(Term::PassedPawnStopAttacked, rank, enemy.all.has(stop));
        sink.add_if(Term::PassedPawnStopDefended, rank, own.all.has(stop));
        sink.add_if(Term::PassedPawnDefended, rank, own.all.has(pawn));
        sink.add_if(Term::PassedPawnAttacked, rank, enemy.all.has(pawn));
        sink.add(Term::PassedPawnAgainst, 8 * strongest + rank, 1);
        let enemy_has_pieces = (board.side(THEM) - board.role(Role::Pawn)).has_several();
        if !enemy_has_pieces && !way.meets(board.occupied()) {
            sink.add_if(Term::UnstoppablePawn, 0, outruns_king(board, pawn));
        }
    }
    let behind = own.passed.ahead(THEM) & board.straight_sliders();
    sink.add_each(Term::PassedPawnBacked, 0, behind & board.side(US));
    sink.add_each(Term::PassedPawnBacked, 1, behind & board.side(THEM));
}

/// From 1 for a knight to 4 for a queen, or 0 if the enemy has no piece.
#[inline(always)]
fn strongest_enemy_piece(board: &Board) -> usize {
    let if_any = |role| usize::from(!board.men(THEM, role).is_empty()) * role as usize;
    let minor = if_any(Role::Knight).max(if_any(Role::Bishop));
    minor.max(if_any(Role::Rook)).max(if_any(Role::Queen))
}

/// The rule of the square.
#[inline]
fn outruns_king(board: &Board, pawn: Square) -> bool {
    let queening = Square::at(pawn.file(), 7);
    let moves_needed = (7 - pawn.rank()).min(5) + u8::from(board.turn != US);
    board.king(THEM).distance(queening) > moves_needed
}
