//! Where the men stand, and their possibilities.

use super::survey::{Survey, THEM, US, from_edge};
use super::{Ledger, Term, prospects};
use crate::rules::{Bitboard, Board, Role, Square, possibilities};

/// Files c to f.
const CENTRAL_FILES: Bitboard = Bitboard(0x3C3C_3C3C_3C3C_3C3C);

#[inline(always)]
pub fn count(board: &Board, survey: &mut Survey, ledger: &mut impl Ledger) {
    count_role(board, Role::Knight, survey, ledger);
    count_role(board, Role::Bishop, survey, ledger);
    count_role(board, Role::Rook, survey, ledger);
    count_role(board, Role::Queen, survey, ledger);
    count_minors(board, survey, ledger);
    count_majors(board, survey, ledger);
}

#[inline]
pub fn half_board(square: Square) -> usize {
    4 * usize::from(square.rank()) + from_edge(square.file())
}

#[inline(always)]
pub fn count_place(board: &Board, role: Role, square: Square, ledger: &mut impl Ledger) {
    let around = |king: Square| {
        let ahead = 7 + square.rank() - king.rank();
        usize::from(8 * ahead + square.file().abs_diff(king.file()))
    };
    ledger.add(Term::PawnSquares.plus(role as usize), half_board(square), 1);
    ledger.add(Term::PawnByOwnKing.plus(role as usize), around(board.king(US)), 1);
    ledger.add(Term::PawnByEnemyKing.plus(role as usize), around(board.king(THEM)), 1);
}

#[inline(always)]
fn count_role(board: &Board, role: Role, survey: &mut Survey, ledger: &mut impl Ledger) {
    let (pawns, enemy) = (board.men(US, Role::Pawn), &survey.enemy);
    let fixed_pawns = pawns & (board.occupied().forward(THEM) | Bitboard::rank(1));
    let useful = !(fixed_pawns | board.men(US, Role::King) | enemy.by(Role::Pawn));
    // A bishop or rook bears on the squares behind its own queen, and a rook behind its fellow.
    let transparent = match role {
        Role::Bishop => board.men(US, Role::Queen),
        Role::Rook => board.straight_sliders() & board.side(US),
        _ => Bitboard::EMPTY,
    };
    for square in board.men(US, role) {
        let mask = possibilities::of(role, square, board.occupied() - transparent);
        count_place(board, role, square, ledger);
        ledger.add(
            Term::KnightPossibilities.plus(role as usize - 1),
            (mask & useful).len() as usize,
            1,
        );
        prospects::count(board, role, square, mask, enemy, ledger);
        let (side, on_king) = (&mut survey.own, mask & enemy.king_area);
        side.add(role, mask);
        ledger.add_if(Term::DangerAttacker, role as usize - 1, !on_king.is_empty());
        ledger.add_each(Term::DangerAttacks, role as usize - 1, on_king);
        side.pressure += on_king.tally() + i32::from(!on_king.is_empty());
    }
}

#[inline(always)]
fn count_minors(board: &Board, survey: &Survey, ledger: &mut impl Ledger) {
    let (knights, bishops, pawns) =
        (board.men(US, Role::Knight), board.men(US, Role::Bishop), board.men(US, Role::Pawn));
    let (weak, supported) = (survey.weak_points(THEM), survey.own.by(Role::Pawn));
    ledger.add_each(Term::PieceOnWeakPoint, 0, knights & (weak - supported));
    ledger.add_each(Term::PieceOnWeakPoint, 1, knights & weak & supported);
    ledger.add_each(Term::PieceOnWeakPoint, 2, bishops & (weak - supported));
    ledger.add_each(Term::PieceOnWeakPoint, 3, bishops & weak & supported);
    ledger.add_each(
        Term::MinorBehindPawn,
        0,
        (knights | bishops) & board.role(Role::Pawn).forward(THEM),
    );

    let (central, blocked) = (pawns & CENTRAL_FILES, board.occupied().forward(THEM));
    for bishop in bishops {
        let own_colour = if Bitboard::DARK.has(bishop) { Bitboard::DARK } else { !Bitboard::DARK };
        ledger.add_each(Term::BishopsPawns, 0, pawns & own_colour);
        ledger.add_each(Term::BishopsPawns, 1, board.men(THEM, Role::Pawn) & own_colour);
        ledger.add_each(Term::GoodBishop, 0, central - own_colour);
        ledger.add_each(Term::BadBishop, 0, (central & own_colour) - blocked);
        ledger.add_each(Term::BadBishop, 1, central & own_colour & blocked);
    }
    // From c1 and f1: the squares diagonally ahead hold pawns, and the central one cannot move.
    let stuck = (pawns & blocked & Bitboard(0x1800)).forward(THEM).beside();
    let hemmed = pawns.forward(THEM).left() & pawns.forward(THEM).right();
    ledger.add_each(Term::DelayedBishop, 0, bishops & Bitboard(0x24) & stuck & hemmed);
}

#[inline(always)]
fn count_majors(board: &Board, survey: &Survey, ledger: &mut impl Ledger) {
    let (rooks, queens) = (board.men(US, Role::Rook), board.men(US, Role::Queen));
    let (unblocked, open) = (!board.men(US, Role::Pawn).files(), !board.role(Role::Pawn).files());
    ledger.add_each(Term::MajorOnOpenLine, 0, rooks & (unblocked - open));
    ledger.add_each(Term::MajorOnOpenLine, 1, rooks & open);
    ledger.add_each(Term::MajorOnOpenLine, 2, queens & (unblocked - open));
    ledger.add_each(Term::MajorOnOpenLine, 3, queens & open);
    let granite = board.men(THEM, Role::Pawn) & survey.enemy.by(Role::Pawn);
    ledger.add_each(Term::RookOnGranite, 0, rooks & unblocked & granite.files());

    let blocked = board.men(US, Role::Pawn) & board.occupied().forward(THEM);
    ledger.add_each(Term::RookBehindBlockedPawn, 0, rooks & blocked.ahead(THEM));

    let (ours, last_ranks) = (&survey.own, (Bitboard::rank(6) | Bitboard::rank(7)));
    let mut partners = Bitboard::EMPTY;
    for rook in rooks {
        let lines = Bitboard::file(rook.file()) | (Bitboard::rank(rook.rank()) & last_ranks);
        // A pair of rooks counts once, by the one further up the board or to the right.
        let later = Bitboard(!1 << rook.index());
        partners |= lines & ours.by(Role::Rook) & (queens | (rooks & later));
    }
    ledger.add_each(Term::Battery, 0, partners);
    ledger.add_each(Term::Battery, 1, queens & ours.by(Role::Bishop));
}

/// The room that the pieces have, once the enemy's masks are known.
#[inline(always)]
pub fn count_room(board: &Board, survey: &Survey, ledger: &mut impl Ledger) {
    let (own, enemy, pawns) = (&survey.own, &survey.enemy, board.men(US, Role::Pawn));
    let (far_half, centre) = (Bitboard(!0 << 32), Bitboard(0x18_1800_0000));
    for role in [Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        let (mask, entry) = (own.by(role), role as usize - 1);
        ledger.add_each(Term::SafePossibilities, entry, mask - (enemy.all | board.side(US)));
        ledger.add_each(
            Term::ForwardPossibilities,
            entry,
            (mask & far_half) - enemy.by(Role::Pawn),
        );
        ledger.add_each(Term::CentralPossibilities, entry, mask & centre);
    }
    let held = enemy.by(Role::Pawn) | (enemy.twice - own.twice);
    ledger.add_each(Term::ContestedSquare, 0, (own.all & enemy.all) - held);
    let behind = (pawns.ahead(THEM) & CENTRAL_FILES) - (pawns | enemy.by(Role::Pawn));
    ledger.add(Term::Space, 0, behind.tally() * (board.side(US) - pawns).tally() / 4);
    let posts = (survey.weak_points(THEM) & own.by(Role::Pawn)) - board.side(US);
    ledger.add_each(Term::WeakPointInReach, 0, posts & own.by(Role::Knight));
    let minors = board.men(US, Role::Knight) | board.men(US, Role::Bishop);
    ledger.add_each(Term::LoosePawn, 0, pawns - own.all);
    ledger.add_each(Term::LooseMinor, 0, minors - own.all);
}
