//! What one side's men do to the other's king: the squares that they attack, checks and pins.

use super::boards::{LaneBoards, LaneSide};
use super::pieces::{LaneSlider, Star, along_lines_of};
use super::vectors::{Vector, vector, vectors};
use crate::rules::{Bitboard, Color, Role, possibilities};

pub struct Threats {
    /// The squares that the king may not go to. Those far from it may be left out.
    pub attacked: Vector,
    /// Where another man may go: anywhere, or in check only to take or block.
    pub check_mask: Vector,
    /// The men that are pinned. Other squares, where the king's side has no man, may be among them.
    pub pinned: Vector,
}

impl Threats {
    /// The threats to White's king, before White's move.
    #[inline(always)]
    pub fn to_white(boards: &LaneBoards) -> Self {
        let LaneBoards { white, black, occupied, .. } = boards;
        let king = white.role(Role::King);
        let [attacked, check_mask] = vectors!(|lane| {
            let pawns = black.role(Role::Pawn)[lane];
            let knights = black.role(Role::Knight)[lane];
            let checkers = (leaps(Color::White, Role::Pawn, king[lane]) & pawns)
                | (leaps(Color::White, Role::Knight, king[lane]) & knights);
            [
                leaps(Color::Black, Role::Pawn, pawns)
                    | leaps(Color::Black, Role::Knight, knights)
                    | black.king_ring[lane],
                Bitboard::all_if(checkers.is_empty())
                    | (checkers & Bitboard::all_if(!checkers.has_several())),
            ]
        });
        let mut threats = Self { attacked, check_mask, pinned: Vector::EMPTY };
        let blockers = &vector!(|lane| occupied[lane] - king[lane]);
        for bishop in black.sliders(Role::Bishop) {
            threats.add_slider(Role::Bishop, bishop, blockers);
        }
        for rook in black.sliders(Role::Rook) {
            threats.add_slider(Role::Rook, rook, blockers);
        }
        for queen in black.sliders(Role::Queen) {
            threats.add_slider(Role::Queen, queen, blockers);
        }
        threats
    }

    /// The threats to Black's king of a white man that has arrived on `to`, with `attacked` added.
    /// `blockers` are all men but that king, which hides a square only while it stays.
    #[inline(always)]
    pub fn of_arrival(
        boards: &LaneBoards,
        role: Role,
        to: &Vector,
        attacked: &Vector,
        blockers: &Vector,
    ) -> Self {
        let king = boards.black.role(Role::King);
        let [attacked, check_mask, pinned] = vectors!(|lane| {
            let to = to[lane];
            if matches!(role, Role::Pawn | Role::Knight | Role::King) {
                let attacks = leaps(Color::White, role, to);
                let check_mask = to | Bitboard::all_if(!attacks.meets(king[lane]));
                return [attacked[lane] | attacks, check_mask, Bitboard::EMPTY];
            }
            let attacks = along_lines_of(role, Star::of(to).slides(to, blockers[lane]));
            let ray = boards.black.king_stars.lane(lane).ray_from(role, to, king[lane]);
            let in_the_way = (ray & blockers[lane]) ^ to;
            [attacked[lane] | attacks, check_mask(ray, in_the_way), pinned(in_the_way)]
        });
        Self { attacked, check_mask, pinned }
    }

    /// Adds the threats of a slider, in the lanes in which it is still among the `blockers`.
    #[inline(always)]
    pub fn add_slider(&mut self, role: Role, slider: &LaneSlider, blockers: &Vector) {
        let [attacked, check_mask, pinned] = vectors!(|lane| {
            let blockers = blockers[lane];
            let ray = slider.king_ray[lane];
            // The square of a slider that has left counts as in the way, so it neither checks nor pins.
            let in_the_way = (ray & blockers) ^ slider.square[lane];
            [
                self.attacked[lane] | along_lines_of(role, slider.slides(lane, blockers, blockers)),
                self.check_mask[lane] & check_mask(ray, in_the_way),
                self.pinned[lane] | pinned(in_the_way),
            ]
        });
        *self = Self { attacked, check_mask, pinned };
    }

    /// Adds the attacks of all those of a side's sliders that are still among the `blockers`.
    #[inline(always)]
    pub fn add_attacks_setwise(&mut self, side: &LaneSide, blockers: &Vector) {
        self.attacked = vector!(|lane| {
            let blockers = blockers[lane];
            let with_queens =
                |role| (side.role(role)[lane] | side.role(Role::Queen)[lane]) & blockers;
            self.attacked[lane]
                | possibilities::of_all(Role::Bishop, with_queens(Role::Bishop), blockers)
                | possibilities::of_all(Role::Rook, with_queens(Role::Rook), blockers)
        });
    }

    /// Adds a slider's check or pin, without its attacks.
    #[inline(always)]
    pub fn add_ray(&mut self, slider: &LaneSlider, blockers: &Vector) {
        [self.check_mask, self.pinned] = vectors!(|lane| {
            let ray = slider.king_ray[lane];
            let in_the_way = (ray & blockers[lane]) ^ slider.square[lane];
            [
                self.check_mask[lane] & check_mask(ray, in_the_way),
                self.pinned[lane] | pinned(in_the_way),
            ]
        });
    }
}

/// The squares that pawns, knights or kings bear on.
#[inline(always)]
pub fn leaps(color: Color, role: Role, men: Bitboard) -> Bitboard {
    if role == Role::Pawn {
        possibilities::pawn_captures(color, men)
    } else {
        possibilities::of_all(role, men, Bitboard::EMPTY)
    }
}

#[inline(always)]
fn check_mask(ray: Bitboard, in_the_way: Bitboard) -> Bitboard {
    ray | Bitboard::all_if(!in_the_way.is_empty())
}

#[inline(always)]
fn pinned(in_the_way: Bitboard) -> Bitboard {
    in_the_way & Bitboard::all_if(!in_the_way.has_several())
}
