//! What can be said of a single position.

use std::fmt;

use super::{Ctl, propositions, side_name};
use crate::rules::{Board, Chessbyte, Color, Piece, Position, Role, Square};
use crate::support::named::named;

named! {
    pub enum Quantity: "quantity" {
        /// A side's material in pawns: 1, 3, 3, 5 and 9.
        Material = "material",
        /// A side's material less the other's.
        Lead = "lead",
        Men = "men",
    }
}

named! {
    pub enum Relation: "comparison" {
        Less = "<",
        AtMost = "<=",
        Equal = "==",
        Unequal = "!=",
        AtLeast = ">=",
        More = ">",
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Atom {
    Mated(Color),
    InCheck(Color),
    Stalemate,
    Turn(Color),
    Compare(Quantity, Color, Relation, i32),
    /// The other side has fewer men than at the root.
    HasCaptured(Color),
    At(Piece, Square),
    /// The square is in one of the side's possibility masks.
    Controls(Color, Square),
    /// The position has this key, so an en passant mark that no pawn can use does not matter.
    Position(Chessbyte),
    /// One of the paper's p0 to p270.
    Proposition(usize),
}

impl Atom {
    pub fn holds(self, position: &Position, root: &Position) -> bool {
        let board = position.board();
        match self {
            Self::Mated(side) => board.turn == side && position.is_mate(),
            Self::InCheck(side) => board.turn == side && position.in_check(),
            Self::Stalemate => !position.in_check() && !position.has_move(),
            Self::Turn(side) => board.turn == side,
            Self::Compare(quantity, side, relation, number) => {
                relation.holds(quantity.of(board, side), number)
            }
            Self::HasCaptured(side) => board.side(!side).len() < root.board().side(!side).len(),
            Self::At(piece, square) => board.men(piece.color, piece.role).has(square),
            Self::Controls(side, square) => {
                !board.attackers(side, square, board.occupied()).is_empty()
            }
            Self::Position(key) => position.key() == key,
            Self::Proposition(number) => propositions::value(position, number),
        }
    }
}

impl Ctl {
    /// The truth of a formula with no temporal operator.
    pub fn holds_in(&self, position: &Position, root: &Position) -> bool {
        match self {
            Self::Atom(atom) => atom.holds(position, root),
            Self::Not(inner) => !inner.holds_in(position, root),
            Self::And(parts) => parts.iter().all(|part| part.holds_in(position, root)),
            Self::Or(parts) => parts.iter().any(|part| part.holds_in(position, root)),
            other => *other == Self::True,
        }
    }
}

impl Quantity {
    fn of(self, board: &Board, side: Color) -> i32 {
        match self {
            Self::Material => Role::ALL
                .into_iter()
                .zip([1, 3, 3, 5, 9])
                .map(|(role, worth)| worth * board.men(side, role).tally())
                .sum(),
            Self::Lead => Self::Material.of(board, side) - Self::Material.of(board, !side),
            Self::Men => board.side(side).tally(),
        }
    }
}

impl Relation {
    const fn holds(self, left: i32, right: i32) -> bool {
        match self {
            Self::Less => left < right,
            Self::AtMost => left <= right,
            Self::Equal => left == right,
            Self::Unequal => left != right,
            Self::AtLeast => left >= right,
            Self::More => left > right,
        }
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Mated(side) => write!(f, "mated({})", side_name(side)),
            Self::InCheck(side) => write!(f, "in_check({})", side_name(side)),
            Self::Stalemate => f.write_str("stalemate"),
            Self::Turn(side) => write!(f, "turn({})", side_name(side)),
            Self::Compare(quantity, side, relation, number) => {
                write!(f, "{quantity}({}) {relation} {number}", side_name(side))
            }
            Self::HasCaptured(side) => write!(f, "has_captured({})", side_name(side)),
            Self::At(piece, square) => write!(f, "at({}, {square})", piece.letter()),
            Self::Controls(side, square) => write!(f, "controls({}, {square})", side_name(side)),
            Self::Position(key) => write!(f, "position({key})"),
            Self::Proposition(number) => write!(f, "p{number}"),
        }
    }
}
