//! A position as the report's program held it (§7): every mask, with a name.

use super::{Bitboard, Board, Color, Position, Role, Square, possibilities};

/// A possibility mask: a set of squares in one 64-bit word.
///
/// ```
/// let masks = chessbyte::Position::start().masks();
/// let knight = masks.iter().find(|mask| mask.name() == "White knight b1").ok_or("no knight")?;
/// assert_eq!(format!("{:?}", knight.squares().collect::<Vec<_>>()), "[d2, a3, c3]");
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
    /// The mask's name, as `chessbyte eval --masks` prints it.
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
        let board = self.board();
        let mut masks = Vec::new();
        for color in Color::BOTH {
            masks.extend(piece_masks(board, color));
            masks.extend(pawn_masks(board, color));
        }
        let occupancy = |name, squares| Mask { name, squares, owners: Bitboard::EMPTY };
        for color in Color::BOTH {
            masks.push(occupancy(format!("{color} men"), board.side(color)));
        }
        masks.push(occupancy("all men".to_owned(), board.occupied()));
        masks
    }
}

fn piece_masks(board: &Board, color: Color) -> Vec<Mask> {
    let mut masks = Vec::new();
    for role in [Role::King, Role::Queen, Role::Rook, Role::Bishop, Role::Knight] {
        for from in board.men(color, role) {
            masks.push(Mask {
                name: format!("{color} {role} {from}"),
                squares: possibilities::of(role, from, board.occupied()),
                owners: Bitboard::of(from),
            });
        }
    }
    masks
}

fn pawn_masks(board: &Board, color: Color) -> [Mask; 5] {
    let pawns = board.men(color, Role::Pawn);
    let steps = possibilities::pawn_steps(color, pawns, board.occupied());
    let double_steps = possibilities::pawn_double_steps(color, steps, board.occupied());
    let passed = if color == board.turn { board.en_passant } else { Bitboard::EMPTY };
    let en_passant = possibilities::pawn_captures(color, pawns) & passed;
    let mask = |name, squares| Mask { name: format!("{color} {name}"), squares, owners: pawns };
    [
        mask("pawns", pawns),
        mask("pawn steps", steps),
        mask("pawns take left", possibilities::pawn_captures_left(color, pawns)),
        mask("pawns take right", possibilities::pawn_captures_right(color, pawns)),
        mask("double step, e.p.", double_steps | en_passant),
    ]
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
            format!("{:?}", mask.squares().collect::<Vec<_>>())
        };
        assert_eq!(squares("White knight a1"), "[c2, b3]");
        assert_eq!(squares("White double step, e.p."), "[h4, d6]");
        assert_eq!(squares("Black double step, e.p."), "[c5]");
    }
}
