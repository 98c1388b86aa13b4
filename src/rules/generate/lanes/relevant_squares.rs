//! The relevant squares: those on which the number of Black's moves depends.
//!
//! A move by White that neither leaves nor reaches one of them cannot change that number, so it need
//! not be made. The sets may be too large, which costs only time.

use arrayvec::ArrayVec;

use super::boards::{CastlingMasks, LaneBoards, MOST_OF_A_ROLE};
use super::pieces::{LINES, LaneSlider, along_lines_of, by_line};
use super::threats::leaps;
use super::vectors::{Vector, one_by_one, vector, vectors};
use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Color, Role, Wing};

/// The squares where a man's leaving or arriving may change the moves of Black's king, give check, or
/// make or break a pin.
pub struct RelevantToKing<'b> {
    pub for_any_role: Vector,
    /// By role, the squares from which such a man would attack the king's zone, or pin a man.
    pub posts: [Vector; 6],
    /// White's sliders that may threaten the king after another man's move, in some lane.
    pub sliders: ArrayVec<(Role, &'b LaneSlider), { 3 * MOST_OF_A_ROLE }>,
}

impl<'b> RelevantToKing<'b> {
    #[inline(always)]
    pub fn on(boards: &'b LaneBoards) -> Self {
        let LaneBoards { white, black, .. } = boards;
        let king = black.role(Role::King);
        // The king's square, and those that it could go to if none were attacked.
        let mut zone = vector!(|lane| king[lane] | (black.king_ring[lane] - black.all[lane]));
        // The king's neighbours, and the squares that it needs for castling.
        let mut near = black.king_ring;
        if black.may_castle {
            [zone, near] = vectors!(|lane| {
                let rooks = boards.castling_rooks[lane];
                let occupied = boards.occupied[lane];
                let masks = CastlingMasks { rooks, occupied, attacked: Bitboard::EMPTY };
                let paths = castling_path(Wing::Short, rooks) | castling_path(Wing::Long, rooks);
                [zone[lane] | masks.targets(Color::Black), near[lane] | paths]
            });
        }
        let [pawn, knight, king] = vectors!(|lane| [
            leaps(Color::Black, Role::Pawn, zone[lane]),
            leaps(Color::Black, Role::Knight, zone[lane]),
            leaps(Color::Black, Role::King, zone[lane]),
        ]);
        let has_queens = !white.sliders(Role::Queen).is_empty();
        let mut diagonal = [Vector::EMPTY; 3];
        if has_queens || !white.sliders(Role::Bishop).is_empty() {
            diagonal = slider_posts(boards, &zone, [2, 3]);
        }
        let mut straight = [Vector::EMPTY; 3];
        if has_queens || !white.sliders(Role::Rook).is_empty() {
            straight = slider_posts(boards, &zone, [0, 1]);
        }
        let [rising, falling, bishop] = diagonal;
        let [rank, file, rook] = straight;
        let queen = vector!(|lane| bishop[lane] | rook[lane]);
        let posts = [pawn, knight, bishop, rook, queen, king];
        let mut relevant = Self { for_any_role: near, posts, sliders: ArrayVec::new() };
        let zone_lines = [rank, file, rising, falling];
        relevant.add_sliders(boards, Role::Bishop, &zone_lines, &near);
        relevant.add_sliders(boards, Role::Rook, &zone_lines, &near);
        relevant.add_sliders(boards, Role::Queen, &zone_lines, &near);
        relevant
    }

    /// Adds the squares on which a man blocks, or would block, White's sliders of one role.
    /// `zone_lines` has the king's zone and what can be seen from it, along each line.
    #[inline(always)]
    fn add_sliders(
        &mut self,
        boards: &'b LaneBoards,
        role: Role,
        zone_lines: &[Vector; 4],
        near: &Vector,
    ) {
        let LaneBoards { white, black, occupied, .. } = boards;
        for slider in white.sliders(role) {
            let [for_any_role, threatened] = vectors!(|lane| {
                let ray = slider.king_ray[lane];
                let slides = slider.slides(lane, Bitboard::FULL, occupied[lane]);
                let blocking = (ray & Bitboard::all_if(ray != Bitboard::FULL))
                    | along_lines_of(role, by_line!(|line| slides[line] & zone_lines[line][lane]));
                // A capture beside the king, or a way cleared for castling, adds a square to the zone.
                // The slider may bear on it, even from behind the man that moves.
                let x_rays = slider.slides(lane, Bitboard::FULL, black.all[lane]);
                let guarded = along_lines_of(role, x_rays) & near[lane];
                [self.for_any_role[lane] | blocking, blocking | guarded]
            });
            self.for_any_role = for_any_role;
            if !threatened.is_empty() {
                self.sliders.push((role, slider));
            }
        }
    }
}

/// Black's rook and the squares between it and the king, if it is among the `rooks` that may castle.
#[inline(always)]
fn castling_path(wing: Wing, rooks: Bitboard) -> Bitboard {
    let corner = wing.rook_from(Color::Black);
    (between(Wing::king_from(Color::Black), corner) | Bitboard::of(corner))
        & Bitboard::all_if(rooks.has(corner))
}

/// The zone with what can be seen from it along each of two [`LINES`], and then the posts of the
/// slider that moves along both.
#[inline(always)]
fn slider_posts(boards: &LaneBoards, zone: &Vector, [first, second]: [usize; 2]) -> [Vector; 3] {
    let black = &boards.black;
    vectors!(|lane| {
        let occupied = boards.occupied[lane];
        let king = black.role(Role::King)[lane];
        let star = black.king_stars.lane(lane);
        let slides = star.slides(king, occupied);
        let pinnable = (slides[first] | slides[second]) & black.all[lane];
        let x_rays = star.slides(king, occupied - pinnable);
        let zone = zone[lane];
        let along_first = zone | LINES[first].flood_both_ways(zone, !occupied);
        let along_second = zone | LINES[second].flood_both_ways(zone, !occupied);
        [along_first, along_second, along_first | along_second | x_rays[first] | x_rays[second]]
    })
}

/// The squares whose filling or emptying may change the number of moves of Black's other men.
#[inline(always)]
pub fn relevant_to_others(boards: &LaneBoards) -> Vector {
    let black = &boards.black;
    let mut relevant = vector!(|lane| {
        let steps = black.role(Role::Pawn)[lane].forward(Color::Black);
        let double_steps = possibilities::pawn_double_steps(Color::Black, steps, Bitboard::EMPTY);
        black.all[lane] | steps | steps.beside() | double_steps
    });
    add_inner_squares(boards, Role::Bishop, &mut relevant);
    add_inner_squares(boards, Role::Rook, &mut relevant);
    add_inner_squares(boards, Role::Queen, &mut relevant);
    relevant
}

/// Adds the rays of Black's sliders of one role. A slider has as many moves whether the square before
/// the edge, or before a man of its own, is empty or holds an enemy.
#[inline(always)]
fn add_inner_squares(boards: &LaneBoards, role: Role, relevant: &mut Vector) {
    for slider in one_by_one(boards.black.sliders(role)) {
        *relevant = vector!(|lane| {
            let open = slider.square[lane] | !boards.black.all[lane];
            let slides = slider.slides(lane, Bitboard::FULL, boards.occupied[lane]);
            let inner = by_line!(|line| {
                slides[line] & LINES[line].step(open) & LINES[line].reversed().step(open)
            });
            relevant[lane] | along_lines_of(role, inner)
        });
    }
}
