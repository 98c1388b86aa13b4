//! The relevant squares: those on which the number of a side's moves depends.
//!
//! An enemy move that neither leaves nor reaches one of them cannot change that number, so it need
//! not be made. The sets may be too large, which costs only time.

use super::setwise::{LINES, SetwiseBoard, by_line};
use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Direction, Role, Wing};

impl SetwiseBoard {
    /// By the enemy man's role: the squares where its leaving or arriving may change our king's
    /// moves, give check, or make or break a pin.
    #[inline(always)]
    pub fn relevant_to_king(&self) -> [Bitboard; 6] {
        let color = self.color;
        let king = self.ours.king;
        let none = Bitboard::EMPTY;
        let castling_path = |wing: Wing| {
            let corner = wing.rook_from(color);
            (between(Wing::king_from(color), corner) | Bitboard::of(corner))
                & Bitboard::all_if(self.castling_rooks.has(corner))
        };
        let castlings = self.castling_targets(none);
        let king_zone = self.king_steps(none) | king | castlings;
        let mut any_role = possibilities::of_all(Role::King, king, none)
            | castling_path(Wing::Short)
            | castling_path(Wing::Long);
        let lines = by_line!(|line| {
            let sliders = self.theirs.sliders(line);
            self.slider_posts(LINES[line], king_zone, sliders, &mut any_role)
                | self.slider_posts(LINES[line].reversed(), king_zone, sliders, &mut any_role)
        });
        let straight = lines[0] | lines[1];
        let diagonal = lines[2] | lines[3];
        [
            any_role | possibilities::pawn_captures(color, king_zone),
            any_role | possibilities::of_all(Role::Knight, king_zone, none),
            any_role | diagonal,
            any_role | straight,
            any_role | diagonal | straight,
            any_role | possibilities::of_all(Role::King, king_zone, none),
        ]
    }

    /// The squares in one direction from which a slider would attack `king_zone`, or pin a man.
    /// The squares on which any man would block one of `sliders` are added to `blocking`.
    #[inline(always)]
    fn slider_posts(
        &self,
        outwards: Direction,
        king_zone: Bitboard,
        sliders: Bitboard,
        blocking: &mut Bitboard,
    ) -> Bitboard {
        let inwards = outwards.reversed();
        let king = self.ours.king;
        let empty = self.empty();
        let zone_rays = outwards.flood(king_zone, empty);
        let king_x_ray = outwards.flood(king, Bitboard::FULL);
        *blocking |= (zone_rays & inwards.flood(sliders, empty))
            | (king_x_ray & inwards.flood(sliders, Bitboard::FULL));
        let pinnable = outwards.flood(king, empty) & self.ours.all;
        zone_rays | outwards.flood(pinnable, empty)
    }

    /// The squares whose filling or emptying may change the number of moves of our other men.
    ///
    /// A piece has the same number whether the last square of a ray is empty or holds an enemy.
    #[inline(always)]
    pub fn relevant_to_others(&self) -> Bitboard {
        let steps = self.ours.pawns.forward(self.color);
        let double_steps = possibilities::pawn_double_steps(self.color, steps, Bitboard::EMPTY);
        let inner_squares = |direction: Direction, sliders| {
            direction.flood(sliders, self.empty()) & direction.reversed().step(!self.ours.all)
        };
        let lines = by_line!(|line| {
            let sliders = self.ours.sliders(line);
            inner_squares(LINES[line], sliders) | inner_squares(LINES[line].reversed(), sliders)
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
