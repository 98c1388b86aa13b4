//! Mobility: the pieces' possibilities now and later, and the space that they have.

use super::attacks::{AttackMaps, CENTRAL_FILES, THEM, US, lowest_rank};
use super::pieces::count_square;
use super::terms::{Term, TermSink};
use crate::rules::{Bitboard, Board, Role, Square, possibilities};

const FAR_HALF: Bitboard = Bitboard(!0 << 32);
const CENTRE: Bitboard = Bitboard(0x18_1800_0000);

/// Counts what each of our pieces attacks and where it stands, and adds its attacks to `maps`.
#[inline(always)]
pub fn count_each_piece(board: &Board, maps: &mut AttackMaps, sink: &mut impl TermSink) {
    // Not a loop, so that each role is a constant and its terms are chosen at compile time.
    count_role(board, Role::Knight, maps, sink);
    count_role(board, Role::Bishop, maps, sink);
    count_role(board, Role::Rook, maps, sink);
    count_role(board, Role::Queen, maps, sink);
    count_shut_in_rooks(board, sink);
}

#[inline(always)]
fn count_role(board: &Board, role: Role, maps: &mut AttackMaps, sink: &mut impl TermSink) {
    let pieces = board.men(US, role);
    if pieces.is_empty() {
        return;
    }
    // One loop for all three would need more registers than there are.
    count_attacks(board, role, maps, sink);
    for square in pieces {
        count_square(maps, role, square, sink);
    }
    if role != Role::Queen {
        for square in pieces {
            count_prospects(board, role, square, maps, sink);
        }
    }
}

#[inline(always)]
fn count_attacks(board: &Board, role: Role, maps: &mut AttackMaps, sink: &mut impl TermSink) {
    let enemy = &maps.enemy;
    let mut attackers = 0;
    let mut attacks_on_king = 0;
    for square in board.men(US, role) {
        let mask = mask_of(board, role, square);
        if let Some(mobility) = Term::mobility(role) {
            sink.add(mobility, (mask & maps.mobility_area).len() as usize, 1);
        }
        maps.own.add(role, mask);
        attackers += i32::from(mask.meets(enemy.king_area));
        attacks_on_king += (mask & enemy.king_area).tally();
    }
    let entry = role as usize - 1;
    sink.add(Term::DangerAttacker, entry, attackers);
    sink.add(Term::DangerAttacks, entry, attacks_on_king);
    maps.own.pressure += attackers + attacks_on_king;
    let attacks = maps.own.by(role);
    sink.add_each(Term::ForwardPossibilities, entry, (attacks & FAR_HALF) - enemy.by(Role::Pawn));
    sink.add_each(Term::CentralPossibilities, entry, attacks & CENTRE);
}

/// A bishop or rook bears on the squares behind its own queen, and a rook behind its fellow.
#[inline(always)]
fn mask_of(board: &Board, role: Role, square: Square) -> Bitboard {
    let transparent = match role {
        Role::Bishop => board.men(US, Role::Queen),
        Role::Rook => board.straight_sliders() & board.side(US),
        _ => Bitboard::EMPTY,
    };
    possibilities::of(role, square, board.occupied() - transparent)
}

/// What a piece could do later: other pieces move out of its way, and pawns seldom do.
#[inline(always)]
fn count_prospects(
    board: &Board,
    role: Role,
    square: Square,
    maps: &AttackMaps,
    sink: &mut impl TermSink,
) {
    let clear = maps.clear;
    let enemy = &maps.enemy;
    let among_pawns = possibilities::of(role, square, board.role(Role::Pawn));
    match role {
        Role::Knight => {
            let second = possibilities::of_all(role, among_pawns & clear, Bitboard::EMPTY) & clear;
            sink.add(Term::KnightProspects, (2 * second.len() as usize / 3).min(15), 1);
        }
        Role::Bishop => {
            sink.add(Term::BishopProspects, (among_pawns & clear).len() as usize, 1);
            sink.add_each(Term::BishopAimed, 0, among_pawns & enemy.king_area);
            sink.add_each(Term::DangerBishopAimed, 0, among_pawns & enemy.king_area);
        }
        Role::Rook => {
            sink.add(Term::RookProspects, (among_pawns & clear).len() as usize, 1);
            for (row, color) in [(0, US), (16, THEM)] {
                let pawn = lowest_rank(board.men(color, Role::Pawn), square.file());
                let ahead = usize::from(pawn > 0) * (8 + pawn - usize::from(square.rank()));
                sink.add(Term::RookToPawn, row + ahead, 1);
            }
        }
        _ => {}
    }
}

#[inline(always)]
fn count_shut_in_rooks(board: &Board, sink: &mut impl TermSink) {
    for rook in board.men(US, Role::Rook) & corner_beyond(board.king(US)) {
        let has_few_moves = (mask_of(board, Role::Rook, rook) - board.side(US)).len() <= 3;
        sink.add_if(Term::ShutInRook, board.castling.rooks().has(rook).into(), has_few_moves);
    }
}

/// The first two ranks between a king on the first and the nearer edge.
#[inline(always)]
fn corner_beyond(king: Square) -> Bitboard {
    const CORNERS: [u64; 8] = [0, 0x0101, 0x0303, 0x0707, 0xE0E0, 0xC0C0, 0x8080, 0];
    Bitboard(CORNERS.get(king.index()).copied().unwrap_or(0))
}

/// Safe mobility, space and loose men, which need the attacks of both sides' pieces.
#[inline(always)]
pub fn count_space(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let own = &maps.own;
    let enemy = &maps.enemy;
    let pawns = board.men(US, Role::Pawn);
    let safe = !(enemy.all | board.side(US));
    for role in [Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        sink.add_each(Term::SafePossibilities, role as usize - 1, own.by(role) & safe);
    }
    let held = enemy.by(Role::Pawn) | (enemy.twice - own.twice);
    sink.add_each(Term::ContestedSquare, 0, (own.all & enemy.all) - held);
    let behind = (pawns.ahead(THEM) & CENTRAL_FILES) - (pawns | enemy.by(Role::Pawn));
    sink.add(Term::Space, 0, behind.tally() * (board.side(US) - pawns).tally() / 4);
    let posts = (maps.weak_points(THEM) & own.by(Role::Pawn)) - board.side(US);
    sink.add_each(Term::WeakPointInReach, 0, posts & own.by(Role::Knight));
    let minors = board.men(US, Role::Knight) | board.men(US, Role::Bishop);
    sink.add_each(Term::LoosePawn, 0, pawns - own.all);
    sink.add_each(Term::LooseMinor, 0, minors - own.all);
}
