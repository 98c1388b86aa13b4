//! A static value laid out index by index, from White's side.

use std::fmt;

use serde::Serialize;

use super::extended::{TermWeights, contributions, evaluate, mating_drive};
use super::indices::Indices;
use super::{Value, Weights, m20, static_value};
use crate::rules::{Color, Position, Role};
use crate::support::named::Named;

/// A position's static value, from White's side. It prints as `chessbyte eval` does.
///
/// ```
/// use chessbyte::{Engine, Settings};
///
/// let value = Engine::new(Settings::default())?.breakdown(&"startpos moves e4".parse()?);
/// assert_eq!((value.material, value.positional), (0, 33));
/// let centre = value.indices.iter().find(|row| row.name == "pawns in the centre");
/// assert_eq!(centre.map(|row| (row.white, row.black)), Some((10, 0)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Breakdown {
    /// The material part of the [`Value`](crate::Value).
    pub material: i32,
    /// The positional part of the value.
    pub positional: i32,
    /// The two parts as one number.
    #[serde(rename = "cp")]
    pub centipawns: i32,
    /// The indices or terms that the value is made of.
    pub indices: Vec<BreakdownRow>,
}

/// One index or term of a [`Breakdown`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct BreakdownRow {
    /// The name of the index. Each scheme has its own names.
    pub name: String,
    /// What the index gives White.
    pub white: i32,
    /// What the index gives Black.
    pub black: i32,
}

impl Breakdown {
    /// The extended scheme's terms in centipawns, each mixed for the phase of the game.
    pub(crate) fn extended(position: &Position, weights: &TermWeights) -> Self {
        let board = position.board();
        let mut indices = Vec::new();
        for (term, [white, black]) in contributions(board, weights) {
            indices.push(BreakdownRow { name: term.to_string(), white, black });
        }
        let drive = mating_drive(board);
        indices.push(BreakdownRow {
            name: "mating_drive".to_owned(),
            white: drive.max(0),
            black: (-drive).max(0),
        });
        let centipawns = evaluate(board, weights) * board.turn.sign();
        Self { material: 0, positional: centipawns, centipawns, indices }
    }

    /// The report's indices.
    pub(crate) fn historical(position: &Position, weights: &Weights) -> Self {
        let sides = Color::BOTH.map(|us| historical_indices(position, us, weights));
        Self::of_sides(position, static_value(position, weights), sides)
    }

    /// The surviving program's indices.
    pub(crate) fn m20(position: &Position, valuation: &m20::Valuation) -> Self {
        let sides = Color::BOTH.map(|us| m20_indices(position, us, valuation));
        Self::of_sides(position, valuation.static_value(position), sides)
    }

    fn of_sides(position: &Position, to_mover: Value, [white, black]: [NamedIndices; 2]) -> Self {
        let value = if position.turn() == Color::White { to_mover } else { -to_mover };
        let mut indices = Vec::new();
        for ((name, white), (_, black)) in white.into_iter().zip(black) {
            indices.push(BreakdownRow { name, white, black });
        }
        Self {
            material: value.material(),
            positional: value.positional(),
            centipawns: value.centipawns(),
            indices,
        }
    }
}

/// The name of each index, and what it gives one side.
type NamedIndices = Vec<(String, i32)>;

fn historical_indices(position: &Position, us: Color, weights: &Weights) -> NamedIndices {
    let indices = Indices::of(position, us, weights);
    let mut named = vec![
        ("material".to_owned(), material(position, us, weights)),
        ("pawns in the centre".to_owned(), indices.centre_pawns),
        ("phalanxes".to_owned(), indices.phalanxes),
        ("isolated pawns".to_owned(), indices.isolated_pawns),
        ("passed pawns".to_owned(), indices.passed_pawns),
        ("castling".to_owned(), indices.castling),
    ];
    for role in Role::ALL {
        named.push((format!("{role} possibilities"), indices.possibilities[role as usize]));
    }
    named
}

fn m20_indices(position: &Position, us: Color, valuation: &m20::Valuation) -> NamedIndices {
    let board = position.board();
    let mut counts = vec![0; m20::Index::ALL.len()];
    let mut add = |index: m20::Index, times| counts[index as usize] += times;
    valuation.count_indices(position, us, m20::attacks(board, !us), &mut add);

    let mut named = vec![("material".to_owned(), material(position, us, &Weights::default()))];
    for &index in m20::Index::ALL {
        named.push((index.to_string(), valuation.weights[index] * counts[index as usize]));
    }
    named
}

fn material(position: &Position, us: Color, weights: &Weights) -> i32 {
    let worth = |role| weights.material.of(role) * position.board().men(us, role).tally();
    Role::ALL.map(worth).iter().sum()
}

impl fmt::Display for Breakdown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:<28}{:>7}{:>7}{:>9}", "index", "White", "Black", "balance")?;
        for BreakdownRow { name, white, black } in &self.indices {
            writeln!(f, "{name:<28}{white:>7}{black:>7}{:>9}", white - black)?;
        }
        let Self { material, positional, centipawns, .. } = self;
        write!(
            f,
            "\nFrom White's side: material {material}, positional {positional} ({centipawns:+} cp)"
        )
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{games, position, seeded};

    #[test]
    fn a_breakdown_prints_each_balance_from_whites_side() {
        let value =
            Breakdown::historical(&position("4k3/8/8/8/8/8/8/NN2K3 b - -"), &Weights::default());
        let words = value.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
        // The knights have 2 and 3 squares, at 5 each. Neither side may castle.
        for part in
            ["material 14 0 14", "castling -11 -11 0", "material 14, positional 25 (+703 cp)"]
        {
            assert!(words.contains(part), "{part} in {words}");
        }
    }

    #[test]
    fn the_extended_value_is_whites_whoever_is_to_move() {
        let weights = TermWeights::zero();
        let value = Breakdown::extended(&position("kr6/8/8/8/8/8/8/7K b - -"), &weights);
        // With no weights there is only the drive, which is Black's: 210 for a king in the corner.
        let drive = value.indices.last().unwrap();
        assert_eq!((value.centipawns, drive.white, drive.black), (-210, 0, 210));
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn the_rows_add_up_to_the_value(game in games(100)) {
            let position = game.position();
            let valuation = m20::Valuation { counts_queens: true, ..Default::default() };
            let historical = Breakdown::historical(position, &Weights::default());
            for value in [historical, Breakdown::m20(position, &valuation)] {
                let balances: Vec<_> = value.indices.iter().map(|row| row.white - row.black).collect();
                prop_assert_eq!((balances[0], balances[1..].iter().sum()), (value.material, value.positional));
            }
        }
    }
}
