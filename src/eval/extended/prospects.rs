//! What a piece could do later. Pieces move out of its way, and pawns seldom do.

use super::survey::{Side, THEM, US, lowest_rank};
use super::{Ledger, Term};
use crate::rules::{Bitboard, Board, Role, Square, possibilities};

/// `mask` is what the piece attacks now.
#[inline(always)]
pub fn count(
    board: &Board,
    role: Role,
    square: Square,
    mask: Bitboard,
    enemy: &Side,
    ledger: &mut impl Ledger,
) {
    let clear = !(board.men(US, Role::Pawn) | enemy.by(Role::Pawn));
    let among_pawns = possibilities::of(role, square, board.role(Role::Pawn));
    match role {
        Role::Knight => {
            let second = possibilities::of_all(role, mask & clear, Bitboard::EMPTY) & clear;
            ledger.add(Term::KnightProspects, (2 * second.len() as usize / 3).min(15), 1);
        }
        Role::Bishop => {
            ledger.add(Term::BishopProspects, (among_pawns & clear).len() as usize, 1);
            ledger.add_each(Term::BishopAimed, 0, among_pawns & enemy.king_area);
            ledger.add_each(Term::DangerBishopAimed, 0, among_pawns & enemy.king_area);
        }
        Role::Rook => {
            ledger.add(Term::RookProspects, (among_pawns & clear).len() as usize, 1);
            count_rooks_way(board, square, mask, ledger);
        }
        _ => {}
    }
}

#[inline(always)]
fn count_rooks_way(board: &Board, rook: Square, mask: Bitboard, ledger: &mut impl Ledger) {
    let king = board.king(US);
    for (row, color) in [(0, US), (16, THEM)] {
        let pawn = lowest_rank(board.men(color, Role::Pawn), rook.file());
        let ahead = usize::from(pawn > 0) * (8 + pawn - usize::from(rook.rank()));
        ledger.add(Term::RookToPawn, row + ahead, 1);
    }
    let is_in_corner =
        (king.rank() == 0) & (rook.rank() < 2) & ((king.file() < 4) == (rook.file() < king.file()));
    let (has_few_moves, can_castle) =
        ((mask - board.side(US)).len() <= 3, board.castling.rooks().has(rook));
    let is_beside = rook.file() != king.file();
    ledger.add_if(Term::ShutInRook, can_castle.into(), is_in_corner & is_beside & has_few_moves);
}
