//! The squares on which the number of a side's moves depends.
//!
//! An enemy's move that neither leaves nor reaches one of them leaves that number as it is.

use super::setwise::{LINES, Sides, by_line};
use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Direction, Role, Wing};

impl Sides {
    /// By role: the squares that an enemy cannot leave or reach without perhaps changing our king's
    /// moves, or checking it, or making or breaking a pin.
    #[inline(always)]
    pub fn felt_by_king(&self) -> [Bitboard; 6] {
        let (color, king, none) = (self.color, self.ours.king, Bitboard::EMPTY);
        let path = |wing: Wing| {
            let corner = wing.rook_from(color);
            (between(Wing::king_from(color), corner) | Bitboard::of(corner))
                & Bitboard::all_if(self.corners.has(corner))
        };
        let castlings = self.castling(Wing::Short, none) | self.castling(Wing::Long, none);
        let walk = self.king_steps(none) | king | castlings;
        let mut always =
            possibilities::of_all(Role::King, king, none) | path(Wing::Short) | path(Wing::Long);
        let lines = by_line!(|line| {
            let sliders = self.theirs.sliders(line);
            self.watch(LINES[line], walk, sliders, &mut always)
                | self.watch(LINES[line].reversed(), walk, sliders, &mut always)
        });
        let (straight, diagonal) = (lines[0] | lines[1], lines[2] | lines[3]);
        [
            always | possibilities::pawn_captures(color, walk),
            always | possibilities::of_all(Role::Knight, walk, none),
            always | diagonal,
            always | straight,
            always | diagonal | straight,
            always | possibilities::of_all(Role::King, walk, none),
        ]
    }

    /// The squares in one direction from which a slider would bear on the king's `walk`, or pin.
    /// Those that lie between it and one of `sliders` are added to `between`.
    #[inline(always)]
    fn watch(
        &self,
        outwards: Direction,
        walk: Bitboard,
        sliders: Bitboard,
        between: &mut Bitboard,
    ) -> Bitboard {
        let (inwards, king, empty) = (outwards.reversed(), self.ours.king, self.empty());
        let seen = outwards.flood(walk, empty);
        let behind = outwards.flood(king, Bitboard::FULL);
        *between |= (seen & inwards.flood(sliders, empty))
            | (behind & inwards.flood(sliders, Bitboard::FULL));
        let shield = outwards.flood(king, empty) & self.ours.all;
        seen | outwards.flood(shield, empty)
    }

    /// The squares whose filling or emptying may change the number of moves of our other men.
    ///
    /// A man has the same number whether the last square of its reach is empty or holds an enemy.
    #[inline(always)]
    pub fn felt_by_others(&self) -> Bitboard {
        let steps = self.ours.pawns.forward(self.color);
        let double_steps = possibilities::pawn_double_steps(self.color, steps, Bitboard::EMPTY);
        let on_the_way = |ahead: Direction, sliders| {
            ahead.flood(sliders, self.empty()) & ahead.reversed().step(!self.ours.all)
        };
        let lines = by_line!(|line| {
            let sliders = self.ours.sliders(line);
            on_the_way(LINES[line], sliders) | on_the_way(LINES[line].reversed(), sliders)
        });
        self.ours.all
            | steps
            | steps.beside()
            | double_steps
            | lines[0]
            | lines[1]
            | lines[2]
            | lines[3]
    }
}
