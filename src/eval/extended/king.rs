//! The safety of the kings (§5 III).

use super::survey::Survey;
use super::{Ledger, Term};
use crate::rules::{Bitboard, Board, Color, Role, possibilities};

#[inline(always)]
pub fn count(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    ledger.add_each(us, Term::CastlingRight, 0, board.castling.rooks() & board.side(us));
    count_cover(board, us, ledger);
    count_attack(board, us, survey, ledger);
}

/// The pawns in front of our own king.
#[inline(always)]
fn count_cover(board: &Board, us: Color, ledger: &mut impl Ledger) {
    let king = board.king(us).seen_by(us);
    let (ours, theirs) =
        (board.men(us, Role::Pawn).seen_by(us), board.men(!us, Role::Pawn).seen_by(us));
    let enemy_has_majors = board.straight_sliders().meets(board.side(!us));
    let (middle, level_or_ahead) = (king.file().clamp(1, 6), Bitboard(!0 << (8 * king.rank())));
    for file in [middle - 1, middle, middle + 1].map(Bitboard::file) {
        // With no pawn there, the count of zeros is 64 and the distance comes out large.
        let distance = |pawns: Bitboard| {
            ((pawns & file & level_or_ahead).0 >> (8 * king.rank())).trailing_zeros() as usize / 8
        };
        ledger.add(us, Term::KingShelter, distance(ours).min(4), 1);
        ledger.add(us, Term::PawnStorm, distance(theirs).clamp(1, 5) - 1, 1);
        let open = usize::from(!ours.meets(file));
        ledger.add(
            us,
            Term::LineOpenOnKing,
            open,
            (enemy_has_majors && !theirs.meets(file)).into(),
        );
    }
}

/// Our pieces against the enemy's king.
#[inline(always)]
fn count_attack(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    let (own, enemy, king) = (survey.side(us), survey.side(!us), board.king(!us));
    let barely_held = (enemy.by(Role::King) | enemy.by(Role::Queen) | !enemy.all) - enemy.twice;
    let safe = (!enemy.all | (barely_held & own.twice)) - board.side(us);
    let (straight, diagonal) = (
        possibilities::rook(king, board.occupied()),
        possibilities::bishop(king, board.occupied()),
    );
    let mut pressure = own.pressure + (enemy.king_area & barely_held & own.all).tally();
    for (role, checking) in [
        (Role::Knight, possibilities::knight(king)),
        (Role::Bishop, diagonal),
        (Role::Rook, straight),
        (Role::Queen, straight | diagonal),
    ] {
        let can_check = i32::from(own.by(role).meets(checking & safe));
        ledger.add(us, Term::SafeCheck, role as usize - 1, can_check);
        pressure += 2 * can_check;
    }
    let term = Term::KingPressure.plus(board.men(us, Role::Queen).is_empty().into());
    ledger.add(us, term, pressure.min(19) as usize, 1);
}
