//! The stage of the game, and what must be known to finish it. None of this is tuned.

use crate::rules::{Bitboard, Board, Color, Role, Square};

/// How the two weights of each term are mixed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Stage {
    /// From 24 with all the pieces on the board to 0 with none.
    phase: i32,
    /// Out of 16: how much of an endgame advantage is likely to count.
    winnability: i32,
}

impl Stage {
    const OPENING: i32 = 24;
    const WINNABLE: i32 = 16;

    #[inline(always)]
    pub fn of(board: &Board, endgame_lead: i64) -> Self {
        let minors = board.role(Role::Knight) | board.role(Role::Bishop);
        let phase = minors.tally()
            + 2 * board.role(Role::Rook).tally()
            + 4 * board.role(Role::Queen).tally();
        let leader =
            if endgame_lead * i64::from(board.turn.sign()) >= 0 { board.turn } else { !board.turn };
        let winnability = if phase > 12 { Self::WINNABLE } else { winnability(board, leader) };
        Self { phase: phase.min(Self::OPENING), winnability }
    }

    #[inline]
    pub fn blend(self, [middlegame, endgame]: [i64; 2]) -> i32 {
        let mixed =
            middlegame * i64::from(self.phase) + endgame * i64::from(Self::OPENING - self.phase);
        let value = mixed * i64::from(self.winnability) / i64::from(Self::OPENING * Self::WINNABLE);
        // Only absurd weights come near this.
        value.clamp(-100_000_000, 100_000_000) as i32
    }

    /// The shares that the middlegame and endgame weights have in the value.
    pub fn shares(self) -> [f32; 2] {
        [self.phase, Self::OPENING - self.phase]
            .map(|part| (part * self.winnability) as f32 / (Self::OPENING * Self::WINNABLE) as f32)
    }
}

/// A side's pieces, in pawns.
#[inline]
pub fn force(board: &Board, color: Color) -> i32 {
    let count = |role| board.men(color, role).tally();
    3 * (count(Role::Knight) + count(Role::Bishop)) + 5 * count(Role::Rook) + 9 * count(Role::Queen)
}

#[inline(always)]
fn winnability(board: &Board, leader: Color) -> i32 {
    let (pawns, bishops) = (board.men(leader, Role::Pawn), board.role(Role::Bishop));
    let (ours, theirs) = (force(board, leader), force(board, !leader));
    let only_knights = ours == 3 * board.men(leader, Role::Knight).tally();
    let opposite_bishops =
        (ours, theirs) == (3, 3) && bishops.meets(Bitboard::DARK) && bishops.meets(!Bitboard::DARK);
    match pawns.len() {
        0 if ours <= 3 || (ours == 6 && only_knights) => 1,
        // A minor piece more, with no pawn, seldom wins.
        0 if ours - theirs <= 3 => 3,
        0 => Stage::WINNABLE,
        _ if ours <= 3 && holds_the_corner(board, leader, pawns) => 1,
        _ if opposite_bishops => 6 + pawns.tally(),
        _ if ours - theirs <= 2 => (11 + pawns.tally()).min(Stage::WINNABLE),
        _ => Stage::WINNABLE,
    }
}

/// Rook's pawns cannot drive a king from the corner without a piece that attacks it.
fn holds_the_corner(board: &Board, leader: Color, pawns: Bitboard) -> bool {
    [0, 7].into_iter().any(|file| {
        let corner = Square::at(file, 7).seen_by(leader);
        let colour = if Bitboard::DARK.has(corner) { Bitboard::DARK } else { !Bitboard::DARK };
        let helpers = board.men(leader, Role::Knight) | (board.men(leader, Role::Bishop) & colour);
        (pawns - Bitboard::file(file)).is_empty()
            && helpers.is_empty()
            && board.king(!leader).distance(corner) <= 1
    })
}

/// From White's side: against a king with no pawns and far less force, centipawns for driving it to
/// the edge, or with bishop and knight to the bishop's corner, and for following with the king.
#[inline(always)]
pub(crate) fn mating_drive(board: &Board) -> i32 {
    let leader = match Color::BOTH.map(|color| board.men(color, Role::Pawn).is_empty()) {
        [false, false] => return 0,
        _ if force(board, Color::White) > force(board, Color::Black) => Color::White,
        _ => Color::Black,
    };
    let (ours, theirs) = (force(board, leader), force(board, !leader));
    let bishops = board.men(leader, Role::Bishop);
    if !board.men(!leader, Role::Pawn).is_empty()
        || ours - theirs < 4
        || (ours == 6 && bishops.is_empty())
    {
        return 0;
    }
    let (hunter, prey) = (board.king(leader), board.king(!leader));
    let (file, rank) = (i32::from(prey.file()), i32::from(prey.rank()));
    let cornered = match (ours, bishops.len()) {
        // The distance from the long diagonal whose corners the bishop cannot reach.
        (6, 1) if bishops.meets(Bitboard::DARK) => 90 * (file + rank - 7).abs(),
        (6, 1) => 90 * (file - rank).abs(),
        _ => 15 * ((2 * file - 7).abs() + (2 * rank - 7).abs()),
    };
    let apart = hunter.file().abs_diff(prey.file()) + hunter.rank().abs_diff(prey.rank());
    (cornered + 14 * (14 - i32::from(apart))) * leader.sign()
}
