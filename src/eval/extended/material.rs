//! Material, and its imbalances: how the men that are left suit each other.

use super::attacks::{THEM, US, rammed};
use super::shape::Case;
use super::terms::{Term, TermSink};
use crate::rules::{Bitboard, Board, Color, Role};

/// A side's half of the material hash's key, with a byte for each number: its bishops on dark squares,
/// its men of each role, and the rammed pawns.
#[inline(always)]
pub fn material_key(board: &Board, color: Color) -> u64 {
    let mut numbers = u64::from((board.men(color, Role::Bishop) & Bitboard::DARK).len());
    for role in [Role::Pawn, Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        numbers = numbers << 8 | u64::from(board.men(color, role).len());
    }
    numbers << 8 | u64::from(rammed(board).len())
}

#[inline(always)]
pub fn count(board: &Board, sink: &mut impl TermSink) {
    let own = |role| board.men(US, role).tally();
    let enemy = |role| board.men(THEM, role).tally();
    let rammed = rammed(board).tally();
    for role in [Role::Pawn, Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        sink.add(Term::Material, role as usize, own(role));
        // Counted from four, so that `material` stays what a man is worth among the usual pawns.
        sink.add(Term::WithOwnPawns, role as usize, own(role) * (own(Role::Pawn) - 4));
        sink.add(Term::WithEnemyPawns, role as usize, own(role) * (enemy(Role::Pawn) - 4));
        sink.add(Term::WithRammedPawns, role as usize, own(role) * rammed);
    }
    let bishops = board.men(US, Role::Bishop);
    sink.add_if(
        Term::BishopPair,
        0,
        bishops.meets(Bitboard::DARK) && bishops.meets(!Bitboard::DARK),
    );
    let knights = own(Role::Knight);
    let rooks = own(Role::Rook);
    let queens = own(Role::Queen);
    let minors = knights + own(Role::Bishop);
    let enemy_minors = enemy(Role::Knight) + enemy(Role::Bishop);
    sink.add_if(Term::Together, 0, knights > 1);
    sink.add_if(Term::Together, 1, rooks > 1);
    sink.add(Term::Together, 2, minors * rooks);
    sink.add(Term::Together, 3, minors * queens);
    sink.add(Term::Together, 4, rooks * queens);
    sink.add(Term::Against, 0, own(Role::Bishop) * enemy(Role::Knight));
    sink.add(Term::Against, 1, rooks * enemy_minors);
    sink.add(Term::Against, 2, queens * enemy_minors);
    sink.add(Term::Against, 3, queens * enemy(Role::Rook));
    let leads = by_lead(Case::ANY, queens - enemy(Role::Queen), 1);
    let leads = by_lead(leads, rooks - enemy(Role::Rook), 2);
    sink.add_case(Term::Imbalance, by_lead(leads, minors - enemy_minors, 2));
}

/// Narrows a case by a lead, which counts as `most` at most either way.
#[inline(always)]
fn by_lead(case: Case, lead: i32, most: i32) -> Case {
    case.by((most + lead).max(0) as usize, 2 * most as usize + 1)
}
