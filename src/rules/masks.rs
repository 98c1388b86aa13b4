//! A position as the report's program held it (§7): every mask, with a name.

use super::{Bitboard, Board, Color, Role, possibilities};

pub struct Mask {
    pub name: String,
    pub squares: Bitboard,
    /// The men whose possibilities these are.
    pub owners: Bitboard,
}

/// One mask for each piece, five for each side's pawns, and three for where the men stand.
pub fn all(board: &Board) -> Vec<Mask> {
    let (mut masks, occupied) = (Vec::new(), board.occupied());
    let mut add = |name, squares, owners| masks.push(Mask { name, squares, owners });
    for color in Color::BOTH {
        for role in Role::ALL.into_iter().skip(1).rev() {
            for from in board.men(color, role) {
                add(
                    format!("{color} {role} {from}"),
                    possibilities::of(role, from, occupied),
                    Bitboard::of(from),
                );
            }
        }
        let pawns = board.men(color, Role::Pawn);
        let steps = possibilities::pawn_steps(color, pawns, occupied);
        let passed = if color == board.turn { board.en_passant } else { Bitboard::EMPTY };
        let en_passant = possibilities::pawn_captures(color, pawns) & passed;
        for (name, squares) in [
            ("pawns", pawns),
            ("pawn steps", steps),
            ("pawns take left", possibilities::pawn_captures_left(color, pawns)),
            ("pawns take right", possibilities::pawn_captures_right(color, pawns)),
            (
                "double step, e.p.",
                possibilities::pawn_double_steps(color, steps, occupied) | en_passant,
            ),
        ] {
            add(format!("{color} {name}"), squares, pawns);
        }
    }
    for color in Color::BOTH {
        add(format!("{color} men"), board.side(color), Bitboard::EMPTY);
    }
    add("all men".to_owned(), occupied, Bitboard::EMPTY);
    masks
}
