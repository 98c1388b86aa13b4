//! Counts Black's replies to White's moves, on a board in each lane.
//!
//! They are first counted as if White had passed. A move that cannot change their number is never
//! made, and after one that spares the king only the other men's moves are counted again.

use super::rows::{LANES, Row, Rows, has_any};
use super::setwise::{Men, Sides, size};
use crate::rules::{Bitboard, Board, Chessbyte, Color, Role};

pub type Counts = [u64; LANES];

/// The boards, turned so that White is to move, and what is known of the replies to a pass.
pub struct Boards {
    white: Rows<6>,
    black: Rows<6>,
    /// The corners of the rooks that may castle, and the en passant mark.
    marks: Rows<2>,
    /// Black's, as in [`super::setwise::Pressure`].
    movers: Rows<4>,
    felt_by_king: Rows<6>,
    felt_by_others: Row,
    king_moves: Counts,
    after_pass: Counts,
}

/// In each lane, the moves of one man, or those of the pawns by one step.
pub struct Moves {
    /// Empty for pawns.
    pub man: Row,
    /// 0 for a man.
    pub step: u32,
    pub targets: Row,
    /// What stands on a target afterwards.
    pub arriving: Role,
}

impl Boards {
    #[inline(always)]
    pub fn new(keys: &[Chessbyte; LANES]) -> Self {
        let planes = Rows::by_lane(|lane| keys[lane].planes().map(Bitboard));
        let mut this = Self {
            white: Rows::EMPTY,
            black: Rows::EMPTY,
            marks: Rows::EMPTY,
            movers: Rows::EMPTY,
            felt_by_king: Rows::EMPTY,
            felt_by_others: Row::default(),
            king_moves: [0; LANES],
            after_pass: [0; LANES],
        };
        for lane in 0..LANES {
            let planes = planes.lane(lane).map(|plane| plane.0);
            this.set_board(lane, &Chessbyte::from_planes(planes).board());
        }
        for lane in 0..LANES {
            let black = this.sides(Color::Black, lane);
            let pressure = black.pressure();
            this.king_moves[lane] = black.count_king_moves(pressure.attacked);
            this.after_pass[lane] =
                this.king_moves[lane] + black.count_other_moves(pressure.wanted, pressure.movers);
            this.movers.set_lane(lane, pressure.movers);
            this.felt_by_king.set_lane(lane, black.felt_by_king());
            this.felt_by_others[lane] = black.felt_by_others();
        }
        this
    }

    #[inline(always)]
    fn set_board(&mut self, lane: usize, board: &Board) {
        let is_black = Bitboard::all_if(board.turn == Color::Black);
        let choose = |white: Bitboard, black| (white - is_black) | (black & is_black);
        let turned = |set: Bitboard| choose(set, set.seen_by(Color::Black));
        let mover = turned(choose(board.side(Color::White), board.side(Color::Black)));
        let both = Men {
            pawns: turned(board.role(Role::Pawn)),
            knights: turned(board.role(Role::Knight)),
            diagonal: turned(board.diagonal_sliders()),
            straight: turned(board.straight_sliders()),
            king: turned(board.role(Role::King)),
            all: turned(board.occupied()),
        };
        self.white.set_lane(lane, both.on(mover).sets());
        self.black.set_lane(lane, both.on(!mover).sets());
        self.marks.set_lane(lane, [turned(board.castling.rooks()), board.en_passant]);
    }

    #[inline(always)]
    pub fn sides(&self, color: Color, lane: usize) -> Sides {
        let (white, black) = (self.white.lane(lane), self.black.lane(lane));
        let (ours, theirs) = if color == Color::White { (white, black) } else { (black, white) };
        let [corners, _] = self.marks.lane(lane);
        Sides { color, ours: Men::from_sets(ours), theirs: Men::from_sets(theirs), corners }
    }

    #[inline]
    pub fn has_en_passant_mark(&self, lane: usize) -> bool {
        !self.marks.lane(lane)[1].is_empty()
    }

    /// Adds the replies to each move, but for those en passant.
    #[inline(always)]
    pub fn add_replies(&self, moves: &Moves, sums: &mut Counts) {
        let (Moves { man, step, targets, arriving }, mut counts) = (moves, *sums);
        let promotes = Bitboard::all_if(*step != 0 && *arriving != Role::Pawn);
        let (felt_by_king, arriving) =
            (&self.felt_by_king.0[*arriving as usize], Men::of(*arriving));
        // The targets of the moves that the king feels, and of those that only other men do.
        let Rows([mut felt, mut sparing]) = Rows::by_lane(
            #[inline(always)]
            |lane| {
                let touching = |squares: Bitboard| {
                    squares
                        | Bitboard(squares.0 << step)
                        | Bitboard::all_if(squares.meets(man[lane]))
                };
                let sparing = targets[lane] - touching(felt_by_king[lane] | promotes);
                let unfelt = sparing - touching(self.felt_by_others[lane]);
                // Vectors multiply words of 32 bits far sooner.
                counts[lane] += size(unfelt) * u64::from(self.after_pass[lane] as u32);
                [targets[lane] - sparing, sparing - unfelt]
            },
        );
        let from = |lane: usize, to: Bitboard| man[lane] | Bitboard(to.0 >> step);
        while has_any(&felt) {
            for lane in 0..LANES {
                // A lane that would be idle takes one of its easier moves.
                let easier = sparing[lane] & Bitboard::all_if(felt[lane].is_empty());
                let to = (felt[lane] | easier).only_first();
                (felt[lane], sparing[lane]) = (felt[lane] - to, sparing[lane] - to);
                counts[lane] += self.count_replies(lane, from(lane, to), arriving.on(to));
            }
        }
        while has_any(&sparing) {
            for lane in 0..LANES {
                let to = sparing[lane].only_first();
                sparing[lane] ^= to;
                let black = self.after(lane, from(lane, to), arriving.on(to));
                let others = black.count_other_moves(!black.ours.all, self.movers.lane(lane));
                counts[lane] += if_any(to, self.king_moves[lane] + others);
            }
        }
        *sums = counts;
    }

    /// The replies once White has left some squares and these men have arrived, or 0 if none has.
    #[inline(always)]
    pub fn count_replies(&self, lane: usize, left: Bitboard, arrived: Men) -> u64 {
        let black = self.after(lane, left, arrived);
        let pressure = black.pressure();
        let others = black.count_other_moves(pressure.wanted, pressure.movers);
        if_any(arrived.all, black.count_king_moves(pressure.attacked) + others)
    }

    #[inline(always)]
    fn after(&self, lane: usize, left: Bitboard, arrived: Men) -> Sides {
        let black = self.sides(Color::Black, lane);
        let ours = Men { king: black.ours.king, ..black.ours.on(!arrived.all) };
        Sides { ours, theirs: black.theirs.on(!left).with(arrived), ..black }
    }
}

#[inline(always)]
fn if_any(set: Bitboard, count: u64) -> u64 {
    count & Bitboard::all_if(!set.is_empty()).0
}
