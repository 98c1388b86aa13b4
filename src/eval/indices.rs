//! The indices that the 1960s programs used (§5).

use super::{Value, Weights};
use crate::rules::{Bitboard, Board, Color, Move, Position, Role, possibilities};

/// d4, e4, d5, e5, d6 and e6, as White sees them.
const CENTRE: Bitboard = Bitboard(0x0000_1818_1800_0000);

/// One side's positional indices, already weighted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Indices {
    pub centre_pawns: i32,
    pub phalanxes: i32,
    pub isolated_pawns: i32,
    pub passed_pawns: i32,
    /// By role.
    pub possibilities: [i32; 6],
    pub castling: i32,
}

impl Indices {
    #[inline(always)]
    pub fn of(position: &Position, us: Color, weights: &Weights) -> Self {
        let board = position.board();
        let positional = &weights.positional;
        // From here on `us` plays up the board.
        let ours = board.men(us, Role::Pawn).seen_by(us);
        let theirs = board.men(!us, Role::Pawn).seen_by(us);

        let phalanx_area = Bitboard(u64::MAX << (8 * (positional.phalanx_from_rank.0 - 1)));
        let mut passed_pawns = 0;
        for pawn in ours - (theirs | theirs.beside()).ahead(Color::Black) {
            let ranks_between = 6 - i32::from(pawn.rank());
            passed_pawns +=
                positional.passed_pawn.0 + positional.passed_pawn_per_rank.0 * ranks_between;
        }
        let castling = if position.has_castled(us) {
            positional.castled.0
        } else if board.castling.any(us) {
            0
        } else {
            positional.castling_lost.0
        };
        Self {
            centre_pawns: positional.centre_pawn.0 * (ours & CENTRE).tally(),
            phalanxes: positional.phalanx.0 * (ours & ours.left() & phalanx_area).tally(),
            isolated_pawns: positional.isolated_pawn.0
                * exposed_isolated_pawns(ours, theirs).tally(),
            passed_pawns,
            possibilities: weighted_possibilities(board, us, weights),
            castling,
        }
    }

    #[inline]
    pub fn total(&self) -> i32 {
        let pawns = self.centre_pawns + self.phalanxes + self.isolated_pawns + self.passed_pawns;
        pawns + self.possibilities.iter().sum::<i32>() + self.castling
    }
}

/// The isolated pawns that are doubled, or on a file open to the enemy.
#[inline]
fn exposed_isolated_pawns(ours: Bitboard, theirs: Bitboard) -> Bitboard {
    let isolated = ours - ours.files().beside();
    if isolated.is_empty() {
        return isolated;
    }
    let doubled = (ours & ours.ahead(Color::Black)).files();
    isolated & (doubled | !theirs.files())
}

#[inline(always)]
fn weighted_possibilities(board: &Board, us: Color, weights: &Weights) -> [i32; 6] {
    let weights = &weights.possibilities;
    let counted = if weights.friends_count { Bitboard::FULL } else { !board.side(us) };
    let mut pawn = 0;
    let mut king = 0;
    // The report gives pawns and kings no weight.
    if weights.pawn.0 != 0 || weights.king.0 != 0 {
        let pawns = board.men(us, Role::Pawn);
        let left = possibilities::pawn_captures_left(us, pawns) & counted;
        let right = possibilities::pawn_captures_right(us, pawns) & counted;
        pawn = weights.pawn.0 * (left.tally() + right.tally());
        king = weights.king.0 * squares_borne_on(board, us, Role::King, counted);
    }
    [
        pawn,
        weights.knight.0 * squares_borne_on(board, us, Role::Knight, counted),
        weights.bishop.0 * squares_borne_on(board, us, Role::Bishop, counted),
        weights.rook.0 * squares_borne_on(board, us, Role::Rook, counted),
        weights.queen.0 * squares_borne_on(board, us, Role::Queen, counted),
        king,
    ]
}

#[inline]
fn squares_borne_on(board: &Board, us: Color, role: Role, counted: Bitboard) -> i32 {
    let mut squares = 0;
    for from in board.men(us, role) {
        squares += (possibilities::of(role, from, board.occupied()) & counted).tally();
    }
    squares
}

/// Formula (3), from the mover's side.
#[inline(always)]
pub(crate) fn material_balance(board: &Board, weights: &Weights) -> i32 {
    let mut balance = 0;
    for role in [Role::Pawn, Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
        let surplus = board.men(Color::White, role).tally() - board.men(Color::Black, role).tally();
        balance += weights.material.of(role) * surplus;
    }
    balance * board.turn.sign()
}

/// What a move adds to its mover's material balance.
#[inline]
pub(crate) fn material_gain(board: &Board, mv: Move, weights: &Weights) -> i32 {
    let worth = |role| weights.material.of(role);
    board.victim(mv).map_or(0, worth) + worth(mv.arriving()) - worth(mv.role())
}

/// Formula (8), from the mover's side.
#[inline(always)]
pub(crate) fn positional_balance(position: &Position, weights: &Weights) -> i32 {
    let white = Indices::of(position, Color::White, weights).total();
    let black = Indices::of(position, Color::Black, weights).total();
    (white - black) * position.turn().sign()
}

/// Formula (2), from the mover's side. It knows nothing of mate or draws.
#[inline(always)]
pub(crate) fn static_value(position: &Position, weights: &Weights) -> Value {
    Value::new(material_balance(position.board(), weights), positional_balance(position, weights))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{game, games, mirrored, position, seeded};

    fn white(position: &Position) -> Indices {
        Indices::of(position, Color::White, &Weights::default())
    }

    #[test]
    fn pawn_indices_follow_their_definitions() {
        // c4-d4-e4 make two phalanxes; a2 and a3 are isolated and doubled; h7 is isolated on an
        // open file. All but a2 and a3 are passed: 32 on the seventh, 20 on the fourth.
        let indices = white(&position("4k3/p6P/8/8/2PPP3/P7/P7/4K3 w - -"));
        assert_eq!((indices.centre_pawns, indices.phalanxes), (20, 8));
        assert_eq!((indices.isolated_pawns, indices.passed_pawns), (-36, 32 + 3 * 20));
        // A lone pawn on a closed file is not counted, nor a phalanx on the third rank.
        let indices = white(&position("4k3/p7/8/8/8/5PP1/P7/4K3 w - -"));
        assert_eq!((indices.isolated_pawns, indices.phalanxes), (0, 0));
    }

    #[test]
    fn each_man_counts_the_squares_of_its_mask() {
        // Pawns 6, knight 3, bishop 7, rook 2, queen 15 and king 5. Of those the side's own men stand
        // on 2, 2, 0, 2, 1 and 0.
        let position = position("4k3/8/8/8/8/P1P5/PP6/RN2K1BQ b - -");
        let counted = |pawn, king, friends_count| {
            let mut weights = Weights::default();
            weights.possibilities.pawn.0 = pawn;
            weights.possibilities.king.0 = king;
            weights.possibilities.friends_count = friends_count;
            Indices::of(&position, Color::White, &weights).possibilities
        };
        assert_eq!(counted(0, 0, true), [0, 15, 35, 4, 15, 0]);
        assert_eq!(counted(3, 0, true), [18, 15, 35, 4, 15, 0]);
        assert_eq!(counted(0, 7, true), [0, 15, 35, 4, 15, 35]);
        assert_eq!(counted(3, 7, false), [12, 5, 35, 0, 14, 35]);
        assert_eq!(material_balance(position.board(), &Weights::default()), -(8 + 7 + 7 + 10 + 20));
    }

    #[test]
    fn one_chessbyte_can_have_two_castling_values() {
        let start = "4k3/8/8/8/8/8/8/4K2R w K -";
        let castled = *game(start, "O-O Kd8 Re1 Kd7 Rf1").position();
        let walked = *game(start, "Rf1 Kd8 Kf2 Kd7 Kg1").position();
        assert_eq!(castled.key(), walked.key());
        assert_eq!(
            [&position(start), &castled, &walked].map(|position| white(position).castling),
            [0, 11, -11]
        );
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn a_moves_gain_is_the_change_in_the_balance(game in games(100)) {
            let board = game.position().board();
            let weights = Weights::default();
            for mv in board.moves() {
                let change = -material_balance(&board.after(mv), &weights) - material_balance(board, &weights);
                prop_assert_eq!(material_gain(board, mv, &weights), change);
            }
        }

        #[test]
        fn swapping_colours_negates_the_value(game in games(100)) {
            for (position, mirror) in game.positions().iter().zip(mirrored(&game).positions()) {
                let for_white = |position: &Position| {
                    let value = static_value(position, &Weights::default());
                    if position.turn() == Color::White { value } else { -value }
                };
                prop_assert_eq!(for_white(position), -for_white(mirror));
            }
        }
    }
}
