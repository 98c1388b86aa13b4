//! The second ply: counts Black's replies to White's moves, on a board in each lane.
//!
//! The replies are first counted as if White had passed. Then each move is of one of three kinds:
//!
//! - It touches no relevant square. It has as many replies as the pass, and is never made.
//! - It touches none that is relevant to Black's king. Only the other men's moves are counted again.
//! - Any other move needs a full count, with its checks and pins.

use super::setwise::{PieceSets, SetwiseBoard, popcount};
use super::vectors::{LANES, LaneCounts, Vector, Vectors, any_lane};
use crate::rules::{Bitboard, Board, Chessbyte, Color, Role};

/// The boards, mirrored where need be so that White is to move, and what is known of the replies to
/// a pass.
pub struct LaneBoards {
    white: Vectors<6>,
    black: Vectors<6>,
    /// The corners of the rooks that may castle, and the en passant mark.
    marks: Vectors<2>,
    /// Black's [`super::setwise::LegalityMasks::unpinned`].
    unpinned: Vectors<4>,
    relevant_to_king: Vectors<6>,
    relevant_to_others: Vector,
    /// How many of the replies to a pass are the king's.
    king_replies: LaneCounts,
    replies_to_pass: LaneCounts,
}

/// In each lane, the moves of one piece or king, or those of all the pawns in one direction.
pub struct LaneMoves {
    /// The square of the piece or king. Empty for pawns.
    pub from: Vector,
    /// A pawn's target less its starting square. 0 for a piece or king.
    pub pawn_shift: u32,
    pub targets: Vector,
    /// The man that stands on a target afterwards.
    pub arriving: Role,
}

impl LaneBoards {
    #[inline(always)]
    pub fn new(keys: &[Chessbyte; LANES]) -> Self {
        let planes = Vectors::by_lane(|lane| keys[lane].planes().map(Bitboard));
        let mut boards = Self {
            white: Vectors::EMPTY,
            black: Vectors::EMPTY,
            marks: Vectors::EMPTY,
            unpinned: Vectors::EMPTY,
            relevant_to_king: Vectors::EMPTY,
            relevant_to_others: Vector::default(),
            king_replies: [0; LANES],
            replies_to_pass: [0; LANES],
        };
        for lane in 0..LANES {
            let planes = planes.lane(lane).map(|plane| plane.0);
            boards.set_board(lane, &Chessbyte::from_planes(planes).board());
        }
        for lane in 0..LANES {
            let black = boards.seen_by(Color::Black, lane);
            let masks = black.legality_masks();
            boards.king_replies[lane] = black.count_king_moves(masks.attacked);
            boards.replies_to_pass[lane] =
                boards.king_replies[lane] + black.count_other_moves(masks.allowed, masks.unpinned);
            boards.unpinned.set_lane(lane, masks.unpinned);
            boards.relevant_to_king.set_lane(lane, black.relevant_to_king());
            boards.relevant_to_others[lane] = black.relevant_to_others();
        }
        boards
    }

    #[inline(always)]
    fn set_board(&mut self, lane: usize, board: &Board) {
        let is_black = Bitboard::all_if(board.turn == Color::Black);
        let by_turn = |white: Bitboard, black| (white - is_black) | (black & is_black);
        let oriented = |set: Bitboard| by_turn(set, set.seen_by(Color::Black));
        let mover = oriented(by_turn(board.side(Color::White), board.side(Color::Black)));
        let both_sides = PieceSets {
            pawns: oriented(board.role(Role::Pawn)),
            knights: oriented(board.role(Role::Knight)),
            diagonal: oriented(board.diagonal_sliders()),
            straight: oriented(board.straight_sliders()),
            king: oriented(board.role(Role::King)),
            all: oriented(board.occupied()),
        };
        self.white.set_lane(lane, both_sides.on(mover).to_array());
        self.black.set_lane(lane, both_sides.on(!mover).to_array());
        self.marks.set_lane(lane, [oriented(board.castling.rooks()), board.en_passant]);
    }

    /// The board in one lane.
    #[inline(always)]
    pub fn seen_by(&self, color: Color, lane: usize) -> SetwiseBoard {
        let white = PieceSets::from_array(self.white.lane(lane));
        let black = PieceSets::from_array(self.black.lane(lane));
        let [castling_rooks, _] = self.marks.lane(lane);
        match color {
            Color::White => SetwiseBoard { color, ours: white, theirs: black, castling_rooks },
            Color::Black => SetwiseBoard { color, ours: black, theirs: white, castling_rooks },
        }
    }

    #[inline]
    pub fn has_en_passant_mark(&self, lane: usize) -> bool {
        let [_, en_passant] = self.marks.lane(lane);
        !en_passant.is_empty()
    }

    /// Adds the number of replies to each of the moves, leaving out captures en passant.
    #[inline(always)]
    pub fn add_replies(&self, moves: &LaneMoves, sums: &mut LaneCounts) {
        let LaneMoves { from, pawn_shift, targets, arriving } = moves;
        let mut counts = *sums;
        let promotes = Bitboard::all_if(*pawn_shift != 0 && *arriving != Role::Pawn);
        let relevant_to_king = &self.relevant_to_king.0[*arriving as usize];
        let arriving = PieceSets::filled_with(*arriving);
        // The targets of the moves that need a full count, and of those that need a partial one.
        let Vectors([mut full, mut partial]) = Vectors::by_lane(
            #[inline(always)]
            |lane| {
                // The targets of the moves that reach or leave one of these squares.
                let touching = |squares: Bitboard| {
                    squares
                        | Bitboard(squares.0 << pawn_shift)
                        | Bitboard::all_if(squares.meets(from[lane]))
                };
                let clear_of_king = targets[lane] - touching(relevant_to_king[lane] | promotes);
                let like_pass = clear_of_king - touching(self.relevant_to_others[lane]);
                // Vectors multiply words of 32 bits far faster.
                counts[lane] += popcount(like_pass) * u64::from(self.replies_to_pass[lane] as u32);
                [targets[lane] - clear_of_king, clear_of_king - like_pass]
            },
        );
        let vacated = |lane: usize, to: Bitboard| from[lane] | Bitboard(to.0 >> pawn_shift);
        while any_lane(&full) {
            for lane in 0..LANES {
                // A lane that would be idle takes a move that needs only a partial count.
                let spare = partial[lane] & Bitboard::all_if(full[lane].is_empty());
                let to = (full[lane] | spare).only_first();
                full[lane] = full[lane] - to;
                partial[lane] = partial[lane] - to;
                counts[lane] += self.count_replies(lane, vacated(lane, to), arriving.on(to));
            }
        }
        while any_lane(&partial) {
            for lane in 0..LANES {
                let to = partial[lane].only_first();
                partial[lane] ^= to;
                let black = self.after(lane, vacated(lane, to), arriving.on(to));
                let others = black.count_other_moves(!black.ours.all, self.unpinned.lane(lane));
                counts[lane] += zero_if_empty(to, self.king_replies[lane] + others);
            }
        }
        *sums = counts;
    }

    /// Adds the number of replies to a castling, in each lane that has a target.
    #[inline(always)]
    pub fn add_replies_to_castling(
        &self,
        targets: &Vector,
        vacated: Bitboard,
        arrived: PieceSets,
        sums: &mut LaneCounts,
    ) {
        let targets = *targets;
        let mut counts = *sums;
        for lane in 0..LANES {
            counts[lane] +=
                zero_if_empty(targets[lane], self.count_replies(lane, vacated, arrived));
        }
        *sums = counts;
    }

    /// The full count of replies to a move by White. An idle lane, where no man has arrived, gets 0.
    #[inline(always)]
    fn count_replies(&self, lane: usize, vacated: Bitboard, arrived: PieceSets) -> u64 {
        let black = self.after(lane, vacated, arrived);
        let masks = black.legality_masks();
        let others = black.count_other_moves(masks.allowed, masks.unpinned);
        zero_if_empty(arrived.all, black.count_king_moves(masks.attacked) + others)
    }

    /// The board as Black sees it after a move by White.
    #[inline(always)]
    fn after(&self, lane: usize, vacated: Bitboard, arrived: PieceSets) -> SetwiseBoard {
        let black = self.seen_by(Color::Black, lane);
        let ours = PieceSets { king: black.ours.king, ..black.ours.on(!arrived.all) };
        SetwiseBoard { ours, theirs: black.theirs.on(!vacated).union(arrived), ..black }
    }
}

#[inline(always)]
fn zero_if_empty(set: Bitboard, count: u64) -> u64 {
    count & Bitboard::all_if(!set.is_empty()).0
}
