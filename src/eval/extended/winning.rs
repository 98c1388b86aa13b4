//! The winning terms, which scale a lead by how likely it is to become a win.

use super::attacks::{
    AttackMaps, THEM, US, WINGS, highest_rank, rammed, steps_to, strongest_enemy_piece,
};
use super::endgame::non_pawn_material;
use super::shape::Case;
use super::terms::{Term, TermSink};
use crate::rules::{Bitboard, Board, Color, Role};

/// The terms that the material alone decides.
#[inline(always)]
pub fn count_material(board: &Board, sink: &mut impl TermSink) {
    let ours = board.men(US, Role::Pawn);
    let theirs = board.men(THEM, Role::Pawn);
    let lead = non_pawn_material(board, US) + ours.tally()
        - non_pawn_material(board, THEM)
        - theirs.tally();
    sink.add(Term::WinningLead, lead.clamp(0, 5) as usize, 1);

    let pieces = board.occupied() - (ours | theirs | board.role(Role::King));
    let bishops = board.role(Role::Bishop);
    let are_opposite = bishops.len() == 2
        && (bishops & board.side(US)).len() == 1
        && (bishops & Bitboard::DARK).len() == 1;
    sink.add_if(Term::WinningOppositeBishops, usize::from(pieces != bishops), are_opposite);
    let pawn_lead = (ours.tally() - theirs.tally()).clamp(0, 3) as usize;
    sink.add_if(Term::WinningOppositeBishopsLead, pawn_lead, are_opposite && pieces == bishops);
    let forces = Case::ANY.by(force(board, US), 9).by(force(board, THEM), 9);
    sink.add_case(Term::WinningForces, forces.by(ours.len() as usize, 4));
    let are_all = |kind: Bitboard| pieces == kind && !pieces.is_empty();
    sink.add_if(Term::WinningEnding, 0, pieces.is_empty());
    sink.add_if(Term::WinningEnding, 1, are_all(bishops | board.role(Role::Knight)));
    sink.add_if(Term::WinningEnding, 2, are_all(board.role(Role::Rook)));
    sink.add_if(Term::WinningEnding, 3, are_all(board.role(Role::Queen)));
}

/// A side's pieces, numbered as `winning_forces` lists them.
#[inline(always)]
fn force(board: &Board, color: Color) -> usize {
    let count = |role| board.men(color, role).len();
    let knights = count(Role::Knight);
    match (knights + count(Role::Bishop), count(Role::Rook), count(Role::Queen)) {
        (0, 0, 0) => 0,
        (1, 0, 0) if knights == 1 => 1,
        (1, 0, 0) => 2,
        (0, 1, 0) => 3,
        (2, 0, 0) => 4,
        (1, 1, 0) => 5,
        (0, 2, 0) => 6,
        (0, 0, 1) => 7,
        _ => 8,
    }
}

/// The terms that the pawns and kings alone decide.
#[inline(always)]
pub fn count_pawns(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    let ours = board.men(US, Role::Pawn);
    let theirs = board.men(THEM, Role::Pawn);
    sink.add(Term::WinningPawns, ours.len().min(8) as usize, 1);
    sink.add(Term::WinningEnemyPawns, theirs.len().min(8) as usize, 1);
    let files = (maps.own.pawn_files | maps.enemy.pawn_files).0 as u8;
    let span = 7u32.saturating_sub(files.leading_zeros() + files.trailing_zeros());
    sink.add(Term::WinningSpan, span as usize, 1);
    sink.add(Term::WinningKingRank, board.king(US).rank().into(), 1);
    sink.add_if(Term::WinningBothWings, 0, ours.meets(WINGS[0]) && ours.meets(WINGS[1]));
    sink.add_each(Term::WinningPassed, 0, maps.own.passed);
    sink.add_each(Term::WinningPassed, 1, maps.enemy.passed);
    sink.add_each(Term::WinningRammed, 0, rammed(board));
    let uneven_files = maps.own.pawn_files ^ maps.enemy.pawn_files;
    sink.add_each(Term::WinningUnevenFiles, 0, uneven_files & Bitboard::rank(0));
    let king = Bitboard::of(board.king(THEM));
    let faced_by_king = (king | king.beside()).ahead(THEM);
    sink.add_if(Term::WinningKingInFront, 0, (ours - faced_by_king).is_empty());
    if !ours.is_empty() {
        let stops = (ours & Bitboard::rank(highest_rank(ours) as u8)).forward(US);
        let kings = Case::ANY
            .by(ours.len() as usize - 1, 3)
            .by(steps_to(board.king(THEM), stops), 6)
            .by(steps_to(board.king(US), stops), 6);
        sink.add_case(Term::WinningKings, kings);
    }
}

/// The terms that need the attacks of both sides' pieces.
#[inline(always)]
pub fn count_with_pieces(board: &Board, maps: &AttackMaps, sink: &mut impl TermSink) {
    sink.add(Term::WinningPressure, 0, maps.own.pressure);
    sink.add(Term::WinningPressure, 1, maps.enemy.pressure);
    sink.add_each(Term::WinningAttacked, 0, board.side(US) & maps.enemy.all);
    let pawns = board.men(US, Role::Pawn);
    let unopposed = pawns - board.men(THEM, Role::Pawn).ahead(THEM);
    let steps = pawns.forward(US) - (board.occupied() | maps.enemy.by(Role::Pawn));
    let freedom = Case::ANY
        .by(strongest_enemy_piece(board), 5)
        .by(unopposed.len() as usize, 4)
        .by(steps.len() as usize, 6);
    sink.add_case(Term::WinningFreePawns, freedom);
}
