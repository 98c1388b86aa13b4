//! The safety of the kings (§5 III).

use super::attacks::{AttackMaps, THEM, US, from_edge, half_board, lowest_rank, steps_to};
use super::shape::Case;
use super::terms::{Term, TermSink};
use crate::rules::{Bitboard, Board, Role, possibilities};

/// The terms that need the attacks of both sides' pieces.
#[inline(always)]
pub fn count_safety(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    sink.add_each(Term::CastlingRight, 0, board.castling.rooks() & board.side(US));
    if board.straight_sliders().meets(board.side(THEM)) {
        let lines = Bitboard(7 << (maps.own.king.file().clamp(1, 6) - 1));
        let open = lines - maps.enemy.pawn_files;
        let covered = maps.own.pawn_files;
        sink.add_each(Term::LineOpenOnKing, 0, open & covered);
        sink.add_each(Term::LineOpenOnKing, 1, open - covered);
    }
    count_attack(board, maps, sink);
    count_king_area(board, maps, sink);
}

/// Where our own king stands, and the pawns in front of it.
#[inline(always)]
pub fn count_shelter(board: &Board, sink: &mut impl TermSink) {
    let king = board.king(US);
    let ours = board.men(US, Role::Pawn);
    let theirs = board.men(THEM, Role::Pawn);
    sink.add(Term::KingSquares, half_board(king), 1);
    sink.add_for_enemy(Term::DangerBase, 0, 1);
    sink.add_for_enemy(Term::DangerKingRank, king.rank().min(3).into(), 1);
    sink.add_for_enemy(Term::DangerKingFile, from_edge(king.file()), 1);
    let middle = king.file().clamp(1, 6);
    let level_or_ahead = Bitboard(!0 << (8 * king.rank()));
    for file in middle - 1..middle + 2 {
        let rank = |pawns: Bitboard| lowest_rank(pawns & level_or_ahead, file);
        let distance = |rank| if rank == 0 { 8 } else { rank - usize::from(king.rank()) };
        let own = rank(ours);
        let enemy = rank(theirs);
        let shelter = distance(own).min(4);
        let storm = distance(enemy).clamp(1, 5) - 1;
        sink.add(Term::KingShelter, shelter, 1);
        sink.add(Term::PawnStorm, storm, 1);
        sink.add_for_enemy(Term::DangerShelter, shelter, 1);
        sink.add_for_enemy(Term::DangerStorm, storm, 1);
        sink.add(Term::ShelterSquares, 4 * own + from_edge(file), 1);
        sink.add(Term::StormSquares, 4 * enemy + from_edge(file), 1);
        sink.add_if(Term::StormBlocked, enemy, own != 0 && enemy == own + 1);
    }
}

/// The pawns that our king is close to.
#[inline(always)]
pub fn count_pawns_near(board: &Board, sink: &mut impl TermSink) {
    let king = board.king(US);
    sink.add(Term::KingToPawn, steps_to(king, board.men(US, Role::Pawn)), 1);
    sink.add(Term::KingToPawn, 8 + steps_to(king, board.men(THEM, Role::Pawn)), 1);
    let pawns = board.men(US, Role::Pawn);
    let middle = king.file().clamp(1, 6);
    // As `shelter_pattern` has it: at home, a step on, further, or no pawn.
    let advance = |file| [3, 0, 1, 2, 2, 2, 2, 2][lowest_rank(pawns, file)];
    let left = advance(middle - 1);
    let right = advance(middle + 1);
    let (outer, inner) = if king.file() < 4 { (left, right) } else { (right, left) };
    if king.rank() < 2 {
        let place = Case::ANY.by(from_edge(king.file()), 4);
        sink.add_case(Term::ShelterPattern, place.by(outer, 4).by(advance(middle), 4).by(inner, 4));
    }
}

/// Where our pawns stand, for the place of each king.
#[inline(always)]
pub fn count_pawns_for_kings(board: &Board, sink: &mut impl TermSink) {
    for (term, color) in [(Term::PawnForOwnKing, US), (Term::PawnForEnemyKing, THEM)] {
        let king = board.king(color).seen_by(color);
        let place = Case::ANY.by(from_edge(king.file()), 4).by(usize::from(king.rank() / 2), 3);
        for pawn in board.men(US, Role::Pawn) {
            let file = if king.file() < 4 { pawn.file() } else { 7 - pawn.file() };
            sink.add_case(term, place.by_pawn_rank(pawn.rank().into()).by(file.into(), 8));
        }
    }
}

/// Our pieces against the enemy's king.
#[inline(always)]
fn count_attack(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let own = &maps.own;
    let enemy = &maps.enemy;
    let king = enemy.king;
    let barely_held = (enemy.by(Role::King) | enemy.by(Role::Queen) | !enemy.all) - enemy.twice;
    let safe = (!enemy.all | (barely_held & own.twice)) - board.side(US);
    let straight = possibilities::rook(king, board.occupied());
    let diagonal = possibilities::bishop(king, board.occupied());
    let mut pressure = own.pressure + (enemy.king_area & barely_held & own.all).tally();
    for (role, checking) in [
        (Role::Knight, possibilities::knight(king)),
        (Role::Bishop, diagonal),
        (Role::Rook, straight),
        (Role::Queen, straight | diagonal),
    ] {
        let checks = (own.by(role) & checking) - board.side(US);
        let entry = role as usize - 1;
        let can_check = i32::from(checks.meets(safe));
        sink.add(Term::SafeCheck, entry, can_check);
        sink.add(Term::DangerSafeCheck, entry, (checks & safe).tally().min(2));
        sink.add(Term::DangerCheckWithMove, entry, can_check * i32::from(board.turn == US));
        sink.add_if(Term::DangerOtherCheck, entry, checks.meets(!safe));
        pressure += 2 * can_check;
    }
    let has_no_queen = board.men(US, Role::Queen).is_empty();
    let pressure = pressure.min(19) as usize;
    if has_no_queen {
        sink.add(Term::KingPressureNoQueen, pressure, 1);
    } else {
        sink.add(Term::KingPressure, pressure, 1);
    }
    sink.add_if(Term::DangerNoQueen, 0, has_no_queen);
    sink.add_each(Term::DangerSquare, 0, enemy.king_area & barely_held & own.all);
    sink.add_each(Term::DangerOpenLines, 0, (straight | diagonal) - board.occupied());
}

/// Who holds the squares round the enemy's king.
#[inline(always)]
fn count_king_area(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let own = &maps.own;
    let enemy = &maps.enemy;
    let king = enemy.king;
    sink.add_if(Term::DangerWithMove, 0, board.turn == US);
    sink.add_each(Term::DangerSquare, 1, enemy.king_area & own.twice);
    sink.add_each(Term::DangerSquare, 2, enemy.king_area & own.by(Role::Pawn));
    sink.add_each(Term::DangerDefended, 0, enemy.king_area & enemy.by(Role::Knight));
    sink.add_each(Term::DangerDefended, 1, enemy.king_area & enemy.by(Role::Bishop));
    sink.add_each(Term::DangerPawnDefended, 0, enemy.king_area & enemy.by(Role::Pawn));
    let flights = enemy.by(Role::King) - (own.all | board.side(THEM));
    sink.add(Term::DangerFlights, flights.len().min(3) as usize, 1);
    sink.add_for_enemy(Term::KingPossibilities, flights.len() as usize, 1);
    // Four files, and the enemy's first five ranks.
    let wing = Bitboard(0x0F_0F0F_0F0F << [0, 0, 0, 2, 2, 4, 4, 4][usize::from(king.file())])
        .seen_by(THEM);
    sink.add_each(Term::DangerWing, 0, wing & own.all);
    sink.add_each(Term::DangerWing, 1, wing & own.twice);
    sink.add_each(Term::DangerWing, 2, wing & enemy.all);
}
