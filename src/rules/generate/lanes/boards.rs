//! A board in each lane, with its pieces listed so that the work is in proportion to their number.

use arrayvec::ArrayVec;

use super::pieces::{LaneKnight, LaneSlider, LegalityMasks, Star, Stars, by_line};
use super::vectors::{LANES, Vector, one_by_one, vector, vectors};
use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Chessbit, Chessbyte, Color, Piece, Role, Wing};

/// All of a side's men but its king may have the same role.
pub const MOST_OF_A_ROLE: usize = 15;

/// The boards, mirrored where need be so that White is to move.
#[derive(Default)]
pub struct LaneBoards {
    pub white: LaneSide,
    pub black: LaneSide,
    pub occupied: Vector,
    /// The corners whose rooks may castle.
    pub castling_rooks: Vector,
    pub en_passant: Vector,
}

/// One side's men. Each `bool` is true if it holds in any lane.
#[derive(Default)]
pub struct LaneSide {
    by_role: [Vector; 6],
    pub all: Vector,
    /// The squares beside the king.
    pub king_ring: Vector,
    pub king_stars: Stars,
    pub knights: ArrayVec<LaneKnight, MOST_OF_A_ROLE>,
    /// The bishops, the rooks and the queens.
    sliders: [ArrayVec<LaneSlider, MOST_OF_A_ROLE>; 3],
    pub has_pawns: bool,
    pub may_castle: bool,
}

impl LaneBoards {
    /// Replaces the boards where they lie, since the lists are too large to move.
    #[inline(always)]
    pub fn set_up(&mut self, keys: &[Chessbyte; LANES]) {
        let planes: [Vector; 4] = vectors!(|lane| keys[lane].planes().map(Bitboard));
        let [white, black, castling_rooks, en_passant, by_role @ ..] =
            vectors!(|lane| decode(by_line!(|plane| planes[plane][lane])));
        self.occupied = vector!(|lane| white[lane] | black[lane]);
        self.castling_rooks = castling_rooks;
        self.en_passant = en_passant;
        self.white.set_up(Color::White, white, &by_role, &castling_rooks);
        self.black.set_up(Color::Black, black, &by_role, &castling_rooks);
        self.white.list_pieces(&self.black);
        self.black.list_pieces(&self.white);
    }
}

/// The mover's men, the other side's, the castling rooks, the en passant square, and the men of each
/// role, all as the mover sees them. [`Chessbyte::board`] has loops, which would not be vectorised.
#[inline(always)]
fn decode(planes: [Bitboard; 4]) -> [Bitboard; 10] {
    let marks =
        Chessbyte::from_planes(by_line!(|plane| planes[plane].0)).squares_with(Chessbit::MARK);
    let is_black = Bitboard::all_if(!(marks - Chessbyte::SPECIALISED).is_empty());
    let by_turn = |white: Bitboard, black| (white - is_black) | (black & is_black);
    let oriented = |set: Bitboard| by_turn(set, set.seen_by(Color::Black));
    let key = Chessbyte::from_planes(by_line!(|plane| oriented(planes[plane]).0));
    let marks = key.squares_with(Chessbit::MARK) & Chessbyte::SPECIALISED;
    let castling_rooks = marks & Bitboard::CORNERS;
    // A rook that may castle has a mark for its digit, and stands on its own side's first rank.
    let movers_rooks = castling_rooks & Bitboard::rank(0);
    let white = men_by_role(key, Color::White);
    let black = men_by_role(key, Color::Black);
    let all = |men: [Bitboard; 6]| men[0] | men[1] | men[2] | men[3] | men[4] | men[5];
    let both = |role: Role| white[role as usize] | black[role as usize];
    [
        by_turn(all(white), all(black)) | movers_rooks,
        by_turn(all(black), all(white)) | (castling_rooks - movers_rooks),
        castling_rooks,
        marks - castling_rooks,
        both(Role::Pawn),
        both(Role::Knight),
        both(Role::Bishop),
        both(Role::Rook) | castling_rooks,
        both(Role::Queen),
        both(Role::King),
    ]
}

#[inline(always)]
fn men_by_role(key: Chessbyte, color: Color) -> [Bitboard; 6] {
    use Role::{Bishop, King, Knight, Pawn, Queen, Rook};
    let men = |role| key.squares_with(Chessbit::of(Piece::new(color, role)));
    [men(Pawn), men(Knight), men(Bishop), men(Rook), men(Queen), men(King)]
}

impl LaneSide {
    /// `by_role` has the men of both sides, and `all` this side's.
    #[inline(always)]
    fn set_up(
        &mut self,
        color: Color,
        all: Vector,
        by_role: &[Vector; 6],
        castling_rooks: &Vector,
    ) {
        let [rank, file, rising, falling, king_ring, by_role @ ..] = vectors!(|lane| {
            let men = |role: Role| by_role[role as usize][lane] & all[lane];
            let king = men(Role::King);
            let Star([rank, file, rising, falling]) = Star::of(king);
            [
                rank,
                file,
                rising,
                falling,
                possibilities::of_all(Role::King, king, Bitboard::EMPTY),
                men(Role::Pawn),
                men(Role::Knight),
                men(Role::Bishop),
                men(Role::Rook),
                men(Role::Queen),
                king,
            ]
        });
        let [pawns, ..] = by_role;
        self.by_role = by_role;
        self.all = all;
        self.king_ring = king_ring;
        self.king_stars = Stars([rank, file, rising, falling]);
        self.has_pawns = !pawns.is_empty();
        self.may_castle = castling_rooks.meets(Bitboard::rank(0).seen_by(color));
    }

    #[inline(always)]
    fn list_pieces(&mut self, enemy: &Self) {
        self.knights.clear();
        let mut knights = *self.role(Role::Knight);
        while !knights.is_empty() {
            self.knights.push(LaneKnight { square: knights.pop_first(), leaps: Vector::EMPTY });
        }
        for LaneKnight { square, leaps } in one_by_one(&mut self.knights) {
            *leaps =
                vector!(|lane| possibilities::of_all(Role::Knight, square[lane], Bitboard::EMPTY));
        }
        self.list_sliders(Role::Bishop, enemy);
        self.list_sliders(Role::Rook, enemy);
        self.list_sliders(Role::Queen, enemy);
    }

    #[inline(always)]
    fn list_sliders(&mut self, role: Role, enemy: &Self) {
        let enemy_king = enemy.role(Role::King);
        let mut remaining = *self.role(role);
        self.sliders[slider_index(role)].clear();
        while !remaining.is_empty() {
            let square = remaining.pop_first();
            let [rank, file, rising, falling, king_ray, pin_line] = vectors!(|lane| {
                let square = square[lane];
                let Star([rank, file, rising, falling]) = Star::of(square);
                let king_ray = enemy.king_stars.lane(lane).ray_from(role, square, enemy_king[lane]);
                let pin_line = self.king_stars.lane(lane).line_through(role, square);
                [rank, file, rising, falling, king_ray, pin_line]
            });
            let stars = Stars([rank, file, rising, falling]);
            let slider = LaneSlider { square, stars, king_ray, pin_line };
            self.sliders[slider_index(role)].push(slider);
        }
    }

    #[inline(always)]
    pub fn role(&self, role: Role) -> &Vector {
        &self.by_role[role as usize]
    }

    /// The bishops, the rooks or the queens.
    #[inline(always)]
    pub fn sliders(&self, role: Role) -> &[LaneSlider] {
        &self.sliders[slider_index(role)]
    }

    /// For each line, those of `men` that are neither taken nor pinned along another.
    #[inline(always)]
    pub fn movable(&self, men: Bitboard, lane: usize, masks: &LegalityMasks) -> [Bitboard; 4] {
        let king_lines = self.king_stars.lane(lane).0;
        by_line!(|line| (men & masks.men[lane]) - (masks.pinned[lane] - king_lines[line]))
    }

    /// The targets of the pawns' steps, double steps, and captures to the left and to the right.
    #[inline(always)]
    pub fn pawn_targets(&self, color: Color, lane: usize, masks: &LegalityMasks) -> [Bitboard; 4] {
        let occupied = masks.occupied[lane];
        let allowed = masks.allowed[lane];
        let [_, file, rising, falling] = self.movable(self.role(Role::Pawn)[lane], lane, masks);
        let may_take_left = if color == Color::White { falling } else { rising };
        let may_take_right = if color == Color::White { rising } else { falling };
        let steps = possibilities::pawn_steps(color, file, occupied);
        [
            steps & allowed,
            possibilities::pawn_double_steps(color, steps, occupied) & allowed,
            possibilities::pawn_captures_left(color, may_take_left) & occupied & allowed,
            possibilities::pawn_captures_right(color, may_take_right) & occupied & allowed,
        ]
    }
}

const fn slider_index(role: Role) -> usize {
    role as usize - Role::Bishop as usize
}

/// What decides whether a side may castle, on one board.
pub struct CastlingMasks {
    /// The corners whose rooks have the right, and have not been taken.
    pub rooks: Bitboard,
    pub occupied: Bitboard,
    pub attacked: Bitboard,
}

impl CastlingMasks {
    /// The king's square after castling on a wing, or none if it may not castle there.
    #[inline(always)]
    pub fn target(&self, color: Color, wing: Wing) -> Bitboard {
        let home = Wing::king_from(color);
        let corner = wing.rook_from(color);
        let target = Bitboard::of(wing.king_to(color));
        let king_path = Bitboard::of(home) | Bitboard::of(wing.rook_to(color)) | target;
        let obstacles = (Bitboard::of(corner) - self.rooks)
            | (between(home, corner) & self.occupied)
            | (king_path & self.attacked);
        target & Bitboard::all_if(obstacles.is_empty())
    }

    #[inline(always)]
    pub fn targets(&self, color: Color) -> Bitboard {
        self.target(color, Wing::Short) | self.target(color, Wing::Long)
    }
}
