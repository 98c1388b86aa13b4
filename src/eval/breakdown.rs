//! A static value laid out index by index, from White's side.

use std::fmt;

use serde::Serialize;

use super::extended::{Term, TermWeights, evaluate, mating_drive, shares};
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
    /// Its positional part.
    pub positional: i32,
    /// The two as one number.
    #[serde(rename = "cp")]
    pub centipawns: i32,
    /// What it is made of.
    pub indices: Vec<Row>,
}

/// One index or term of a [`Breakdown`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// Each scheme has its own.
    pub name: String,
    /// What White has of it.
    pub white: i32,
    /// What Black has.
    pub black: i32,
}

impl Breakdown {
    /// In centipawns, each term mixed for the stage of the game.
    pub(crate) fn extended(position: &Position, weights: &TermWeights) -> Self {
        let (board, drive) = (position.board(), mating_drive(position.board()));
        let row =
            |(term, [white, black]): (Term, [i32; 2])| Row { name: term.to_string(), white, black };
        let mut indices: Vec<_> = shares(board, weights).into_iter().map(row).collect();
        indices.push(Row {
            name: "mating_drive".to_owned(),
            white: drive.max(0),
            black: (-drive).max(0),
        });
        let centipawns = evaluate(board, weights) * board.turn.sign();
        Self { material: 0, positional: centipawns, centipawns, indices }
    }

    pub(crate) fn historical(position: &Position, weights: &Weights) -> Self {
        let named = |us| {
            let it = Indices::of(position, us, weights);
            let first = [
                ("material", material(position, us, weights)),
                ("pawns in the centre", it.centre_pawns),
                ("phalanxes", it.phalanxes),
                ("isolated pawns", it.isolated_pawns),
                ("passed pawns", it.passed_pawns),
                ("castling", it.castling),
            ];
            let possibilities = Role::ALL
                .map(|role| (format!("{role} possibilities"), it.possibilities[role as usize]));
            first.map(|(name, worth)| (name.to_owned(), worth)).into_iter().chain(possibilities)
        };
        Self::of_pair(position, static_value(position, weights), named)
    }

    pub(crate) fn m20(position: &Position) -> Self {
        let board = position.board();
        let named = |us: Color| {
            let mut worths = Vec::from_iter(m20::Index::names().map(|name| (name.to_owned(), 0)));
            let mut add =
                |index: m20::Index, times| worths[index as usize].1 += index.weight() * times;
            m20::count_indices(board, us, m20::attacks(board, !us), &mut add);
            let material = ("material".to_owned(), material(position, us, &Weights::default()));
            [material].into_iter().chain(worths)
        };
        Self::of_pair(position, m20::static_value(board), named)
    }

    /// `value` is the mover's, and `named` gives one side's indices.
    fn of_pair<I: Iterator<Item = (String, i32)>>(
        position: &Position,
        value: Value,
        named: impl Fn(Color) -> I,
    ) -> Self {
        let rows = named(Color::White).zip(named(Color::Black));
        let value = if position.turn() == Color::White { value } else { -value };
        Self {
            material: value.material(),
            positional: value.positional(),
            centipawns: value.centipawns(),
            indices: rows.map(|((name, white), (_, black))| Row { name, white, black }).collect(),
        }
    }
}

fn material(position: &Position, us: Color, weights: &Weights) -> i32 {
    let worth = |role| weights.material.of(role) * position.board().men(us, role).tally();
    Role::ALL.map(worth).iter().sum()
}

impl fmt::Display for Breakdown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:<28}{:>7}{:>7}{:>9}", "index", "White", "Black", "balance")?;
        for Row { name, white, black } in &self.indices {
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
    fn it_prints_each_balance_from_whites_side() {
        let value =
            Breakdown::historical(&position("4k3/8/8/8/8/8/8/NN2K3 b - -"), &Weights::default());
        let words =
            Vec::from_iter(value.to_string().split_whitespace().map(String::from)).join(" ");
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
            for value in [Breakdown::historical(position, &Weights::default()), Breakdown::m20(position)] {
                let balances = Vec::from_iter(value.indices.iter().map(|row| row.white - row.black));
                prop_assert_eq!((balances[0], balances[1..].iter().sum()), (value.material, value.positional));
            }
        }
    }
}
