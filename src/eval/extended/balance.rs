//! The material: how the men that are left suit each other, and what kind of ending they make.

use super::endgame::force;
use super::survey::{THEM, US, rammed};
use super::{Ledger, Term};
use crate::rules::{Bitboard, Board, Color, Role};

/// All that [`count`] goes by, as a byte for each number: a side's men of each kind, its bishops on
/// dark squares, and the rammed pawns.
#[inline(always)]
pub fn census(board: &Board, color: Color) -> u64 {
    let mut numbers = u64::from((board.men(color, Role::Bishop) & Bitboard::DARK).len());
    for role in [Role::Pawn, Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        numbers = numbers << 8 | u64::from(board.men(color, role).len());
    }
    numbers << 8 | u64::from(rammed(board).len())
}

#[inline(always)]
pub fn count(board: &Board, ledger: &mut impl Ledger) {
    let (own, enemy) = (|role| board.men(US, role).tally(), |role| board.men(THEM, role).tally());
    let rammed = rammed(board).tally();
    for role in [Role::Pawn, Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        ledger.add(Term::Material, role as usize, own(role));
        // Counted from four, so that `material` stays what a man is worth among the usual pawns.
        ledger.add(Term::WithOwnPawns, role as usize, own(role) * (own(Role::Pawn) - 4));
        ledger.add(Term::WithEnemyPawns, role as usize, own(role) * (enemy(Role::Pawn) - 4));
        ledger.add(Term::WithRammedPawns, role as usize, own(role) * rammed);
    }
    let bishops = board.men(US, Role::Bishop);
    ledger.add_if(
        Term::BishopPair,
        0,
        bishops.meets(Bitboard::DARK) && bishops.meets(!Bitboard::DARK),
    );
    let (knights, rooks, queens) = (own(Role::Knight), own(Role::Rook), own(Role::Queen));
    let (minors, enemy_minors) =
        (knights + own(Role::Bishop), enemy(Role::Knight) + enemy(Role::Bishop));
    ledger.add_if(Term::Together, 0, knights > 1);
    ledger.add_if(Term::Together, 1, rooks > 1);
    ledger.add(Term::Together, 2, minors * rooks);
    ledger.add(Term::Together, 3, minors * queens);
    ledger.add(Term::Together, 4, rooks * queens);
    ledger.add(Term::Against, 0, own(Role::Bishop) * enemy(Role::Knight));
    ledger.add(Term::Against, 1, rooks * enemy_minors);
    ledger.add(Term::Against, 2, queens * enemy_minors);
    ledger.add(Term::Against, 3, queens * enemy(Role::Rook));
    let lead =
        |ours: i32, theirs: i32, most: i32| (most + (ours - theirs).clamp(-most, most)) as usize;
    let majors = 5 * lead(queens, enemy(Role::Queen), 1) + lead(rooks, enemy(Role::Rook), 2);
    ledger.add(Term::Imbalance, 5 * majors + lead(minors, enemy_minors, 2), 1);
    count_kind_of_ending(board, ledger);
}

#[inline(always)]
fn count_kind_of_ending(board: &Board, ledger: &mut impl Ledger) {
    let (ours, theirs) = (board.men(US, Role::Pawn), board.men(THEM, Role::Pawn));
    let lead = force(board, US) + ours.tally() - force(board, THEM) - theirs.tally();
    ledger.add(Term::WinningLead, lead.clamp(0, 5) as usize, 1);

    let (pieces, bishops) =
        (board.occupied() - (ours | theirs | board.role(Role::King)), board.role(Role::Bishop));
    let are_opposite = bishops.len() == 2
        && (bishops & board.side(US)).len() == 1
        && (bishops & Bitboard::DARK).len() == 1;
    ledger.add_if(Term::WinningOppositeBishops, usize::from(pieces != bishops), are_opposite);
    let are_all = |kind: Bitboard| pieces == kind && !pieces.is_empty();
    ledger.add_if(Term::WinningEnding, 0, pieces.is_empty());
    ledger.add_if(Term::WinningEnding, 1, are_all(bishops | board.role(Role::Knight)));
    ledger.add_if(Term::WinningEnding, 2, are_all(board.role(Role::Rook)));
    ledger.add_if(Term::WinningEnding, 3, are_all(board.role(Role::Queen)));
}
