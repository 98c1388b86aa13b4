//! Material, where the men stand, and their possibilities.

use super::survey::{Survey, from_edge};
use super::{Ledger, Term, prospects};
use crate::rules::{Bitboard, Board, Color, Piece, Role, Square, possibilities};

/// Files c to f.
const CENTRAL_FILES: Bitboard = Bitboard(0x3C3C_3C3C_3C3C_3C3C);

#[inline(always)]
pub fn count(board: &Board, us: Color, survey: &mut Survey, ledger: &mut impl Ledger) {
    count_role(board, us, Role::Knight, survey, ledger);
    count_role(board, us, Role::Bishop, survey, ledger);
    count_role(board, us, Role::Rook, survey, ledger);
    count_role(board, us, Role::Queen, survey, ledger);
    count_minors(board, us, survey, ledger);
    count_majors(board, us, survey, ledger);
}

#[inline]
pub fn half_board(us: Color, square: Square) -> usize {
    4 * usize::from(square.seen_by(us).rank()) + from_edge(square.file())
}

#[inline(always)]
pub fn count_place(board: &Board, us: Color, role: Role, square: Square, ledger: &mut impl Ledger) {
    let around = |king: Square| {
        let ahead = 7 + square.seen_by(us).rank() - king.seen_by(us).rank();
        usize::from(8 * ahead + square.file().abs_diff(king.file()))
    };
    ledger.add(us, Term::PawnSquares.plus(role as usize), half_board(us, square), 1);
    ledger.add(us, Term::PawnByOwnKing.plus(role as usize), around(board.king(us)), 1);
    ledger.add(us, Term::PawnByEnemyKing.plus(role as usize), around(board.king(!us)), 1);
}

#[inline(always)]
fn count_role(board: &Board, us: Color, role: Role, survey: &mut Survey, ledger: &mut impl Ledger) {
    let (pawns, enemy) = (board.men(us, Role::Pawn), *survey.side(!us));
    let fixed_pawns = pawns & (board.occupied().forward(!us) | Bitboard::rank(1).seen_by(us));
    let useful = !(fixed_pawns | board.men(us, Role::King) | enemy.by(Role::Pawn));
    // A bishop or rook bears on the squares behind its own queen, and a rook behind its fellow.
    let transparent = match role {
        Role::Bishop => board.men(us, Role::Queen),
        Role::Rook => board.straight_sliders() & board.side(us),
        _ => Bitboard::EMPTY,
    };
    for square in board.men(us, role) {
        let mask = possibilities::of(role, square, board.occupied() - transparent);
        ledger.add(us, Term::Material, role as usize, 1);
        count_place(board, us, role, square, ledger);
        ledger.add(
            us,
            Term::KnightPossibilities.plus(role as usize - 1),
            (mask & useful).len() as usize,
            1,
        );
        prospects::count(board, Piece::new(us, role), square, mask, &enemy, ledger);
        let (side, on_king) = (survey.side_mut(us), mask & enemy.king_area);
        side.add(role, mask);
        ledger.add_if(us, Term::DangerAttacker, role as usize - 1, !on_king.is_empty());
        ledger.add_each(us, Term::DangerAttacks, role as usize - 1, on_king);
        side.pressure += on_king.tally() + i32::from(!on_king.is_empty());
    }
}

#[inline(always)]
fn count_minors(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    let (knights, bishops, pawns) =
        (board.men(us, Role::Knight), board.men(us, Role::Bishop), board.men(us, Role::Pawn));
    let (weak, supported) = (survey.weak_points(!us), survey.side(us).by(Role::Pawn));
    ledger.add_each(us, Term::PieceOnWeakPoint, 0, knights & (weak - supported));
    ledger.add_each(us, Term::PieceOnWeakPoint, 1, knights & weak & supported);
    ledger.add_each(us, Term::PieceOnWeakPoint, 2, bishops & (weak - supported));
    ledger.add_each(us, Term::PieceOnWeakPoint, 3, bishops & weak & supported);
    ledger.add_each(
        us,
        Term::MinorBehindPawn,
        0,
        (knights | bishops) & board.role(Role::Pawn).forward(!us),
    );
    ledger.add(
        us,
        Term::BishopPair,
        0,
        (bishops.meets(Bitboard::DARK) && bishops.meets(!Bitboard::DARK)).into(),
    );

    let (central, blocked) = (pawns & CENTRAL_FILES, board.occupied().forward(!us));
    for bishop in bishops {
        let own_colour = if Bitboard::DARK.has(bishop) { Bitboard::DARK } else { !Bitboard::DARK };
        ledger.add_each(us, Term::BishopsPawns, 0, pawns & own_colour);
        ledger.add_each(us, Term::BishopsPawns, 1, board.men(!us, Role::Pawn) & own_colour);
        ledger.add_each(us, Term::GoodBishop, 0, central - own_colour);
        ledger.add_each(us, Term::BadBishop, 0, (central & own_colour) - blocked);
        ledger.add_each(us, Term::BadBishop, 1, central & own_colour & blocked);
    }
    // From c1 and f1: the squares diagonally ahead hold pawns, and the central one cannot move.
    let stuck = (pawns & blocked & Bitboard(0x1800).seen_by(us)).forward(!us).beside();
    let hemmed = pawns.forward(!us).left() & pawns.forward(!us).right();
    ledger.add_each(
        us,
        Term::DelayedBishop,
        0,
        bishops & Bitboard(0x24).seen_by(us) & stuck & hemmed,
    );
}

#[inline(always)]
fn count_majors(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    let (rooks, queens) = (board.men(us, Role::Rook), board.men(us, Role::Queen));
    let (unblocked, open) = (!board.men(us, Role::Pawn).files(), !board.role(Role::Pawn).files());
    ledger.add_each(us, Term::MajorOnOpenLine, 0, rooks & (unblocked - open));
    ledger.add_each(us, Term::MajorOnOpenLine, 1, rooks & open);
    ledger.add_each(us, Term::MajorOnOpenLine, 2, queens & (unblocked - open));
    ledger.add_each(us, Term::MajorOnOpenLine, 3, queens & open);
    let granite = board.men(!us, Role::Pawn) & survey.side(!us).by(Role::Pawn);
    ledger.add_each(us, Term::RookOnGranite, 0, rooks & unblocked & granite.files());

    let blocked = board.men(us, Role::Pawn) & board.occupied().forward(!us);
    ledger.add_each(us, Term::RookBehindBlockedPawn, 0, rooks & blocked.ahead(!us));

    let (ours, last_ranks) = (survey.side(us), (Bitboard::rank(6) | Bitboard::rank(7)).seen_by(us));
    let mut partners = Bitboard::EMPTY;
    for rook in rooks {
        let lines = Bitboard::file(rook.file()) | (Bitboard::rank(rook.rank()) & last_ranks);
        // A pair of rooks counts once, by the one further up the board or to the right.
        let later = Bitboard(!1 << rook.seen_by(us).index()).seen_by(us);
        partners |= lines & ours.by(Role::Rook) & (queens | (rooks & later));
    }
    ledger.add_each(us, Term::Battery, 0, partners);
    ledger.add_each(us, Term::Battery, 1, queens & ours.by(Role::Bishop));
}

/// The room that the pieces have, once the enemy's masks are known.
#[inline(always)]
pub fn count_room(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    let (own, enemy, pawns) = (survey.side(us), survey.side(!us), board.men(us, Role::Pawn));
    let (far_half, centre) = (Bitboard(!0 << 32).seen_by(us), Bitboard(0x18_1800_0000));
    for role in [Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        let (mask, entry) = (own.by(role), role as usize - 1);
        ledger.add_each(us, Term::SafePossibilities, entry, mask - (enemy.all | board.side(us)));
        ledger.add_each(
            us,
            Term::ForwardPossibilities,
            entry,
            (mask & far_half) - enemy.by(Role::Pawn),
        );
        ledger.add_each(us, Term::CentralPossibilities, entry, mask & centre);
    }
    let held = enemy.by(Role::Pawn) | (enemy.twice - own.twice);
    ledger.add_each(us, Term::ContestedSquare, 0, (own.all & enemy.all) - held);
    let behind = (pawns.ahead(!us) & CENTRAL_FILES) - (pawns | enemy.by(Role::Pawn));
    ledger.add(us, Term::Space, 0, behind.tally() * (board.side(us) - pawns).tally() / 4);
    let posts = (survey.weak_points(!us) & own.by(Role::Pawn)) - board.side(us);
    ledger.add_each(us, Term::WeakPointInReach, 0, posts & own.by(Role::Knight));
    let minors = board.men(us, Role::Knight) | board.men(us, Role::Bishop);
    ledger.add_each(us, Term::LoosePawn, 0, pawns - own.all);
    ledger.add_each(us, Term::LooseMinor, 0, minors - own.all);
}
