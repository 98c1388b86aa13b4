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
//! - [`setwise`]: checks, pins and move counts for one board, without a branch.
//! - [`relevant_squares`]: which of White's moves can change the number of Black's replies.
//! - [`replies`]: the second ply, which counts those replies.

mod relevant_squares;
mod replies;
mod setwise;
mod vectors;

use replies::{LaneBoards, LaneMoves};
use setwise::{LINES, LegalityMasks, PieceSets, by_line};
use vectors::{LANES, LaneCounts, Vector, Vectors, any_lane, vector_by_lane};

use crate::rules::{Bitboard, Board, Chessbyte, Color, Move, MoveKind, Role, Wing, possibilities};
use crate::support::Cpu;

/// How far a white pawn's square number goes up in a step, a double step, and a capture to the left
/// and to the right.
const PAWN_SHIFTS: [u32; 4] = [8, 16, 7, 9];

/// Gives `visit` the number of move paths of length 2 from each position.
#[inline]
pub fn count_in_lanes(cpu: Cpu, keys: &[Chessbyte], mut visit: impl FnMut(u64)) {
    let (chunks, rest) = keys.as_chunks();
    for chunk in chunks {
        for count in count_chunk(cpu, chunk) {
            visit(count);
        }
    }
    if let Some(&last) = rest.last() {
        let padded = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(last));
        for count in count_chunk(cpu, &padded).into_iter().take(rest.len()) {
            visit(count);
        }
    }
}

fn count_chunk(cpu: Cpu, keys: &[Chessbyte; LANES]) -> LaneCounts {
    cpu.run_wide(
        #[inline(always)]
        || {
            let boards = &LaneBoards::new(keys);
            let mut counter = PathCounter { cpu, boards, counts: [0; LANES] };
            let double_steps = counter.add_all_moves();
            for (lane, count) in counter.counts.iter_mut().enumerate() {
                let beside_pawns = boards.seen_by(Color::Black, lane).ours.pawns.beside();
                let exposed = double_steps[lane] & beside_pawns;
                if boards.has_en_passant_mark(lane) || !exposed.is_empty() {
                    let board = keys[lane].board();
                    *count += u64::from(count_en_passant(&board, exposed.seen_by(board.turn)));
                }
            }
            counter.counts
        },
    )
}

/// Counts the paths in which either side takes en passant, which the lanes leave out.
#[inline(always)]
fn count_en_passant(board: &Board, double_steps: Bitboard) -> u32 {
    let mut count = 0;
    for from in board.en_passant_capturers(board.turn) {
        let capture = Move::new(MoveKind::EnPassant, from, board.en_passant.lowest());
        count += board.after(capture).count_moves();
    }
    for to in double_steps {
        let from = to.offset(-2 * board.turn.forward());
        let next = board.after(Move::new(MoveKind::DoubleStep, from, to));
        count += next.en_passant_capturers(next.turn).len();
    }
    count
}

/// Finds White's moves, and adds up the replies to them.
struct PathCounter<'b> {
    cpu: Cpu,
    boards: &'b LaneBoards,
    counts: LaneCounts,
}

impl PathCounter<'_> {
    /// Adds all moves but the captures en passant. Returns the targets of the double steps.
    #[inline(always)]
    fn add_all_moves(&mut self) -> Vector {
        let mut pawn_targets = Vectors::EMPTY;
        let mut king_moves = Vectors::EMPTY;
        let mut masks = Vectors::EMPTY;
        for lane in 0..LANES {
            let white = self.boards.seen_by(Color::White, lane);
            let LegalityMasks { attacked, allowed, unpinned } = white.legality_masks();
            let short = white.castling_target(Wing::Short, attacked);
            let long = white.castling_target(Wing::Long, attacked);
            pawn_targets.set_lane(lane, white.pawn_targets(allowed, unpinned));
            king_moves.set_lane(lane, [white.ours.king, white.king_steps(attacked), short, long]);
            masks.set_lane(lane, [allowed, unpinned[0], unpinned[1], unpinned[2], unpinned[3]]);
        }
        for (targets, shift) in pawn_targets.0.iter().zip(PAWN_SHIFTS) {
            self.add_pawn_moves(targets, shift);
        }
        self.add_piece_moves(Role::Knight, &masks);
        self.add_piece_moves(Role::Bishop, &masks);
        self.add_piece_moves(Role::Rook, &masks);
        self.add_piece_moves(Role::Queen, &masks);
        let Vectors([from, targets, short, long]) = king_moves;
        self.add(&LaneMoves { from, pawn_shift: 0, targets, arriving: Role::King });
        for (wing, targets) in [(Wing::Short, &short), (Wing::Long, &long)] {
            self.add_castling(wing, targets);
        }
        let Vectors([_, double_steps, ..]) = pawn_targets;
        double_steps
    }

    #[inline(always)]
    fn add_pawn_moves(&mut self, targets: &Vector, pawn_shift: u32) {
        let from = Vector::default();
        let promotions = vector_by_lane(|lane| targets[lane] & Bitboard::END_RANKS);
        let targets = vector_by_lane(|lane| targets[lane] - Bitboard::END_RANKS);
        self.add(&LaneMoves { from, pawn_shift, targets, arriving: Role::Pawn });
        if any_lane(&promotions) {
            for arriving in [Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
                self.add(&LaneMoves { from, pawn_shift, targets: promotions, arriving });
            }
        }
    }

    /// `masks` has White's [`LegalityMasks::allowed`], and then [`LegalityMasks::unpinned`].
    #[inline(always)]
    fn add_piece_moves(&mut self, role: Role, masks: &Vectors<5>) {
        let Vectors([allowed, unpinned @ ..]) = masks;
        let role_sets = PieceSets::filled_with(role);
        let mut remaining = vector_by_lane(
            #[inline(always)]
            |lane| {
                let PieceSets { knights, diagonal, straight, .. } =
                    self.boards.seen_by(Color::White, lane).ours;
                match role {
                    Role::Bishop => diagonal - straight,
                    Role::Rook => straight - diagonal,
                    Role::Queen => straight & diagonal,
                    _ => knights & unpinned[0][lane] & unpinned[1][lane],
                }
            },
        );
        while any_lane(&remaining) {
            let Vectors([from, targets]) = Vectors::by_lane(
                #[inline(always)]
                |lane| {
                    let from = remaining[lane].only_first();
                    remaining[lane] ^= from;
                    let empty = self.boards.seen_by(Color::White, lane).empty();
                    let lines = by_line!(|line| {
                        let slider = from & role_sets.sliders(line) & unpinned[line][lane];
                        LINES[line].flood_both_ways(slider, empty)
                    });
                    let knight = from & role_sets.knights;
                    let leaps = possibilities::of_all(Role::Knight, knight, empty);
                    [from, (leaps | lines[0] | lines[1] | lines[2] | lines[3]) & allowed[lane]]
                },
            );
            self.add(&LaneMoves { from, pawn_shift: 0, targets, arriving: role });
        }
    }

    #[inline(always)]
    fn add_castling(&mut self, wing: Wing, targets: &Vector) {
        if !any_lane(targets) {
            return;
        }
        let white = Color::White;
        let vacated = Bitboard::of(Wing::king_from(white)) | Bitboard::of(wing.rook_from(white));
        let king = PieceSets::filled_with(Role::King).on(Bitboard::of(wing.king_to(white)));
        let rook = PieceSets::filled_with(Role::Rook).on(Bitboard::of(wing.rook_to(white)));
        let arrived = king.union(rook);
        self.cpu.run_wide(
            #[inline(always)]
            || self.boards.add_replies_to_castling(targets, vacated, arrived, &mut self.counts),
        );
    }

    /// Adds the replies to these moves. `run_wide` makes that a call, so that its long loops are built
    /// once and not for each kind of move.
    #[inline(always)]
    fn add(&mut self, moves: &LaneMoves) {
        if any_lane(&moves.targets) {
            self.cpu.run_wide(
                #[inline(always)]
                || self.boards.add_replies(moves, &mut self.counts),
            );
        }
    }
}
