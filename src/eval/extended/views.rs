//! A position as each side sees it, playing up the board as White, and the order of counting.

use super::survey::{Side, Survey, US};
use super::{Ledger, Term, balance, chances, king, passed, pawns, pieces, threats};
use crate::rules::Board;

pub struct Views {
    boards: [Board; 2],
    /// Each side's masks, on its own board.
    sides: [Side; 2],
}

impl Views {
    #[inline(always)]
    pub fn of(board: &Board) -> Self {
        let boards = [*board, board.mirrored()];
        Self { boards, sides: [Side::of(&boards[0]), Side::of(&boards[1])] }
    }

    /// The terms that depend on the [census](balance::census) alone.
    #[inline(always)]
    pub fn count_material(&mut self, ledger: &mut impl Ledger) {
        self.for_each_side(
            ledger,
            #[inline(always)]
            |board, _, ledger| balance::count(board, ledger),
        );
    }

    /// The terms that depend on the pawns and kings alone.
    #[inline(always)]
    pub fn count_structure(&mut self, ledger: &mut impl Ledger) {
        self.for_each_side(
            ledger,
            #[inline(always)]
            |board, survey, ledger| {
                pawns::count(board, survey, ledger);
                passed::count_places(board, survey, ledger);
                king::count_cover(board, ledger);
                king::count_pawns_near(board, ledger);
                chances::count_of_pawns(board, survey, ledger);
            },
        );
    }

    #[inline(always)]
    pub fn count_the_rest(&mut self, ledger: &mut impl Ledger) {
        self.for_each_side(
            ledger,
            #[inline(always)]
            |board, survey, ledger| {
                ledger.add_if(Term::Tempo, 0, board.turn == US);
                pieces::count(board, survey, ledger);
            },
        );
        // These need the masks of both sides' pieces.
        self.for_each_side(
            ledger,
            #[inline(always)]
            |board, survey, ledger| {
                passed::count_ways(board, survey, ledger);
                pieces::count_room(board, survey, ledger);
                chances::count_of_play(board, survey, ledger);
                threats::count(board, survey, ledger);
                king::count(board, survey, ledger);
            },
        );
    }

    /// Leaves the ledger on the side where it began.
    #[inline(always)]
    fn for_each_side<L: Ledger>(
        &mut self,
        ledger: &mut L,
        count: impl Fn(&Board, &mut Survey, &mut L),
    ) {
        // Unrolled, the loop would crowd the search out of the processor's cache of instructions.
        for turn in 0..std::hint::black_box(2) {
            let side = turn % 2;
            let mut survey =
                Survey { own: self.sides[side], enemy: self.sides[1 - side].mirrored() };
            count(&self.boards[side], &mut survey, ledger);
            self.sides[side] = survey.own;
            ledger.change_sides();
        }
    }
}
