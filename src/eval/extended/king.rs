//! The safety of the kings (§5 III).

use super::pieces::half_board;
use super::survey::{Survey, from_edge, lowest_rank};
use super::{Ledger, Term};
use crate::rules::{Bitboard, Board, Color, Role, possibilities};

#[inline(always)]
pub fn count(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    ledger.add_each(us, Term::CastlingRight, 0, board.castling.rooks() & board.side(us));
    if board.straight_sliders().meets(board.side(!us)) {
        let lines = survey.side(us).king_area.files() & Bitboard::rank(0);
        let (open, covered) =
            (lines - board.men(!us, Role::Pawn).files(), board.men(us, Role::Pawn).files());
        ledger.add_each(us, Term::LineOpenOnKing, 0, open & covered);
        ledger.add_each(us, Term::LineOpenOnKing, 1, open - covered);
    }
    count_attack(board, us, survey, ledger);
    count_siege(board, us, survey, ledger);
}

/// Where our own king stands, and the pawns in front of it.
#[inline(always)]
pub fn count_cover(board: &Board, us: Color, ledger: &mut impl Ledger) {
    let king = board.king(us).seen_by(us);
    let (ours, theirs) =
        (board.men(us, Role::Pawn).seen_by(us), board.men(!us, Role::Pawn).seen_by(us));
    ledger.add(us, Term::KingSquares, half_board(us, board.king(us)), 1);
    ledger.add(!us, Term::DangerBase, 0, 1);
    ledger.add(!us, Term::DangerKingRank, king.rank().min(3).into(), 1);
    ledger.add(!us, Term::DangerKingFile, from_edge(king.file()), 1);
    let (middle, level_or_ahead) = (king.file().clamp(1, 6), Bitboard(!0 << (8 * king.rank())));
    for number in middle - 1..middle + 2 {
        let file = Bitboard::file(number);
        // With no pawn there, the count of zeros is 64 and the rank comes out as 8.
        let rank =
            |pawns: Bitboard| (pawns & file & level_or_ahead).0.trailing_zeros() as usize / 8;
        let distance = |rank| if rank == 8 { 8 } else { rank - usize::from(king.rank()) };
        let (own, enemy) = (rank(ours), rank(theirs));
        let (shelter, storm) = (distance(own).min(4), distance(enemy).clamp(1, 5) - 1);
        ledger.add(us, Term::KingShelter, shelter, 1);
        ledger.add(us, Term::PawnStorm, storm, 1);
        ledger.add(!us, Term::DangerShelter, shelter, 1);
        ledger.add(!us, Term::DangerStorm, storm, 1);
        ledger.add(us, Term::ShelterSquares, 4 * (own % 8) + from_edge(number), 1);
        ledger.add(us, Term::StormSquares, 4 * (enemy % 8) + from_edge(number), 1);
        ledger.add_if(us, Term::StormBlocked, enemy % 8, enemy == own + 1);
    }
}

/// The pawns that our king is close to.
#[inline(always)]
pub fn count_pawns_near(board: &Board, us: Color, ledger: &mut impl Ledger) {
    let king = board.king(us);
    for (row, color) in [(0, us), (8, !us)] {
        let distances = board.men(color, Role::Pawn).into_iter().map(|pawn| king.distance(pawn));
        ledger.add(us, Term::KingToPawn, row + usize::from(distances.min().unwrap_or(0)), 1);
    }
    let (pawns, middle) = (board.men(us, Role::Pawn).seen_by(us), king.file().clamp(1, 6));
    let advance = |file| [3, 0, 1, 2, 2, 2, 2, 2][lowest_rank(pawns, file)];
    let (left, right) = (advance(middle - 1), advance(middle + 1));
    let (outer, inner) = if king.file() < 4 { (left, right) } else { (right, left) };
    let pattern = 64 * from_edge(king.file()) + 16 * outer + 4 * advance(middle) + inner;
    ledger.add_if(us, Term::ShelterPattern, pattern, king.seen_by(us).rank() < 2);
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
        let (checks, entry) = ((own.by(role) & checking) - board.side(us), role as usize - 1);
        let can_check = i32::from(checks.meets(safe));
        ledger.add(us, Term::SafeCheck, entry, can_check);
        ledger.add(us, Term::DangerSafeCheck, entry, (checks & safe).tally().min(2));
        ledger.add(us, Term::DangerCheckWithMove, entry, can_check * i32::from(board.turn == us));
        ledger.add_if(us, Term::DangerOtherCheck, entry, checks.meets(!safe));
        pressure += 2 * can_check;
    }
    let has_no_queen = board.men(us, Role::Queen).is_empty();
    ledger.add(us, Term::KingPressure.plus(has_no_queen.into()), pressure.min(19) as usize, 1);
    ledger.add_if(us, Term::DangerNoQueen, 0, has_no_queen);
    ledger.add_each(us, Term::DangerSquare, 0, enemy.king_area & barely_held & own.all);
    ledger.add_each(us, Term::DangerOpenLines, 0, (straight | diagonal) - board.occupied());
}

/// Who holds the squares round the enemy's king.
#[inline(always)]
fn count_siege(board: &Board, us: Color, survey: &Survey, ledger: &mut impl Ledger) {
    let (own, enemy, king) = (survey.side(us), survey.side(!us), board.king(!us));
    ledger.add_if(us, Term::DangerWithMove, 0, board.turn == us);
    ledger.add_each(us, Term::DangerSquare, 1, enemy.king_area & own.twice);
    ledger.add_each(us, Term::DangerSquare, 2, enemy.king_area & own.by(Role::Pawn));
    ledger.add_each(us, Term::DangerDefended, 0, enemy.king_area & enemy.by(Role::Knight));
    ledger.add_each(us, Term::DangerDefended, 1, enemy.king_area & enemy.by(Role::Bishop));
    ledger.add_each(us, Term::DangerPawnDefended, 0, enemy.king_area & enemy.by(Role::Pawn));
    let flights = enemy.by(Role::King) - (own.all | board.side(!us));
    ledger.add(us, Term::DangerFlights, flights.len().min(3) as usize, 1);
    ledger.add(!us, Term::KingPossibilities, flights.len() as usize, 1);
    // Four files, and the enemy's first five ranks.
    let wing =
        Bitboard(0x0F_0F0F_0F0F << [0, 0, 0, 2, 2, 4, 4, 4][usize::from(king.file())]).seen_by(!us);
    ledger.add_each(us, Term::DangerWing, 0, wing & own.all);
    ledger.add_each(us, Term::DangerWing, 1, wing & own.twice);
    ledger.add_each(us, Term::DangerWing, 2, wing & enemy.all);
}
