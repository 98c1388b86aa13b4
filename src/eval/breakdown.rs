//! A static value laid out index by index, from White's side.

use std::fmt;

use serde::Serialize;

use super::extended::{Term, TermWeights, evaluate, mating_drive, shares};
use super::indices::Indices;
use super::{Weights, static_value};
use crate::rules::{Color, Position, Role};

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub(crate) struct Breakdown {
    pub material: i32,
    pub positional: i32,
    #[serde(rename = "cp")]
    pub centipawns: i32,
    pub indices: Vec<Row>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub(crate) struct Row {
    pub name: String,
    pub white: i32,
    pub black: i32,
}

impl Breakdown {
    /// In centipawns, each term mixed for the stage of the game.
    pub fn extended(position: &Position, weights: &TermWeights) -> Self {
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

    pub fn historical(position: &Position, weights: &Weights) -> Self {
        let named = |us| {
            let it = Indices::of(position, us, weights);
            let worth = |role| weights.material.of(role) * position.board().men(us, role).tally();
            let first = [
                ("material", Role::ALL.map(worth).iter().sum()),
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
        let rows = named(Color::White).zip(named(Color::Black));
        let value = static_value(position, weights);
        let value = if position.turn() == Color::White { value } else { -value };
        Self {
            material: value.material(),
            positional: value.positional(),
            centipawns: value.centipawns(),
            indices: rows.map(|((name, white), (_, black))| Row { name, white, black }).collect(),
        }
    }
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
