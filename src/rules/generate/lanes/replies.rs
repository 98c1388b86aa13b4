//! The second ply: counts Black's replies to White's moves, on a board in each lane.
//!
//! The replies are first counted as if White had passed. Then each move is of one of three kinds:
//!
//! - It touches no relevant square. It has as many replies as the pass, and is never made.
//! - It touches none that is relevant to Black's king. Only the other men's moves are counted again.
//! - Any other move needs a full count, with its checks and pins.

use super::boards::{CastlingMasks, LaneBoards, LaneSide};
use super::pieces::{LINES, LegalityMasks, by_line};
use super::relevant_squares::{RelevantToKing, relevant_to_others};
use super::threats::{Threats, leaps};
use super::vectors::{LaneCounts, Vector, one_by_one, popcount, vector, vectors, zero_if_empty};
use crate::rules::{Bitboard, Color, Role, Wing};
use crate::support::Cpu;

/// With more lines to slide along, Black's sliders are counted faster all at once than one by one.
const MOST_LINES_SINGLY: usize = 10;

/// The attacks of more of White's sliders are found faster all at once than one by one.
const MOST_THREATS_SINGLY: usize = 4;

/// In each lane, one piece or the king, or all the pawns that move in one direction.
pub struct Mover {
    /// The square of the piece or king, or those of both in castling. Empty for pawns.
    pub from: Vector,
    /// A pawn's target less its starting square. 0 for a piece or king.
    pub pawn_shift: u32,
    /// The man that stands on a target afterwards. In castling it is the rook.
    pub arriving: Role,
    /// The king's new square in castling, and otherwise empty.
    pub castled_king: Bitboard,
}

impl Mover {
    #[inline(always)]
    pub fn piece(arriving: Role, from: Vector) -> Self {
        Self { from, pawn_shift: 0, arriving, castled_king: Bitboard::EMPTY }
    }

    #[inline(always)]
    pub fn pawns(pawn_shift: u32, arriving: Role) -> Self {
        Self { from: Vector::EMPTY, pawn_shift, arriving, castled_king: Bitboard::EMPTY }
    }
}

/// Adds up the replies to the moves that it is given.
pub struct ReplyCounter<'b> {
    cpu: Cpu,
    boards: &'b LaneBoards,
    relevant_to_king: &'b RelevantToKing<'b>,
    relevant_to_others: Vector,
    /// The men that are pinned after a pass.
    pinned: Vector,
    /// How many of the replies to a pass are the king's.
    king_replies: LaneCounts,
    replies_to_pass: LaneCounts,
    pub counts: LaneCounts,
}

impl<'b> ReplyCounter<'b> {
    #[inline(always)]
    pub fn new(cpu: Cpu, boards: &'b LaneBoards, relevant_to_king: &'b RelevantToKing) -> Self {
        let mut counter = Self {
            cpu,
            boards,
            relevant_to_king,
            relevant_to_others: relevant_to_others(boards),
            pinned: Vector::EMPTY,
            king_replies: LaneCounts::default(),
            replies_to_pass: LaneCounts::default(),
            counts: LaneCounts::default(),
        };
        let nowhere = &Vector::EMPTY;
        let pass = &Mover::piece(Role::Pawn, Vector::EMPTY);
        let threats = counter.threats(pass, &counter.guarded(pass), nowhere, &boards.occupied);
        let masks = counter.masks(nowhere, boards.occupied, &Vector::FULL, threats.pinned);
        counter.pinned = threats.pinned;
        counter.king_replies = counter.count_king_moves(&masks, &threats.attacked);
        counter.replies_to_pass = add_other_moves(&boards.black, &masks, counter.king_replies);
        counter
    }

    /// Adds the replies to the moves of a piece, or to the steps of the king.
    #[inline(always)]
    pub fn add_piece(&mut self, role: Role, from: &Vector, targets: &Vector) {
        let leaving = |squares: Bitboard, lane| Bitboard::all_if(squares.meets(from[lane]));
        let [full, partial] = self.add_like_pass(role, targets, leaving);
        if !vector!(|lane| full[lane] | partial[lane]).is_empty() {
            self.make_moves(&Mover::piece(role, *from), &full, &partial);
        }
    }

    /// Adds the replies to pawn moves that do not promote.
    #[inline(always)]
    pub fn add_pawns(&mut self, pawn_shift: u32, targets: &Vector) {
        let leaving = |squares: Bitboard, _| Bitboard(squares.0 << pawn_shift);
        let [full, partial] = self.add_like_pass(Role::Pawn, targets, leaving);
        if !vector!(|lane| full[lane] | partial[lane]).is_empty() {
            self.make_moves(&Mover::pawns(pawn_shift, Role::Pawn), &full, &partial);
        }
    }

    /// Adds the replies to the moves that touch no relevant square. Returns the targets of those that
    /// need a full count, and of those that need a partial one.
    /// `leaving` gives the targets of the moves that start on one of a set of squares, in a lane.
    #[inline(always)]
    fn add_like_pass(
        &mut self,
        role: Role,
        targets: &Vector,
        leaving: impl Fn(Bitboard, usize) -> Bitboard,
    ) -> [Vector; 2] {
        let RelevantToKing { for_any_role, posts, .. } = self.relevant_to_king;
        let posts = &posts[role as usize];
        let [full, partial, like_pass] = vectors!(|lane| {
            let touching = |squares| squares | leaving(squares, lane);
            let clear_of_king = targets[lane] - touching(for_any_role[lane] | posts[lane]);
            let like_pass = clear_of_king - touching(self.relevant_to_others[lane]);
            [targets[lane] - clear_of_king, clear_of_king - like_pass, like_pass]
        });
        // Vectors multiply words of 32 bits far faster.
        self.counts = vector!(|lane| self.counts[lane]
            + popcount(like_pass[lane]) * u64::from(self.replies_to_pass[lane] as u32));
        [full, partial]
    }

    /// Adds the replies to any moves, with a full count after each.
    #[inline(always)]
    pub fn add_in_full(&mut self, mover: &Mover, targets: &Vector) {
        self.make_moves(mover, targets, &Vector::EMPTY);
    }

    /// Adds the replies to the moves that need a full count, and to those that need a partial one.
    /// `run_wide` makes this a call, so that its long loops are built once and not for each mover.
    #[inline(always)]
    fn make_moves(&mut self, mover: &Mover, full: &Vector, partial: &Vector) {
        self.cpu.run_wide(
            #[inline(always)]
            || {
                let mut partial = *partial;
                let counts = self.add_full_counts(mover, *full, &mut partial, self.counts);
                self.counts = self.add_partial_counts(mover, partial, counts);
            },
        );
    }

    /// A lane that would be idle takes a move out of `spare`.
    #[inline(always)]
    fn add_full_counts(
        &self,
        mover: &Mover,
        mut targets: Vector,
        spare: &mut Vector,
        mut counts: LaneCounts,
    ) -> LaneCounts {
        if targets.is_empty() {
            return counts;
        }
        let guarded = self.guarded(mover);
        while !targets.is_empty() {
            let to = vector!(|lane| {
                let if_idle = Bitboard::all_if(targets[lane].is_empty());
                (targets[lane] | (spare[lane] & if_idle)).only_first()
            });
            targets = vector!(|lane| targets[lane] - to[lane]);
            *spare = vector!(|lane| spare[lane] - to[lane]);
            let occupied = self.occupied_after(mover, &to);
            let threats = self.threats(mover, &guarded, &to, &occupied);
            let masks = self.masks(&to, occupied, &threats.check_mask, threats.pinned);
            let king_replies = self.count_king_moves(&masks, &threats.attacked);
            let replies = add_other_moves(&self.boards.black, &masks, king_replies);
            counts = vector!(|lane| counts[lane] + zero_if_empty(to[lane], replies[lane]));
        }
        counts
    }

    #[inline(always)]
    fn add_partial_counts(
        &self,
        mover: &Mover,
        mut targets: Vector,
        mut counts: LaneCounts,
    ) -> LaneCounts {
        while !targets.is_empty() {
            let to = targets.pop_first();
            let occupied = self.occupied_after(mover, &to);
            let masks = self.masks(&to, occupied, &Vector::FULL, self.pinned);
            let replies = add_other_moves(&self.boards.black, &masks, self.king_replies);
            counts = vector!(|lane| counts[lane] + zero_if_empty(to[lane], replies[lane]));
        }
        counts
    }

    /// Adds Black's captures en passant, which the other counts leave out.
    #[inline(always)]
    pub fn add_en_passant(&mut self, double_steps: &Vector) {
        let LaneBoards { white, black, occupied, .. } = self.boards;
        let pawns = black.role(Role::Pawn);
        let mut victims = vector!(|lane| double_steps[lane] & pawns[lane].beside());
        while !victims.is_empty() {
            let victim = victims.pop_first();
            let mut capturers = vector!(|lane| victim[lane].beside() & pawns[lane]);
            while !capturers.is_empty() {
                let mut capturer = capturers.pop_first();
                let occupied = vector!(|lane| {
                    let passed = victim[lane].forward(Color::Black);
                    (occupied[lane] - passed.forward(Color::Black) - capturer[lane]) | passed
                });
                // Only a slider can give check once the pawn that moved is taken.
                for role in [Role::Bishop, Role::Rook, Role::Queen] {
                    for slider in one_by_one(white.sliders(role)) {
                        capturer = vector!(|lane| {
                            let on_ray = slider.king_ray[lane] & occupied[lane];
                            capturer[lane] & Bitboard::all_if(on_ray != slider.square[lane])
                        });
                    }
                }
                self.counts = vector!(|lane| self.counts[lane] + zero_if_empty(capturer[lane], 1));
            }
        }
    }

    #[inline(always)]
    fn occupied_after(&self, mover: &Mover, to: &Vector) -> Vector {
        vector!(|lane| {
            let vacated = mover.from[lane] | Bitboard(to[lane].0 >> mover.pawn_shift);
            (self.boards.occupied[lane] - vacated) | to[lane] | mover.castled_king
        })
    }

    /// The squares that White's knights and king bear on, apart from the mover.
    #[inline(always)]
    fn guarded(&self, mover: &Mover) -> Vector {
        let white = &self.boards.white;
        vector!(|lane| {
            let knights = white.role(Role::Knight)[lane] - mover.from[lane];
            let king = (white.role(Role::King)[lane] - mover.from[lane]) | mover.castled_king;
            leaps(Color::White, Role::Knight, knights) | leaps(Color::White, Role::King, king)
        })
    }

    /// The threats to Black's king once the mover has gone to `to`.
    #[inline(always)]
    fn threats(&self, mover: &Mover, guarded: &Vector, to: &Vector, occupied: &Vector) -> Threats {
        let boards = self.boards;
        let pawns = boards.white.role(Role::Pawn);
        let blockers = &vector!(|lane| occupied[lane] - boards.black.role(Role::King)[lane]);
        let attacked =
            &vector!(|lane| guarded[lane]
                | leaps(Color::White, Role::Pawn, pawns[lane] & occupied[lane]));
        // Each arm is built for its own role.
        let mut threats = match mover.arriving {
            Role::Pawn => Threats::of_arrival(boards, Role::Pawn, to, attacked, blockers),
            Role::Knight => Threats::of_arrival(boards, Role::Knight, to, attacked, blockers),
            Role::Bishop => Threats::of_arrival(boards, Role::Bishop, to, attacked, blockers),
            Role::Rook => Threats::of_arrival(boards, Role::Rook, to, attacked, blockers),
            Role::Queen => Threats::of_arrival(boards, Role::Queen, to, attacked, blockers),
            Role::King => Threats::of_arrival(boards, Role::King, to, attacked, blockers),
        };
        let sliders = &self.relevant_to_king.sliders;
        if sliders.len() > MOST_THREATS_SINGLY {
            threats.add_attacks_setwise(&boards.white, blockers);
            for (_, slider) in one_by_one(sliders) {
                threats.add_ray(slider, blockers);
            }
            return threats;
        }
        for &(role, slider) in sliders {
            let is_mover = vector!(|lane| slider.square[lane] - mover.from[lane]).is_empty();
            match role {
                _ if is_mover => {}
                Role::Bishop => threats.add_slider(Role::Bishop, slider, blockers),
                Role::Rook => threats.add_slider(Role::Rook, slider, blockers),
                _ => threats.add_slider(Role::Queen, slider, blockers),
            }
        }
        threats
    }

    /// The masks for Black's moves once a white man has gone to `to`.
    #[inline(always)]
    fn masks(
        &self,
        to: &Vector,
        occupied: Vector,
        check_mask: &Vector,
        pinned: Vector,
    ) -> LegalityMasks {
        let men = vector!(|lane| self.boards.black.all[lane] - to[lane]);
        let allowed = vector!(|lane| check_mask[lane] - men[lane]);
        LegalityMasks { men, occupied, allowed, pinned }
    }

    #[inline(always)]
    fn count_king_moves(&self, masks: &LegalityMasks, attacked: &Vector) -> LaneCounts {
        let black = &self.boards.black;
        let mut counts =
            vector!(|lane| popcount(black.king_ring[lane] - masks.men[lane] - attacked[lane]));
        if black.may_castle {
            counts = vector!(|lane| {
                let rooks = self.boards.castling_rooks[lane] & masks.men[lane];
                let occupied = masks.occupied[lane];
                let castling = CastlingMasks { rooks, occupied, attacked: attacked[lane] };
                let on_wing = |wing| zero_if_empty(castling.target(Color::Black, wing), 1);
                counts[lane] + on_wing(Wing::Short) + on_wing(Wing::Long)
            });
        }
        counts
    }
}

/// Adds to `counts` the moves of all Black's men but the king.
#[inline(always)]
fn add_other_moves(black: &LaneSide, masks: &LegalityMasks, mut counts: LaneCounts) -> LaneCounts {
    if black.has_pawns {
        counts = vector!(|lane| counts[lane] + count_pawn_moves(black, lane, masks));
    }
    for knight in one_by_one(&black.knights) {
        counts = vector!(|lane| counts[lane] + popcount(knight.targets(lane, masks)));
    }
    let bishops = black.sliders(Role::Bishop);
    let rooks = black.sliders(Role::Rook);
    let queens = black.sliders(Role::Queen);
    if 2 * (bishops.len() + rooks.len()) + 4 * queens.len() > MOST_LINES_SINGLY {
        return vector!(|lane| counts[lane] + count_slides_setwise(black, lane, masks));
    }
    for bishop in one_by_one(bishops) {
        counts = vector!(|lane| counts[lane] + popcount(bishop.targets(Role::Bishop, lane, masks)));
    }
    for rook in rooks {
        counts = vector!(|lane| counts[lane] + popcount(rook.targets(Role::Rook, lane, masks)));
    }
    for queen in queens {
        counts = vector!(|lane| counts[lane] + popcount(queen.targets(Role::Queen, lane, masks)));
    }
    counts
}

#[inline(always)]
fn count_pawn_moves(black: &LaneSide, lane: usize, masks: &LegalityMasks) -> u64 {
    let [steps, double_steps, left, right] = black.pawn_targets(Color::Black, lane, masks);
    // The squares that one pawn or more can reach, and those that two can.
    let once = steps | double_steps | left | right;
    let twice = left & right;
    // The promotions of both sets are counted in one word, on a rank each.
    let last_rank = Bitboard::rank(0);
    let promotions = (once & last_rank) | (twice & last_rank).forward(Color::White);
    popcount(once) + popcount(twice) + 3 * popcount(promotions)
}

/// The number of moves of all sliders. In one direction no two reach the same square, so a set's size
/// is its number of moves.
#[inline(always)]
fn count_slides_setwise(side: &LaneSide, lane: usize, masks: &LegalityMasks) -> u64 {
    let queens = side.role(Role::Queen)[lane];
    let [rank, file, ..] = side.movable(side.role(Role::Rook)[lane] | queens, lane, masks);
    let [.., rising, falling] = side.movable(side.role(Role::Bishop)[lane] | queens, lane, masks);
    let sliders = [rank, file, rising, falling];
    let empty = !masks.occupied[lane];
    let counts = by_line!(|line| {
        popcount(LINES[line].flood(sliders[line], empty) & masks.allowed[lane])
            + popcount(LINES[line].reversed().flood(sliders[line], empty) & masks.allowed[lane])
    });
    counts[0] + counts[1] + counts[2] + counts[3]
}
