//! A side's freedom to move, worked out with shifts and logic on whole sets.
//!
//! Nothing here has a branch, a table or a loop over the men. So the compiler can give each of
//! several boards a lane of the processor's vectors.

use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Color, Direction, Role, Wing};

/// The rank, the file, and the rising and falling diagonals.
pub const LINES: [Direction; 4] =
    [Direction::RANK, Direction::FILE, Direction::RISING, Direction::FALLING];

/// Makes an array with an entry for each of the [`LINES`]. A loop might not be unrolled in time.
macro_rules! by_line {
    (|$line:ident| $entry:expr) => {
        by_line!($line, $entry, 0 1 2 3)
    };
    ($line:ident, $entry:expr, $($index:literal)*) => {
        [$({ let $line: usize = $index; $entry }),*]
    };
}
pub(super) use by_line;

/// One side's men. A queen is among both kinds of slider.
#[derive(Clone, Copy)]
pub struct Men {
    pub pawns: Bitboard,
    pub knights: Bitboard,
    pub diagonal: Bitboard,
    pub straight: Bitboard,
    pub king: Bitboard,
    pub all: Bitboard,
}

impl Men {
    #[inline(always)]
    pub const fn from_sets([pawns, knights, diagonal, straight, king, all]: [Bitboard; 6]) -> Self {
        Self { pawns, knights, diagonal, straight, king, all }
    }

    #[inline(always)]
    pub const fn sets(self) -> [Bitboard; 6] {
        [self.pawns, self.knights, self.diagonal, self.straight, self.king, self.all]
    }

    /// A man of this role on every square.
    #[inline(always)]
    pub fn of(role: Role) -> Self {
        Self {
            pawns: Bitboard::all_if(role == Role::Pawn),
            knights: Bitboard::all_if(role == Role::Knight),
            diagonal: Bitboard::all_if(matches!(role, Role::Bishop | Role::Queen)),
            straight: Bitboard::all_if(matches!(role, Role::Rook | Role::Queen)),
            king: Bitboard::all_if(role == Role::King),
            all: Bitboard::FULL,
        }
    }

    /// Those that stand on these squares.
    #[inline(always)]
    pub fn on(self, squares: Bitboard) -> Self {
        self.joined(self, |set, _| set & squares)
    }

    #[inline(always)]
    pub fn with(self, others: Self) -> Self {
        self.joined(others, |set, other| set | other)
    }

    #[inline(always)]
    fn joined(self, others: Self, join: impl Fn(Bitboard, Bitboard) -> Bitboard) -> Self {
        Self {
            pawns: join(self.pawns, others.pawns),
            knights: join(self.knights, others.knights),
            diagonal: join(self.diagonal, others.diagonal),
            straight: join(self.straight, others.straight),
            king: join(self.king, others.king),
            all: join(self.all, others.all),
        }
    }

    /// Those that slide along one of the [`LINES`].
    #[inline(always)]
    pub const fn sliders(&self, line: usize) -> Bitboard {
        if line < 2 { self.straight } else { self.diagonal }
    }
}

/// The side whose moves are wanted, and its enemy.
pub struct Sides {
    pub color: Color,
    pub ours: Men,
    pub theirs: Men,
    /// Where a rook, if it is still there, may castle.
    pub corners: Bitboard,
}

/// What their men do to our king.
pub struct Pressure {
    pub attacked: Bitboard,
    /// Where a man other than the king may go.
    pub wanted: Bitboard,
    /// For each of the [`LINES`], our men that no pin keeps from moving along it.
    pub movers: [Bitboard; 4],
}

/// What is found of a check while looking outwards from the king.
struct Sightings {
    attacked: Bitboard,
    checkers: Bitboard,
    /// The squares from the king to each slider that checks it.
    lines: Bitboard,
}

impl Sides {
    #[inline(always)]
    pub fn empty(&self) -> Bitboard {
        !(self.ours.all | self.theirs.all)
    }

    #[inline(always)]
    pub fn pressure(&self) -> Pressure {
        let Self { color, ours, theirs, .. } = *self;
        let mut checks = Sightings {
            attacked: possibilities::pawn_captures(!color, theirs.pawns)
                | possibilities::of_all(Role::Knight, theirs.knights, Bitboard::EMPTY)
                | possibilities::of_all(Role::King, theirs.king, Bitboard::EMPTY),
            checkers: (possibilities::pawn_captures(color, ours.king) & theirs.pawns)
                | (possibilities::of_all(Role::Knight, ours.king, Bitboard::EMPTY)
                    & theirs.knights),
            lines: Bitboard::EMPTY,
        };
        let pinned = by_line!(|line| {
            self.look(LINES[line], theirs.sliders(line), &mut checks)
                | self.look(LINES[line].reversed(), theirs.sliders(line), &mut checks)
        });
        let free = !(pinned[0] | pinned[1] | pinned[2] | pinned[3]);
        let answers = Bitboard::all_if(checks.checkers.is_empty())
            | ((checks.checkers | checks.lines) & Bitboard::all_if(!checks.checkers.has_several()));
        let movers = by_line!(|line| free | pinned[line]);
        Pressure { attacked: checks.attacked, wanted: answers - ours.all, movers }
    }

    /// Takes in their sliders that bear towards our king from one side. Returns the man that they pin.
    #[inline(always)]
    fn look(&self, outwards: Direction, sliders: Bitboard, checks: &mut Sightings) -> Bitboard {
        let (inwards, king) = (outwards.reversed(), self.ours.king);
        let (seen, borne_on) =
            (outwards.flood(king, self.empty()), inwards.flood(sliders, self.empty()));
        let is_check = Bitboard::all_if(seen.meets(sliders));
        // The king hides the square behind it only while it stands there.
        checks.attacked |= borne_on | (inwards.step(king) & is_check);
        checks.checkers |= seen & sliders;
        checks.lines |= seen & is_check;
        seen & borne_on & self.ours.all
    }

    #[inline(always)]
    pub fn king_steps(&self, attacked: Bitboard) -> Bitboard {
        possibilities::of_all(Role::King, self.ours.king, Bitboard::EMPTY)
            - self.ours.all
            - attacked
    }

    /// The king's square after castling on a wing, if it may.
    #[inline(always)]
    pub fn castling(&self, wing: Wing, attacked: Bitboard) -> Bitboard {
        let (corner, target) = (wing.rook_from(self.color), Bitboard::of(wing.king_to(self.color)));
        let walk = self.ours.king | Bitboard::of(wing.rook_to(self.color)) | target;
        let hindrances = (Bitboard::of(corner) - (self.corners & self.ours.all))
            | (between(Wing::king_from(self.color), corner) - self.empty())
            | (walk & attacked);
        target & Bitboard::all_if(hindrances.is_empty())
    }

    #[inline(always)]
    pub fn count_king_moves(&self, attacked: Bitboard) -> u64 {
        let castlings = self.castling(Wing::Short, attacked) | self.castling(Wing::Long, attacked);
        size(self.king_steps(attacked) | castlings)
    }

    /// The targets of the pawns' steps, double steps, and captures to the left and to the right.
    #[inline(always)]
    pub fn pawn_targets(&self, wanted: Bitboard, movers: [Bitboard; 4]) -> [Bitboard; 4] {
        let (color, pawns, prey) = (self.color, self.ours.pawns, self.theirs.all & wanted);
        let [_, ahead, rising, falling] = movers;
        let (left, right) =
            if color == Color::White { (falling, rising) } else { (rising, falling) };
        let steps = possibilities::pawn_steps(color, pawns & ahead, !self.empty());
        [
            steps & wanted,
            possibilities::pawn_double_steps(color, steps, !self.empty()) & wanted,
            possibilities::pawn_captures_left(color, pawns & left) & prey,
            possibilities::pawn_captures_right(color, pawns & right) & prey,
        ]
    }

    /// The number of moves of all men but the king, with none en passant.
    #[inline(always)]
    pub fn count_other_moves(&self, wanted: Bitboard, movers: [Bitboard; 4]) -> u64 {
        let [steps, double_steps, left, right] = self.pawn_targets(wanted, movers);
        // The three ways to promote are counted in one word, a rank for each.
        let (last, back) = (Bitboard::END_RANKS, !self.color);
        let promotions =
            ((steps & last).forward(back) | (left & last)).forward(back) | (right & last);
        let pawns = size(steps | double_steps) + size(left) + size(right) + 3 * size(promotions);
        // In one direction no two men reach the same square, so a set's size is its number of moves.
        let sliders = by_line!(|line| {
            let sliders = self.ours.sliders(line) & movers[line];
            size(LINES[line].flood(sliders, self.empty()) & wanted)
                + size(LINES[line].reversed().flood(sliders, self.empty()) & wanted)
        });
        let knights = count_knight_moves(self.ours.knights & movers[0] & movers[1], wanted);
        pawns + knights + sliders[0] + sliders[1] + sliders[2] + sliders[3]
    }
}

#[inline(always)]
fn count_knight_moves(knights: Bitboard, wanted: Bitboard) -> u64 {
    let up_or_down = |men: Bitboard, by: u32| {
        size(Bitboard(men.0 << by) & wanted) + size(Bitboard(men.0 >> by) & wanted)
    };
    let (left, right) = (knights.left(), knights.right());
    up_or_down(left, 16)
        + up_or_down(right, 16)
        + up_or_down(left.left(), 8)
        + up_or_down(right.right(), 8)
}

/// As wide as a set, so that the lanes need no repacking.
#[inline(always)]
pub fn size(set: Bitboard) -> u64 {
    set.len().into()
}
