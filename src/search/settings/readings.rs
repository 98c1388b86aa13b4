//! Choices made where the report is damaged or silent. `docs/scheme.md` gives the evidence.

use arrayvec::ArrayVec;
use serde::{Deserialize, Serialize};

use crate::rules::{Board, MAX_MOVES, Move, MoveList};
use crate::support::named::named;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Readings {
    /// Whether a nearer mate is better. In formula (2′) all mates are equal.
    pub nearer_mate_is_better: bool,
    /// Whether the broad forced game lets a side in check decline to answer.
    pub empty_move_in_check: bool,
    /// Whether condition (6) spares the moves that check or draw, and so never changes a value.
    pub cut_spares_checks_and_draws: bool,
    /// Whether a check is active. It could be passive, since no second move can follow it.
    pub check_is_active: bool,
    pub ranking: Ranking,
    pub tie_order: TieOrder,
}

impl Default for Readings {
    fn default() -> Self {
        Self {
            nearer_mate_is_better: true,
            empty_move_in_check: false,
            cut_spares_checks_and_draws: true,
            check_is_active: true,
            ranking: Ranking::FirstTest,
            tie_order: TieOrder::Captures,
        }
    }
}

named! {
    /// Which forced game's pseudo-evaluation ranks the passive moves.
    pub enum Ranking: "ranking" {
        /// Safety in variant 1, activity in variants 2 and 3.
        FirstTest = "first-test",
        Safety = "safety",
        Activity = "activity",
    }
}

named! {
    /// What comes first when moves are considered. Of equal moves, the first is played.
    pub enum TieOrder: "tie order" {
        /// The largest victim and the smallest captor first; the rest as in `Pawns`.
        Captures = "captures-first",
        /// Pawn, knight, bishop, rook, queen, king; then as in `A1`.
        Pawns = "pawns-first",
        /// The reverse of `Pawns`.
        King = "king-first",
        /// By the square left, then by the square reached.
        A1 = "a1-first",
        /// The reverse of `A1`.
        H8 = "h8-first",
    }
}

impl TieOrder {
    /// The legal moves, in this order.
    pub fn moves(self, board: &Board) -> MoveList {
        let mut keyed = ArrayVec::<_, MAX_MOVES>::new();
        keyed.extend(board.moves().into_iter().map(|mv| (self.key(board, mv), mv)));
        keyed.sort_unstable_by_key(|&(key, _)| key);
        keyed.into_iter().map(|(_, mv)| mv).collect()
    }

    fn key(self, board: &Board, mv: Move) -> i32 {
        let squares = (64 * mv.from().index() + mv.to().index()) as i32;
        let by_role = (mv.role() as i32) << 12 | squares;
        let order = match self {
            Self::Captures => by_role - board.victim(mv).map_or(0, |role| (role as i32 + 1) << 15),
            Self::Pawns => by_role,
            Self::King => -by_role,
            Self::A1 => squares,
            Self::H8 => -squares,
        };
        // Whatever the order, a queen comes before the other promotions.
        8 * order - mv.arriving() as i32
    }
}
