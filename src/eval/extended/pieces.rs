//! Where the men stand: piece-square tables, outposts, good and bad bishops, and open lines.

use super::attacks::{AttackMaps, CENTRAL_FILES, THEM, US, around_king, half_board};
use super::terms::{Term, TermSink};
use crate::rules::{Bitboard, Board, Role, Square};

/// One man's entries in the piece-square tables.
#[inline(always)]
pub fn count_square(maps: &AttackMaps, role: Role, square: Square, sink: &mut impl TermSink) {
    sink.add(Term::piece_squares(role), half_board(square), 1);
    if let Some([by_own_king, by_enemy_king]) = Term::king_relative_squares(role) {
        sink.add(by_own_king, around_king(maps.own.king, square), 1);
        sink.add(by_enemy_king, around_king(maps.enemy.king, square), 1);
    }
}

#[inline(always)]
pub fn count_minors(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let knights = board.men(US, Role::Knight);
    let bishops = board.men(US, Role::Bishop);
    if (knights | bishops).is_empty() {
        return;
    }
    let pawns = board.men(US, Role::Pawn);
    let weak = maps.weak_points(THEM);
    let supported = maps.own.by(Role::Pawn);
    sink.add_each(Term::PieceOnWeakPoint, 0, knights & (weak - supported));
    sink.add_each(Term::PieceOnWeakPoint, 1, knights & weak & supported);
    sink.add_each(Term::PieceOnWeakPoint, 2, bishops & (weak - supported));
    sink.add_each(Term::PieceOnWeakPoint, 3, bishops & weak & supported);
    sink.add_each(
        Term::MinorBehindPawn,
        0,
        (knights | bishops) & board.role(Role::Pawn).forward(THEM),
    );

    let central = pawns & CENTRAL_FILES;
    let blocked = board.occupied().forward(THEM);
    for bishop in bishops {
        let own_colour = if Bitboard::DARK.has(bishop) { Bitboard::DARK } else { !Bitboard::DARK };
        sink.add_each(Term::BishopsPawns, 0, pawns & own_colour);
        sink.add_each(Term::BishopsPawns, 1, board.men(THEM, Role::Pawn) & own_colour);
        sink.add_each(Term::GoodBishop, 0, central - own_colour);
        sink.add_each(Term::BadBishop, 0, (central & own_colour) - blocked);
        sink.add_each(Term::BadBishop, 1, central & own_colour & blocked);
    }
    // From c1 and f1: the squares diagonally ahead hold pawns, and the central one cannot move.
    let stuck = (pawns & blocked & Bitboard(0x1800)).forward(THEM).beside();
    let hemmed = pawns.forward(THEM).left() & pawns.forward(THEM).right();
    sink.add_each(Term::DelayedBishop, 0, bishops & Bitboard(0x24) & stuck & hemmed);
}

/// Needs the attacks of our pieces in `maps`.
#[inline(always)]
pub fn count_majors(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let rooks = board.men(US, Role::Rook);
    let queens = board.men(US, Role::Queen);
    if (rooks | queens).is_empty() {
        return;
    }
    let unblocked = !maps.own.pawn_files;
    let open = unblocked - maps.enemy.pawn_files;
    sink.add_each(Term::MajorOnOpenLine, 0, rooks & (unblocked - open));
    sink.add_each(Term::MajorOnOpenLine, 1, rooks & open);
    sink.add_each(Term::MajorOnOpenLine, 2, queens & (unblocked - open));
    sink.add_each(Term::MajorOnOpenLine, 3, queens & open);
    let granite = board.men(THEM, Role::Pawn) & maps.enemy.by(Role::Pawn);
    sink.add_each(Term::RookOnGranite, 0, rooks & unblocked & granite.files());

    let blocked = board.men(US, Role::Pawn) & board.occupied().forward(THEM);
    sink.add_each(Term::RookBehindBlockedPawn, 0, rooks & blocked.ahead(THEM));

    let own = &maps.own;
    let last_ranks = Bitboard::rank(6) | Bitboard::rank(7);
    let mut partners = Bitboard::EMPTY;
    for rook in rooks {
        let lines = Bitboard::file(rook.file()) | (Bitboard::rank(rook.rank()) & last_ranks);
        // A pair of rooks counts once, by the one further up the board or to the right.
        let later = Bitboard(!1 << rook.index());
        partners |= lines & own.by(Role::Rook) & (queens | (rooks & later));
    }
    sink.add_each(Term::Battery, 0, partners);
    sink.add_each(Term::Battery, 1, queens & own.by(Role::Bishop));
}
