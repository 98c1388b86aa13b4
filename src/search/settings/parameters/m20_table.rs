//! The `[m-20]` table of a weights file: the surviving program's weights, and rules that can be tried.

use std::fmt;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::eval::Bounded;
use crate::eval::m20::{Index, IndexWeights, Valuation};
use crate::rules::{Color, Position};
use crate::support::named::{Named, named};

/// The sheets count the queens once the game has had twelve plies.
const FIRST_MOVE_WITH_QUEENS: u16 = 7;

type LineLimit = Bounded<1, 64>;
type Weight = Bounded<-1000, 1000>;

/// The default is what the sheets mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct M20Table {
    /// Whether the game's moves are counted, so that in time the queens get their indices.
    pub counts_moves: bool,
    /// Whether the index for castling has its constant, without which it gives 0.
    pub values_castling: bool,
    /// The ply at which a forced game ends. The plies are counted from White's move.
    pub line_limit: u8,
    pub knows_repetition: bool,
    pub weights: IndexWeights,
}

impl Default for M20Table {
    fn default() -> Self {
        Self {
            counts_moves: true,
            values_castling: true,
            line_limit: 14,
            knows_repetition: false,
            weights: IndexWeights::default(),
        }
    }
}

impl M20Table {
    /// The program as it was revived, with neither restoration.
    pub fn revival() -> Self {
        Self { counts_moves: false, values_castling: false, ..Self::default() }
    }

    /// How positions are valued throughout a search of this one.
    pub fn valuation(&self, root: &Position) -> Valuation {
        let mut weights = self.weights;
        if !self.values_castling {
            weights[Index::Castled] = 0;
            weights[Index::CastlingLost] = 0;
        }
        let counts_queens = self.counts_moves && root.move_number() >= FIRST_MOVE_WITH_QUEENS;
        Valuation { weights, counts_queens }
    }

    /// The ply of the search at which a forced game ends, when this side moves at the root.
    pub fn last_ply(&self, mover: Color) -> u8 {
        self.line_limit - u8::from(mover == Color::Black)
    }
}

named! {
    /// The keys that are not weights.
    enum M20Rule: "rule" {
        CountsMoves = "counts_moves",
        ValuesCastling = "values_castling",
        LineLimit = "line_limit",
        KnowsRepetition = "knows_repetition",
    }
}

fn key_of(index: Index) -> String {
    index.name().replace(' ', "_")
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
enum M20Key {
    Rule(M20Rule),
    Weight(Index),
}

impl TryFrom<String> for M20Key {
    type Error = String;

    fn try_from(key: String) -> Result<Self, String> {
        if let Some(&rule) = M20Rule::ALL.iter().find(|rule| rule.name() == key) {
            return Ok(Self::Rule(rule));
        }
        if let Some(&index) = Index::ALL.iter().find(|&&index| key_of(index) == key) {
            return Ok(Self::Weight(index));
        }
        // In serde's words, so that the message is shortened as those of the other tables are.
        let mut known: Vec<String> = M20Rule::names().map(str::to_owned).collect();
        known.extend(Index::ALL.iter().copied().map(key_of));
        Err(format!("unknown field `{key}`, expected one of `{}`", known.join("`, `")))
    }
}

impl<'de> Deserialize<'de> for M20Table {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(M20TableVisitor)
    }
}

struct M20TableVisitor;

impl<'de> Visitor<'de> for M20TableVisitor {
    type Value = M20Table;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a table of weights and rules")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<M20Table, A::Error> {
        let mut table = M20Table::default();
        while let Some(key) = map.next_key()? {
            match key {
                M20Key::Rule(M20Rule::CountsMoves) => table.counts_moves = map.next_value()?,
                M20Key::Rule(M20Rule::ValuesCastling) => {
                    table.values_castling = map.next_value()?
                }
                M20Key::Rule(M20Rule::LineLimit) => {
                    table.line_limit = map.next_value::<LineLimit>()?.0 as u8;
                }
                M20Key::Rule(M20Rule::KnowsRepetition) => {
                    table.knows_repetition = map.next_value()?;
                }
                M20Key::Weight(index) => table.weights[index] = map.next_value::<Weight>()?.0,
            }
        }
        Ok(table)
    }
}

impl fmt::Display for M20Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "[m-20]")?;
        writeln!(f, "{} = {}", M20Rule::CountsMoves, self.counts_moves)?;
        writeln!(f, "{} = {}", M20Rule::ValuesCastling, self.values_castling)?;
        writeln!(f, "{} = {}", M20Rule::LineLimit, self.line_limit)?;
        writeln!(f, "{} = {}", M20Rule::KnowsRepetition, self.knows_repetition)?;
        for &index in Index::ALL {
            writeln!(f, "{} = {}", key_of(index), self.weights[index])?;
        }
        Ok(())
    }
}
