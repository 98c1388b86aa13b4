//! How the men that are left suit each other, and how likely they are to turn a lead into a win.

use super::endgame::force;
use super::survey::{Survey, WINGS, rammed};
use super::{Ledger, Term};
use crate::rules::{Bitboard, Board, Color, Role};

#[inline(always)]
pub fn count_company(board: &Board, us: Color, ledger: &mut impl Ledger) {
    let (own, enemy) = (|role| board.men(us, role).tally(), |role| board.men(!us, role).tally());
    let rammed = rammed(board, us).tally();
    for role in [Role::Pawn, Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        // Counted from four, so that `material` stays what a man is worth among the usual pawns.
        ledger.add(us, Term::WithOwnPawns, role as usize, own(role) * (own(Role::Pawn) - 4));
        ledger.add(us, Term::WithEnemyPawns, role as usize, own(role) * (enemy(Role::Pawn) - 4));
        ledger.add(us, Term::WithRammedPawns, role as usize, own(role) * rammed);
    }
    let (knights, rooks, queens) = (own(Role::Knight), own(Role::Rook), own(Role::Queen));
    let (minors, enemy_minors) =
        (knights + own(Role::Bishop), enemy(Role::Knight) + enemy(Role::Bishop));
    ledger.add_if(us, Term::Together, 0, knights > 1);
    ledger.add_if(us, Term::Together, 1, rooks > 1);
    ledger.add(us, Term::Together, 2, minors * rooks);
    ledger.add(us, Term::Together, 3, minors * queens);
    ledger.add(us, Term::Together, 4, rooks * queens);
    ledger.add(us, Term::Against, 0, own(Role::Bishop) * enemy(Role::Knight));
    ledger.add(us, Term::Against, 1, rooks * enemy_minors);
    ledger.add(us, Term::Against, 2, queens * enemy_minors);
    ledger.add(us, Term::Against, 3, queens * enemy(Role::Rook));
    let lead =
        |ours: i32, theirs: i32, most: i32| (most + (ours - theirs).clamp(-most, most)) as usize;
    let majors = 5 * lead(queens, enemy(Role::Queen), 1) + lead(rooks, enemy(Role::Rook), 2);
    ledger.add(us, Term::Imbalance, 5 * majors + lead(minors, enemy_minors, 2), 1);
}

#[inline(always)]
pub fn count_chances_of_pawns(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    let (ours, theirs) = (board.men(us, Role::Pawn), board.men(!us, Role::Pawn));
    ledger.add(us, Term::WinningPawns, ours.len().min(8) as usize, 1);
    ledger.add(us, Term::WinningEnemyPawns, theirs.len().min(8) as usize, 1);
    let files = (ours | theirs).files().0 as u8;
    let span = 7u32.saturating_sub(files.leading_zeros() + files.trailing_zeros());
    ledger.add(us, Term::WinningSpan, span as usize, 1);
    ledger.add(us, Term::WinningKingRank, board.king(us).seen_by(us).rank().into(), 1);
    ledger.add_if(us, Term::WinningBothWings, 0, ours.meets(WINGS[0]) && ours.meets(WINGS[1]));
    ledger.add_each(us, Term::WinningPassed, 0, survey.side(us).passed);
    ledger.add_each(us, Term::WinningPassed, 1, survey.side(!us).passed);
    ledger.add_each(us, Term::WinningRammed, 0, rammed(board, us));
    ledger.add_each(
        us,
        Term::WinningUnevenFiles,
        0,
        (ours.files() ^ theirs.files()) & Bitboard::rank(0),
    );
    let king = Bitboard::of(board.king(!us));
    ledger.add_if(
        us,
        Term::WinningKingInFront,
        0,
        (ours - (king | king.beside()).ahead(!us)).is_empty(),
    );
}

#[inline(always)]
pub fn count_chances_of_pieces(
    board: &Board,
    us: Color,
    survey: &Survey,
    ledger: &mut impl Ledger,
) {
    let (ours, theirs) = (board.men(us, Role::Pawn), board.men(!us, Role::Pawn));
    let lead = force(board, us) + ours.tally() - force(board, !us) - theirs.tally();
    ledger.add(us, Term::WinningLead, lead.clamp(0, 5) as usize, 1);
    ledger.add(us, Term::WinningPressure, 0, survey.side(us).pressure);
    ledger.add(us, Term::WinningPressure, 1, survey.side(!us).pressure);
    ledger.add_each(us, Term::WinningAttacked, 0, board.side(us) & survey.side(!us).all);

    let (pieces, bishops) =
        (board.occupied() - (ours | theirs | board.role(Role::King)), board.role(Role::Bishop));
    let are_opposite = bishops.len() == 2
        && (bishops & board.side(us)).len() == 1
        && (bishops & Bitboard::DARK).len() == 1;
    ledger.add_if(us, Term::WinningOppositeBishops, usize::from(pieces != bishops), are_opposite);
    let are_all = |kind: Bitboard| pieces == kind && !pieces.is_empty();
    ledger.add_if(us, Term::WinningEnding, 0, pieces.is_empty());
    ledger.add_if(us, Term::WinningEnding, 1, are_all(bishops | board.role(Role::Knight)));
    ledger.add_if(us, Term::WinningEnding, 2, are_all(board.role(Role::Rook)));
    ledger.add_if(us, Term::WinningEnding, 3, are_all(board.role(Role::Queen)));
}
