//! Passed pawns: how far they have come, what stands in their way, and who backs them.

use super::attacks::{
    AttackMaps, THEM, US, around_king, from_edge, highest_rank, strongest_enemy_piece,
};
use super::shape::{Case, Shape};
use super::terms::{Term, TermSink};
use crate::rules::{Bitboard, Board, Role, Square};

/// The terms that the pawns and kings alone decide.
#[inline(always)]
pub fn count(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let connected = board.men(US, Role::Pawn).beside() | maps.own.by(Role::Pawn);
    let mut lower = Bitboard::EMPTY;
    for pawn in maps.own.passed {
        let rank = pawn.rank().into();
        let stop = pawn.offset(US.forward());
        sink.add(Term::PassedPawn, rank, 1);
        sink.add(Term::PassedPawnFile, from_edge(pawn.file()), 1);
        sink.add_if(Term::PassedPawnConnected, rank, connected.has(pawn));
        sink.add(Term::PassedPawnOwnKing, rank, board.king(US).distance(stop).into());
        sink.add(Term::PassedPawnEnemyKing, rank, board.king(THEM).distance(stop).into());
        for other in lower {
            let apart = Case::ANY.by(pawn.file().abs_diff(other.file()).into(), 8);
            let ranks = apart.by_pawn_rank(other.rank().into()).by_pawn_rank(rank);
            sink.add_case(Term::PassedPawnPair, ranks);
        }
        lower |= Bitboard::of(pawn);
    }
}

/// The terms that need the pieces, or whose move it is.
#[inline(always)]
pub fn count_with_pieces(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let passed = maps.own.passed;
    if passed.is_empty() {
        return;
    }
    let against = Case::ANY.by(strongest_enemy_piece(board), 5);
    for pawn in passed {
        sink.add_case(Term::PassedPawnAgainst, against.by(pawn.rank().into(), 8));
        count_way(board, maps, pawn, sink);
        count_chase(board, against, pawn, sink);
        count_pieces_near(board, pawn, sink);
    }
    let behind = passed.ahead(THEM) & board.straight_sliders();
    sink.add_each(Term::PassedPawnBacked, 0, behind & board.side(US));
    sink.add_each(Term::PassedPawnBacked, 1, behind & board.side(THEM));

    let ours = highest_rank(passed);
    let theirs = highest_rank(maps.enemy.passed.seen_by(THEM));
    let runners = Case::ANY.by(passed.len() as usize - 1, 3).by_whether(board.turn == US);
    sink.add_case(Term::PassedPawnRace, runners.by_pawn_rank(ours).by(theirs, 7));
    sink.add_case(Term::WinningRace, against.by_pawn_rank(ours).by(theirs, 7));
}

/// Who holds the pawn's square, and those ahead of it.
#[inline(always)]
fn count_way(board: &Board, maps: &AttackMaps, pawn: Square, sink: &mut impl TermSink) {
    let own = &maps.own;
    let enemy = &maps.enemy;
    let rank = pawn.rank().into();
    let stop = pawn.offset(US.forward());
    let way = Bitboard::of(pawn).ahead(US);
    let is_blocked = board.occupied().has(stop);
    sink.add_if(Term::PassedPawnFree, rank, !way.meets(enemy.all | board.side(THEM)));

    let mut setting = Case::ANY.by(stage(pawn), 4).by_whether(board.turn == US);
    for (term, holds) in [
        (Term::PassedPawnBlocked, is_blocked),
        (Term::PassedPawnStopAttacked, enemy.all.has(stop)),
        (Term::PassedPawnStopDefended, own.all.has(stop)),
        (Term::PassedPawnAttacked, enemy.all.has(pawn)),
        (Term::PassedPawnDefended, own.all.has(pawn)),
    ] {
        sink.add_if(term, rank, holds);
        setting = setting.by_whether(holds);
    }
    let is_held = way.meets((enemy.all - own.all) | board.side(THEM));
    sink.add_case(Term::PassedPawnSetting, setting.by_whether(is_held));

    let blockade = Case::ANY.by_whether(way.has(enemy.king)).by_whether(is_blocked);
    sink.add_case(Term::WinningBlockade, blockade.by(from_edge(pawn.file()), 4).by_pawn_rank(rank));
}

/// The rule of the square, `against` the enemy's strongest piece.
#[inline(always)]
fn count_chase(board: &Board, against: Case, pawn: Square, sink: &mut impl TermSink) {
    let moves_needed = (7 - pawn.rank()).min(5) + u8::from(board.turn != US);
    let enemy_steps = board.king(THEM).distance(Square::at(pawn.file(), 7));
    let lateness = (3 + enemy_steps).saturating_sub(moves_needed);
    let own_steps = board.king(US).distance(pawn.offset(US.forward()));
    let chase = against.by(stage(pawn), 4).by(lateness.into(), 7).by(own_steps.into(), 4);
    sink.add_case(Term::PassedPawnChase, chase);

    if !board.has_pieces(THEM) && !Bitboard::of(pawn).ahead(US).meets(board.occupied()) {
        sink.add_if(Term::UnstoppablePawn, 0, enemy_steps > moves_needed);
    }
}

#[inline(always)]
fn count_pieces_near(board: &Board, pawn: Square, sink: &mut impl TermSink) {
    let majors = board.straight_sliders();
    let diagonal = board.diagonal_sliders();
    for piece in majors | diagonal | board.role(Role::Knight) {
        // These two facts tell knight, bishop, rook and queen, in that order.
        let kind = Case::ANY
            .by_whether(board.side(THEM).has(piece))
            .by_whether(majors.has(piece))
            .by_whether(diagonal.has(piece))
            .by_whether(pawn.rank() >= 5);
        let place = kind.by(around_king(pawn, piece), Shape::AROUND_KING.len());
        sink.add_case(Term::PieceByPassedPawn, place);
    }
}

/// From 0 in the pawn's own half to 3 on the seventh rank.
#[inline(always)]
fn stage(pawn: Square) -> usize {
    pawn.rank().saturating_sub(3).into()
}
