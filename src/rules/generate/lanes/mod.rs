//! Counts the last two plies of a perft for eight positions at once, one in each SIMD lane.
//!
//! Each board is mirrored if need be, so that White is to move. This file is the first ply: it finds
//! White's moves, one man at a time. The lanes go through the men in step, so the more alike the
//! boards are, the fewer lanes are idle. In a perft, positions that come together have the mover's
//! men on the same squares.
//!
//! The other files, in the order in which to read them:
//!
//! - [`vectors`]: arrays with a bitboard for each lane.
//! - [`pieces`]: one piece's moves, without a table or a branch.
//! - [`boards`]: each side's men, and the list of its pieces.
//! - [`threats`]: attacks, checks and pins.
//! - [`relevant_squares`]: which of White's moves can change the number of Black's replies.
//! - [`replies`]: the second ply, which counts those replies.

mod boards;
mod pieces;
mod relevant_squares;
mod replies;
#[cfg(test)]
mod tests;
mod threats;
mod vectors;

use boards::{CastlingMasks, LaneBoards};
use pieces::LegalityMasks;
use relevant_squares::RelevantToKing;
use replies::{Mover, ReplyCounter};
use threats::{Threats, leaps};
use vectors::{LANES, LaneCounts, Vector, vector, vectors};

use crate::rules::{Bitboard, Board, Chessbyte, Color, Move, MoveKind, Role, Wing};
use crate::support::Cpu;

/// How far a white pawn's square number goes up in a step, a double step, and a capture to the left
/// and to the right.
const PAWN_SHIFTS: [u32; 4] = [8, 16, 7, 9];

/// Gives `visit` the number of move paths of length 2 from each position.
#[inline]
pub fn count_in_lanes(cpu: Cpu, keys: &[Chessbyte], mut visit: impl FnMut(u64)) {
    let boards = &mut LaneBoards::default();
    let (chunks, rest) = keys.as_chunks();
    for chunk in chunks {
        for count in count_chunk(cpu, boards, chunk).0 {
            visit(count);
        }
    }
    if let Some(&last) = rest.last() {
        let padded = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(last));
        for count in count_chunk(cpu, boards, &padded).0.into_iter().take(rest.len()) {
            visit(count);
        }
    }
}

fn count_chunk(cpu: Cpu, boards: &mut LaneBoards, keys: &[Chessbyte; LANES]) -> LaneCounts {
    cpu.run_wide(
        #[inline(always)]
        || boards.set_up(keys),
    );
    cpu.run_wide(
        #[inline(always)]
        || {
            let relevant_to_king = RelevantToKing::on(boards);
            let mut counter = ReplyCounter::new(cpu, boards, &relevant_to_king);
            add_all_moves(boards, &mut counter);
            let mut counts = counter.counts;
            let pawns = boards.white.role(Role::Pawn);
            let capturers =
                vector!(
                    |lane| leaps(Color::Black, Role::Pawn, boards.en_passant[lane]) & pawns[lane]
                );
            if !capturers.is_empty() {
                for (lane, key) in keys.iter().enumerate() {
                    if !capturers[lane].is_empty() {
                        counts[lane] += u64::from(count_en_passant(&key.board()));
                    }
                }
            }
            counts
        },
    )
}

/// Counts the paths that begin with a capture en passant, which the lanes leave out.
#[inline(always)]
fn count_en_passant(board: &Board) -> u32 {
    let mut count = 0;
    for from in board.en_passant_capturers(board.turn) {
        let capture = Move::new(MoveKind::EnPassant, from, board.en_passant.lowest());
        count += board.after(capture).count_moves();
    }
    count
}

/// Gives `counter` all White's moves but the captures en passant.
#[inline(always)]
fn add_all_moves(boards: &LaneBoards, counter: &mut ReplyCounter) {
    let white = &boards.white;
    let Threats { attacked, check_mask, pinned } = Threats::to_white(boards);
    let allowed = vector!(|lane| check_mask[lane] - white.all[lane]);
    let masks = &LegalityMasks { men: Vector::FULL, occupied: boards.occupied, allowed, pinned };
    if white.has_pawns {
        let targets = vectors!(|lane| white.pawn_targets(Color::White, lane, masks));
        for (targets, pawn_shift) in targets.iter().zip(PAWN_SHIFTS) {
            add_pawn_moves(targets, pawn_shift, counter);
        }
        let [_, double_steps, ..] = &targets;
        counter.add_en_passant(double_steps);
    }
    for knight in &white.knights {
        let targets = vector!(|lane| knight.targets(lane, masks));
        counter.add_piece(Role::Knight, &knight.square, &targets);
    }
    add_slider_moves(boards, Role::Bishop, masks, counter);
    add_slider_moves(boards, Role::Rook, masks, counter);
    add_slider_moves(boards, Role::Queen, masks, counter);
    let steps = vector!(|lane| white.king_ring[lane] - white.all[lane] - attacked[lane]);
    counter.add_piece(Role::King, white.role(Role::King), &steps);
    if white.may_castle {
        add_castling(boards, Wing::Short, &attacked, counter);
        add_castling(boards, Wing::Long, &attacked, counter);
    }
}

#[inline(always)]
fn add_pawn_moves(targets: &Vector, pawn_shift: u32, counter: &mut ReplyCounter) {
    let others = vector!(|lane| targets[lane] - Bitboard::END_RANKS);
    if !others.is_empty() {
        counter.add_pawns(pawn_shift, &others);
    }
    let promotions = vector!(|lane| targets[lane] & Bitboard::END_RANKS);
    if !promotions.is_empty() {
        for arriving in [Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
            counter.add_in_full(&Mover::pawns(pawn_shift, arriving), &promotions);
        }
    }
}

#[inline(always)]
fn add_slider_moves(
    boards: &LaneBoards,
    role: Role,
    masks: &LegalityMasks,
    counter: &mut ReplyCounter,
) {
    for slider in boards.white.sliders(role) {
        let targets = vector!(|lane| slider.targets(role, lane, masks));
        counter.add_piece(role, &slider.square, &targets);
    }
}

#[inline(always)]
fn add_castling(boards: &LaneBoards, wing: Wing, attacked: &Vector, counter: &mut ReplyCounter) {
    let white = Color::White;
    let rook_to = vector!(|lane| {
        let rooks = boards.castling_rooks[lane];
        let occupied = boards.occupied[lane];
        let target =
            CastlingMasks { rooks, occupied, attacked: attacked[lane] }.target(white, wing);
        Bitboard::of(wing.rook_to(white)) & Bitboard::all_if(!target.is_empty())
    });
    if !rook_to.is_empty() {
        let from = Bitboard::of(Wing::king_from(white)) | Bitboard::of(wing.rook_from(white));
        let rook = Mover::piece(Role::Rook, Vector::splat(from));
        let castled_king = Bitboard::of(wing.king_to(white));
        counter.add_in_full(&Mover { castled_king, ..rook }, &rook_to);
    }
}
