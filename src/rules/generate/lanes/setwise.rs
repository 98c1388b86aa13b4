//! Checks, pins and move counts for one board, from shifts and logic on whole bitboards.
//!
//! Sliders use Kogge-Stone fills. Nothing here has a branch, a table or a loop over the men, so the
//! compiler can run it for eight boards at once. Captures en passant are left out.

use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Color, Direction, Role, Wing};

/// The rank, the file, and the rising and falling diagonals.
pub const LINES: [Direction; 4] =
    [Direction::RANK, Direction::FILE, Direction::RISING, Direction::FALLING];

/// Makes an array with an entry for each of the [`LINES`]. A loop might be unrolled too late for the
/// loop over the lanes around it to be vectorised.
macro_rules! by_line {
    (|$line:ident| $entry:expr) => {
        by_line!($line, $entry, 0 1 2 3)
    };
    ($line:ident, $entry:expr, $($index:literal)*) => {
        [$({ let $line: usize = $index; $entry }),*]
    };
}
pub(super) use by_line;

/// One side's men, by the way they move. A queen is among both kinds of slider.
#[derive(Clone, Copy)]
pub struct PieceSets {
    pub pawns: Bitboard,
    pub knights: Bitboard,
    pub diagonal: Bitboard,
    pub straight: Bitboard,
    pub king: Bitboard,
    pub all: Bitboard,
}

impl PieceSets {
    #[inline(always)]
    pub const fn from_array(sets: [Bitboard; 6]) -> Self {
        let [pawns, knights, diagonal, straight, king, all] = sets;
        Self { pawns, knights, diagonal, straight, king, all }
    }

    #[inline(always)]
    pub const fn to_array(self) -> [Bitboard; 6] {
        [self.pawns, self.knights, self.diagonal, self.straight, self.king, self.all]
    }

    /// A man of this role on every square.
    #[inline(always)]
    pub fn filled_with(role: Role) -> Self {
        Self {
            pawns: Bitboard::all_if(role == Role::Pawn),
            knights: Bitboard::all_if(role == Role::Knight),
            diagonal: Bitboard::all_if(matches!(role, Role::Bishop | Role::Queen)),
            straight: Bitboard::all_if(matches!(role, Role::Rook | Role::Queen)),
            king: Bitboard::all_if(role == Role::King),
            all: Bitboard::FULL,
        }
    }

    /// The men that stand on these squares.
    #[inline(always)]
    pub fn on(self, squares: Bitboard) -> Self {
        self.combine(self, |set, _| set & squares)
    }

    #[inline(always)]
    pub fn union(self, others: Self) -> Self {
        self.combine(others, |set, other| set | other)
    }

    #[inline(always)]
    fn combine(self, others: Self, operation: impl Fn(Bitboard, Bitboard) -> Bitboard) -> Self {
        Self {
            pawns: operation(self.pawns, others.pawns),
            knights: operation(self.knights, others.knights),
            diagonal: operation(self.diagonal, others.diagonal),
            straight: operation(self.straight, others.straight),
            king: operation(self.king, others.king),
            all: operation(self.all, others.all),
        }
    }

    /// The men that slide along one of the [`LINES`].
    #[inline(always)]
    pub const fn sliders(&self, line: usize) -> Bitboard {
        if line < 2 { self.straight } else { self.diagonal }
    }
}

/// A board as it is seen by `color`, the side whose moves are wanted.
pub struct SetwiseBoard {
    pub color: Color,
    pub ours: PieceSets,
    pub theirs: PieceSets,
    /// The corners whose rooks may castle, if they are still there.
    pub castling_rooks: Bitboard,
}

/// The masks that cut our moves down to the legal ones.
pub struct LegalityMasks {
    /// The squares that our king may not go to.
    pub attacked: Bitboard,
    /// Where our other men may go: the check mask, less our own squares.
    pub allowed: Bitboard,
    /// For each of the [`LINES`], the squares of all but the men that are pinned along another.
    pub unpinned: [Bitboard; 4],
}

/// The enemy's attacks, as they are gathered one direction at a time.
struct EnemyAttacks {
    attacked: Bitboard,
    checkers: Bitboard,
    /// The squares from the king to each slider that checks it.
    check_rays: Bitboard,
}

impl SetwiseBoard {
    #[inline(always)]
    pub fn empty(&self) -> Bitboard {
        !(self.ours.all | self.theirs.all)
    }

    #[inline(always)]
    pub fn legality_masks(&self) -> LegalityMasks {
        let Self { color, ours, theirs, .. } = *self;
        let mut attacks = EnemyAttacks {
            attacked: possibilities::pawn_captures(!color, theirs.pawns)
                | possibilities::of_all(Role::Knight, theirs.knights, Bitboard::EMPTY)
                | possibilities::of_all(Role::King, theirs.king, Bitboard::EMPTY),
            checkers: (possibilities::pawn_captures(color, ours.king) & theirs.pawns)
                | (possibilities::of_all(Role::Knight, ours.king, Bitboard::EMPTY)
                    & theirs.knights),
            check_rays: Bitboard::EMPTY,
        };
        let pinned = by_line!(|line| {
            self.scan_ray(LINES[line], theirs.sliders(line), &mut attacks)
                | self.scan_ray(LINES[line].reversed(), theirs.sliders(line), &mut attacks)
        });
        let free = !(pinned[0] | pinned[1] | pinned[2] | pinned[3]);
        let EnemyAttacks { attacked, checkers, check_rays } = attacks;
        let check_mask = Bitboard::all_if(checkers.is_empty())
            | ((checkers | check_rays) & Bitboard::all_if(!checkers.has_several()));
        let unpinned = by_line!(|line| free | pinned[line]);
        LegalityMasks { attacked, allowed: check_mask - ours.all, unpinned }
    }

    /// Adds the attacks of `sliders` in the direction opposite to `outwards`. Returns our man that is
    /// pinned on the ray that runs `outwards` from our king.
    #[inline(always)]
    fn scan_ray(
        &self,
        outwards: Direction,
        sliders: Bitboard,
        attacks: &mut EnemyAttacks,
    ) -> Bitboard {
        let inwards = outwards.reversed();
        let king = self.ours.king;
        let king_ray = outwards.flood(king, self.empty());
        let slider_rays = inwards.flood(sliders, self.empty());
        let is_check = Bitboard::all_if(king_ray.meets(sliders));
        // The king hides the square behind it only while it stands there.
        attacks.attacked |= slider_rays | (inwards.step(king) & is_check);
        attacks.checkers |= king_ray & sliders;
        attacks.check_rays |= king_ray & is_check;
        king_ray & slider_rays & self.ours.all
    }

    #[inline(always)]
    pub fn king_steps(&self, attacked: Bitboard) -> Bitboard {
        possibilities::of_all(Role::King, self.ours.king, Bitboard::EMPTY)
            - self.ours.all
            - attacked
    }

    /// The king's square after castling on a wing, or none if it may not castle there.
    #[inline(always)]
    pub fn castling_target(&self, wing: Wing, attacked: Bitboard) -> Bitboard {
        let corner = wing.rook_from(self.color);
        let target = Bitboard::of(wing.king_to(self.color));
        let king_path = self.ours.king | Bitboard::of(wing.rook_to(self.color)) | target;
        let obstacles = (Bitboard::of(corner) - (self.castling_rooks & self.ours.all))
            | (between(Wing::king_from(self.color), corner) - self.empty())
            | (king_path & attacked);
        target & Bitboard::all_if(obstacles.is_empty())
    }

    #[inline(always)]
    pub fn castling_targets(&self, attacked: Bitboard) -> Bitboard {
        self.castling_target(Wing::Short, attacked) | self.castling_target(Wing::Long, attacked)
    }

    #[inline(always)]
    pub fn count_king_moves(&self, attacked: Bitboard) -> u64 {
        let castlings = self.castling_targets(attacked);
        popcount(self.king_steps(attacked) | castlings)
    }

    /// The targets of the pawns' steps, double steps, and captures to the left and to the right.
    #[inline(always)]
    pub fn pawn_targets(&self, allowed: Bitboard, unpinned: [Bitboard; 4]) -> [Bitboard; 4] {
        let color = self.color;
        let pawns = self.ours.pawns;
        let victims = self.theirs.all & allowed;
        let [_, may_step, rising, falling] = unpinned;
        let may_take_left = if color == Color::White { falling } else { rising };
        let may_take_right = if color == Color::White { rising } else { falling };
        let steps = possibilities::pawn_steps(color, pawns & may_step, !self.empty());
        [
            steps & allowed,
            possibilities::pawn_double_steps(color, steps, !self.empty()) & allowed,
            possibilities::pawn_captures_left(color, pawns & may_take_left) & victims,
            possibilities::pawn_captures_right(color, pawns & may_take_right) & victims,
        ]
    }

    /// The number of moves of all men but the king.
    #[inline(always)]
    pub fn count_other_moves(&self, allowed: Bitboard, unpinned: [Bitboard; 4]) -> u64 {
        let [steps, double_steps, left, right] = self.pawn_targets(allowed, unpinned);
        // Promotions by a step and by each capture are counted in one word, on a rank each.
        let last_rank = Bitboard::END_RANKS;
        let back = !self.color;
        let promotions = ((steps & last_rank).forward(back) | (left & last_rank)).forward(back)
            | (right & last_rank);
        let pawns = popcount(steps | double_steps)
            + popcount(left)
            + popcount(right)
            + 3 * popcount(promotions);
        // In one direction no two men reach the same square, so a set's size is its number of moves.
        let sliders = by_line!(|line| {
            let sliders = self.ours.sliders(line) & unpinned[line];
            popcount(LINES[line].flood(sliders, self.empty()) & allowed)
                + popcount(LINES[line].reversed().flood(sliders, self.empty()) & allowed)
        });
        // A man that is free along two lines is not pinned at all.
        let knights = count_knight_moves(self.ours.knights & unpinned[0] & unpinned[1], allowed);
        pawns + knights + sliders[0] + sliders[1] + sliders[2] + sliders[3]
    }
}

#[inline(always)]
fn count_knight_moves(knights: Bitboard, allowed: Bitboard) -> u64 {
    let up_or_down = |men: Bitboard, shift: u32| {
        popcount(Bitboard(men.0 << shift) & allowed) + popcount(Bitboard(men.0 >> shift) & allowed)
    };
    let left = knights.left();
    let right = knights.right();
    up_or_down(left, 16)
        + up_or_down(right, 16)
        + up_or_down(left.left(), 8)
        + up_or_down(right.right(), 8)
}

/// The count is as wide as a bitboard, so that the lanes need no repacking.
#[inline(always)]
pub fn popcount(set: Bitboard) -> u64 {
    set.len().into()
}
