//! Mobility: the pieces' possibilities now and later, and the space that they have.

use super::attacks::{AttackMaps, CENTRAL_FILES, SideAttacks, THEM, US, lowest_rank};
use super::pieces::count_square;
use super::terms::{Term, TermSink};
use crate::rules::{Bitboard, Board, Role, Square, possibilities};

/// Counts what each of our pieces attacks and where it stands, and adds its attacks to `maps`.
#[inline(always)]
pub fn count_each_piece(board: &Board, maps: &mut AttackMaps, sink: &mut impl TermSink) {
    // Not a loop, so that each role is a constant and its terms are chosen at compile time.
    count_role(board, Role::Knight, maps, sink);
    count_role(board, Role::Bishop, maps, sink);
    count_role(board, Role::Rook, maps, sink);
    count_role(board, Role::Queen, maps, sink);
}

#[inline(always)]
fn count_role(board: &Board, role: Role, maps: &mut AttackMaps, sink: &mut impl TermSink) {
    let pawns = board.men(US, Role::Pawn);
    let enemy = &maps.enemy;
    let fixed_pawns = pawns & (board.occupied().forward(THEM) | Bitboard::rank(1));
    let mobility_area = !(fixed_pawns | board.men(US, Role::King) | enemy.by(Role::Pawn));
    // A bishop or rook bears on the squares behind its own queen, and a rook behind its fellow.
    let transparent = match role {
        Role::Bishop => board.men(US, Role::Queen),
        Role::Rook => board.straight_sliders() & board.side(US),
        _ => Bitboard::EMPTY,
    };
    for square in board.men(US, role) {
        let mask = possibilities::of(role, square, board.occupied() - transparent);
        count_square(board, role, square, sink);
        if let Some(mobility) = Term::mobility(role) {
            sink.add(mobility, (mask & mobility_area).len() as usize, 1);
        }
        count_prospects(board, role, square, mask, enemy, sink);
        maps.own.add(role, mask);
        let on_king = mask & enemy.king_area;
        sink.add_if(Term::DangerAttacker, role as usize - 1, !on_king.is_empty());
        sink.add_each(Term::DangerAttacks, role as usize - 1, on_king);
        maps.own.pressure += on_king.tally() + i32::from(!on_king.is_empty());
    }
}

/// What a piece could do later: other pieces move out of its way, and pawns seldom do. `mask` is
/// what the piece attacks now.
#[inline(always)]
fn count_prospects(
    board: &Board,
    role: Role,
    square: Square,
    mask: Bitboard,
    enemy: &SideAttacks,
    sink: &mut impl TermSink,
) {
    let clear = !(board.men(US, Role::Pawn) | enemy.by(Role::Pawn));
    let among_pawns = possibilities::of(role, square, board.role(Role::Pawn));
    match role {
        Role::Knight => {
            let second = possibilities::of_all(role, mask & clear, Bitboard::EMPTY) & clear;
            sink.add(Term::KnightProspects, (2 * second.len() as usize / 3).min(15), 1);
        }
        Role::Bishop => {
            sink.add(Term::BishopProspects, (among_pawns & clear).len() as usize, 1);
            sink.add_each(Term::BishopAimed, 0, among_pawns & enemy.king_area);
            sink.add_each(Term::DangerBishopAimed, 0, among_pawns & enemy.king_area);
        }
        Role::Rook => {
            sink.add(Term::RookProspects, (among_pawns & clear).len() as usize, 1);
            count_rook_obstacles(board, square, mask, sink);
        }
        _ => {}
    }
}

/// The pawns on a rook's file, and the king that may shut it in.
#[inline(always)]
fn count_rook_obstacles(board: &Board, rook: Square, mask: Bitboard, sink: &mut impl TermSink) {
    let king = board.king(US);
    for (row, color) in [(0, US), (16, THEM)] {
        let pawn = lowest_rank(board.men(color, Role::Pawn), rook.file());
        let ahead = usize::from(pawn > 0) * (8 + pawn - usize::from(rook.rank()));
        sink.add(Term::RookToPawn, row + ahead, 1);
    }
    let is_in_corner =
        (king.rank() == 0) & (rook.rank() < 2) & ((king.file() < 4) == (rook.file() < king.file()));
    let has_few_moves = (mask - board.side(US)).len() <= 3;
    let can_castle = board.castling.rooks().has(rook);
    let is_beside = rook.file() != king.file();
    sink.add_if(Term::ShutInRook, can_castle.into(), is_in_corner & is_beside & has_few_moves);
}

/// Safe mobility, space and loose men, which need the attacks of both sides' pieces.
#[inline(always)]
pub fn count_space(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let own = &maps.own;
    let enemy = &maps.enemy;
    let pawns = board.men(US, Role::Pawn);
    let far_half = Bitboard(!0 << 32);
    let centre = Bitboard(0x18_1800_0000);
    for role in [Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        let mask = own.by(role);
        let entry = role as usize - 1;
        sink.add_each(Term::SafePossibilities, entry, mask - (enemy.all | board.side(US)));
        sink.add_each(Term::ForwardPossibilities, entry, (mask & far_half) - enemy.by(Role::Pawn));
        sink.add_each(Term::CentralPossibilities, entry, mask & centre);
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
