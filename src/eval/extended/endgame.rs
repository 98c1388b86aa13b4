//! The phase of the game, the scale factors of drawish endings, and mating. None of this is tuned.

use crate::rules::{Bitboard, Board, Color, Role, Square};

/// How a middlegame value and an endgame value are mixed into one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Taper {
    /// From 24 with all the pieces on the board to 0 with none.
    phase: i32,
    /// Out of 16: how much of an endgame advantage is likely to count.
    scale_factor: i32,
}

impl Taper {
    const OPENING_PHASE: i32 = 24;
    const FULL_SCALE: i32 = 16;

    #[inline(always)]
    pub fn of(board: &Board, endgame_lead: i64) -> Self {
        let minors = board.role(Role::Knight) | board.role(Role::Bishop);
        let phase = minors.tally()
            + 2 * board.role(Role::Rook).tally()
            + 4 * board.role(Role::Queen).tally();
        let leader =
            if endgame_lead * i64::from(board.turn.sign()) >= 0 { board.turn } else { !board.turn };
        let scale_factor = if phase > 12 { Self::FULL_SCALE } else { scale_factor(board, leader) };
        Self { phase: phase.min(Self::OPENING_PHASE), scale_factor }
    }

    #[inline]
    pub fn blend(self, [middlegame, endgame]: [i64; 2]) -> i32 {
        let mixed = middlegame * i64::from(self.phase)
            + endgame * i64::from(Self::OPENING_PHASE - self.phase);
        let value = mixed * i64::from(self.scale_factor)
            / i64::from(Self::OPENING_PHASE * Self::FULL_SCALE);
        // Only absurd weights come near this.
        value.clamp(-100_000_000, 100_000_000) as i32
    }

    /// The shares that the middlegame and endgame weights have in the value.
    pub fn blend_factors(self) -> [f32; 2] {
        let whole = (Self::OPENING_PHASE * Self::FULL_SCALE) as f32;
        let phases = [self.phase, Self::OPENING_PHASE - self.phase];
        phases.map(|phase| (phase * self.scale_factor) as f32 / whole)
    }
}

/// A side's pieces, in pawns.
#[inline]
pub fn non_pawn_material(board: &Board, color: Color) -> i32 {
    let count = |role| board.men(color, role).tally();
    3 * (count(Role::Knight) + count(Role::Bishop)) + 5 * count(Role::Rook) + 9 * count(Role::Queen)
}

#[inline(always)]
fn scale_factor(board: &Board, leader: Color) -> i32 {
    let pawns = board.men(leader, Role::Pawn);
    let bishops = board.role(Role::Bishop);
    let ours = non_pawn_material(board, leader);
    let theirs = non_pawn_material(board, !leader);
    let only_knights = ours == 3 * board.men(leader, Role::Knight).tally();
    let opposite_bishops =
        ours == 3 && theirs == 3 && bishops.meets(Bitboard::DARK) && bishops.meets(!Bitboard::DARK);
    match pawns.len() {
        0 if ours <= 3 || (ours == 6 && only_knights) => 1,
        // A minor piece more, with no pawn, seldom wins.
        0 if ours - theirs <= 3 => 3,
        0 => Taper::FULL_SCALE,
        _ if ours <= 3 && holds_the_corner(board, leader, pawns) => 1,
        _ if opposite_bishops => 6 + pawns.tally(),
        _ if ours - theirs <= 2 => (11 + pawns.tally()).min(Taper::FULL_SCALE),
        _ => Taper::FULL_SCALE,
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
    let has_pawns = |color| !board.men(color, Role::Pawn).is_empty();
    if has_pawns(Color::White) && has_pawns(Color::Black) {
        return 0;
    }
    let white_leads =
        non_pawn_material(board, Color::White) > non_pawn_material(board, Color::Black);
    let leader = if white_leads { Color::White } else { Color::Black };
    let ours = non_pawn_material(board, leader);
    let theirs = non_pawn_material(board, !leader);
    let bishops = board.men(leader, Role::Bishop);
    let has_only_two_knights = ours == 6 && bishops.is_empty();
    if has_pawns(!leader) || ours - theirs < 4 || has_only_two_knights {
        return 0;
    }
    let own_king = board.king(leader);
    let enemy_king = board.king(!leader);
    let file = i32::from(enemy_king.file());
    let rank = i32::from(enemy_king.rank());
    let cornered = match (ours, bishops.len()) {
        // The distance from the long diagonal whose corners the bishop cannot reach.
        (6, 1) if bishops.meets(Bitboard::DARK) => 90 * (file + rank - 7).abs(),
        (6, 1) => 90 * (file - rank).abs(),
        _ => 15 * ((2 * file - 7).abs() + (2 * rank - 7).abs()),
    };
    let apart =
        own_king.file().abs_diff(enemy_king.file()) + own_king.rank().abs_diff(enemy_king.rank());
    (cornered + 14 * (14 - i32::from(apart))) * leader.sign()
}
