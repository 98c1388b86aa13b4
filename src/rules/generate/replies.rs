//! Counts the replies to several moves at once.
//!
//! The count for one move is made of shifts and logic on whole sets, with no branch, no table and no
//! loop over the men. So the compiler can give each move a lane of the processor's vectors.

use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Board, Color, Direction, Move, MoveKind, Role, Wing};

/// As many as the widest vectors hold.
pub const LANES: usize = 8;

/// The side that is not to move, about to reply.
pub struct Replier<'b> {
    board: &'b Board,
    us: Color,
    /// For each line, the squares on it to either side of our king.
    rays: [[Bitboard; 2]; 4],
    /// For each wing, the squares between king and rook.
    castling_paths: [Bitboard; 2],
}

/// The men after a move. Ours are the replier's.
struct Men {
    ours: Bitboard,
    theirs: Bitboard,
    empty: Bitboard,
    king: Bitboard,
}

/// What their men do to our king.
#[derive(Default)]
struct Pressure {
    attacked: Bitboard,
    checkers: Bitboard,
    /// The squares from the king to each slider that checks it.
    check_lines: Bitboard,
}

impl<'b> Replier<'b> {
    #[inline]
    pub fn new(board: &'b Board, us: Color) -> Self {
        let king = board.king(us);
        Self {
            board,
            us,
            rays: possibilities::rays(king),
            castling_paths: Wing::BOTH.map(|wing| between(Wing::king_from(us), wing.rook_from(us))),
        }
    }

    /// The number of replies to each move, or to a pass for `None`. No move may castle, take en
    /// passant, or allow a capture en passant.
    #[inline(always)]
    pub fn count(&self, moves: &[Option<Move>; LANES]) -> [u64; LANES] {
        let mut counts = [0; LANES];
        for lane in 0..LANES {
            counts[lane] = self.count_after(moves[lane].map_or(0, Move::bits).into());
        }
        counts
    }

    #[inline(always)]
    fn count_after(&self, mv: u64) -> u64 {
        let (board, us) = (self.board, self.us);
        let (kind, is_move) = (mv >> 12, Bitboard::all_if(mv != 0));
        let (from, to) = (Bitboard(1 << (mv >> 6 & 63)), Bitboard(1 << (mv & 63)));
        let (from, to) = (from & is_move, to & is_move);
        // Their men of some roles, of which `arriving` has a bit for each kind of move that brings one.
        let moved = |men: Bitboard, arriving: u64| {
            ((men & board.side(!us)) - from) | (to & Bitboard::all_if(arriving >> kind & 1 != 0))
        };
        let pawns = moved(board.role(Role::Pawn), const { MoveKind::bringing(Role::Pawn) });
        let knights = moved(board.role(Role::Knight), const { MoveKind::bringing(Role::Knight) });
        let king = moved(board.role(Role::King), const { MoveKind::bringing(Role::King) });
        let queens = const { MoveKind::bringing(Role::Queen) };
        let straight =
            moved(board.straight_sliders(), queens | const { MoveKind::bringing(Role::Rook) });
        let diagonal =
            moved(board.diagonal_sliders(), queens | const { MoveKind::bringing(Role::Bishop) });
        let (ours, theirs) = (board.side(us) - to, (board.side(!us) - from) | to);
        let men = Men { ours, theirs, empty: !(ours | theirs), king: board.men(us, Role::King) };

        let mut pressure = Pressure {
            attacked: possibilities::pawn_captures(!us, pawns)
                | possibilities::of_all(Role::Knight, knights, Bitboard::EMPTY)
                | possibilities::of_all(Role::King, king, Bitboard::EMPTY),
            checkers: (possibilities::pawn_captures(us, men.king) & pawns)
                | (possibilities::knight(board.king(us)) & knights),
            ..Pressure::default()
        };
        let on_rank = pressure.add_line(&men, straight, Direction::RANK, self.rays[0]);
        let on_file = pressure.add_line(&men, straight, Direction::FILE, self.rays[1]);
        let on_rising = pressure.add_line(&men, diagonal, Direction::RISING, self.rays[2]);
        let on_falling = pressure.add_line(&men, diagonal, Direction::FALLING, self.rays[3]);
        let (free, wanted) =
            (ours - (on_rank | on_file | on_rising | on_falling), pressure.answers() - ours);

        let (straight, diagonal) = (board.straight_sliders(), board.diagonal_sliders());
        let (on_left, on_right) =
            if us == Color::White { (on_falling, on_rising) } else { (on_rising, on_falling) };
        self.king_moves(&men, pressure.attacked)
            + self.pawn_moves(&men, [free | on_file, free | on_left, free | on_right], wanted)
            + knight_moves(board.role(Role::Knight) & free, wanted)
            + slider_moves(&men, straight & (free | on_rank), Direction::RANK, wanted)
            + slider_moves(&men, straight & (free | on_file), Direction::FILE, wanted)
            + slider_moves(&men, diagonal & (free | on_rising), Direction::RISING, wanted)
            + slider_moves(&men, diagonal & (free | on_falling), Direction::FALLING, wanted)
    }

    #[inline(always)]
    fn king_moves(&self, men: &Men, attacked: Bitboard) -> u64 {
        let us = self.us;
        let mut targets = possibilities::king(self.board.king(us)) - men.ours - attacked;
        for (wing, path) in Wing::BOTH.into_iter().zip(self.castling_paths) {
            let target = Bitboard::of(wing.king_to(us));
            let walk = men.king | Bitboard::of(wing.rook_to(us)) | target;
            let lost = Bitboard::of(wing.rook_from(us)) - (self.board.castling.rooks() & men.ours);
            let hindrances = lost | (path - men.empty) | (walk & attacked);
            targets |= target & Bitboard::all_if(hindrances.is_empty());
        }
        size(targets)
    }

    /// `movers` may go ahead, to the left, and to the right.
    #[inline(always)]
    fn pawn_moves(&self, men: &Men, movers: [Bitboard; 3], wanted: Bitboard) -> u64 {
        let (us, pawns, prey) = (self.us, self.board.role(Role::Pawn), men.theirs & wanted);
        let steps = possibilities::pawn_steps(us, pawns & movers[0], !men.empty);
        let ahead = (steps | possibilities::pawn_double_steps(us, steps, !men.empty)) & wanted;
        let left = possibilities::pawn_captures_left(us, pawns & movers[1]) & prey;
        let right = possibilities::pawn_captures_right(us, pawns & movers[2]) & prey;
        // The three kinds of promotion are counted in one word, a rank for each.
        let last = Bitboard::END_RANKS;
        let promotions =
            (((ahead & last).forward(!us) | (left & last)).forward(!us)) | (right & last);
        size(ahead) + size(left) + size(right) + 3 * size(promotions)
    }
}

impl Pressure {
    /// Adds their sliders along a line. Returns our men that they pin to it.
    #[inline]
    fn add_line(
        &mut self,
        men: &Men,
        sliders: Bitboard,
        line: Direction,
        rays: [Bitboard; 2],
    ) -> Bitboard {
        self.add_ray(men, sliders, line, rays[0])
            | self.add_ray(men, sliders, line.reversed(), rays[1])
    }

    #[inline(always)]
    fn add_ray(
        &mut self,
        men: &Men,
        sliders: Bitboard,
        outwards: Direction,
        ray: Bitboard,
    ) -> Bitboard {
        let inwards = outwards.reversed();
        let (seen, borne_on) = (outwards.cut(ray, !men.empty), inwards.flood(sliders, men.empty));
        let checks = Bitboard::all_if(seen.meets(sliders));
        // The king hides the square behind it only while it stands there.
        self.attacked |= borne_on | (inwards.step(men.king) & checks);
        self.checkers |= seen & sliders;
        self.check_lines |= seen & checks;
        seen & borne_on & men.ours
    }

    /// Where a man other than the king may go.
    #[inline]
    fn answers(&self) -> Bitboard {
        let single = Bitboard::all_if(!self.checkers.has_several());
        Bitboard::all_if(self.checkers.is_empty()) | ((self.checkers | self.check_lines) & single)
    }
}

/// In one direction no two men reach the same square, so a set's size is its number of moves.
#[inline]
fn slider_moves(men: &Men, sliders: Bitboard, line: Direction, wanted: Bitboard) -> u64 {
    size(line.flood(sliders, men.empty) & wanted)
        + size(line.reversed().flood(sliders, men.empty) & wanted)
}

#[inline]
fn knight_moves(knights: Bitboard, wanted: Bitboard) -> u64 {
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
#[inline]
fn size(set: Bitboard) -> u64 {
    set.len().into()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{games, seeded};

    proptest! {
        #![proptest_config(seeded(150))]

        #[test]
        fn each_count_is_that_of_the_listed_replies(game in games(100)) {
            for board in game.positions().iter().map(|position| position.board()) {
                let replier = Replier::new(board, !board.turn);
                for mv in board.moves() {
                    let next = board.after(mv);
                    if !matches!(mv.kind(), MoveKind::Castling | MoveKind::EnPassant)
                        && next.en_passant_capturers(next.turn).is_empty()
                    {
                        let count = replier.count_after(mv.bits().into());
                        prop_assert_eq!(count, next.moves().len() as u64, "{} in {:?}", mv, board);
                    }
                }
            }
        }
    }
}
