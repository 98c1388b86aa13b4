//! A position as the report's program held it (§7): every mask, with a name.

use super::{Bitboard, Board, Color, Position, Role, Square, possibilities};

/// A possibility mask: a set of squares in one 64-bit word.
///
/// ```
/// let masks = chessbyte::Position::start().masks();
/// let knight = masks.iter().find(|mask| mask.name() == "White knight b1").ok_or("no knight")?;
/// assert_eq!(format!("{:?}", Vec::from_iter(knight.squares())), "[d2, a3, c3]");
/// assert_eq!(knight.bits(), 0x05_08_00);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Mask {
    pub(crate) name: String,
    pub(crate) squares: Bitboard,
    /// The men whose possibilities these are.
    pub(crate) owners: Bitboard,
}

impl Mask {
    /// What it is the mask of, as `chessbyte eval --masks` has it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The word, with a1 in the lowest bit and h8 in the highest.
    pub const fn bits(&self) -> u64 {
        self.squares.0
    }

    /// The squares, a1 first.
    pub fn squares(&self) -> impl Iterator<Item = Square> + use<> {
        self.squares
    }
}

impl Position {
    /// The report's masks (§7): one for each piece, five for each side's pawns, and three for where
    /// the men stand. A piece's holds every square that it bears on, whoever stands there.
    pub fn masks(&self) -> Vec<Mask> {
        all(self.board())
    }
}

fn all(board: &Board) -> Vec<Mask> {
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

#[cfg(test)]
mod tests {
    use crate::rules::testing::position;

    #[test]
    fn each_mask_has_its_name_and_squares() {
        let masks = position("4k3/2p5/8/3pP3/8/8/7P/N3K3 w - d6").masks();
        let squares = |name| {
            let mask = masks.iter().find(|mask| mask.name() == name).unwrap();
            assert_eq!(mask.bits(), mask.squares().map(|square| 1 << square.index()).sum::<u64>());
            format!("{:?}", Vec::from_iter(mask.squares()))
        };
        assert_eq!(squares("White knight a1"), "[c2, b3]");
        assert_eq!(squares("White double step, e.p."), "[h4, d6]");
        assert_eq!(squares("Black double step, e.p."), "[c5]");
    }
}
