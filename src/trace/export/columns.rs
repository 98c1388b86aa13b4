//! The columns that every row-shaped format shares.

use std::borrow::Cow;
use std::fmt::Write;

use super::row::ExportRow;
use crate::eval::Value;
use crate::search::record::Node;
use crate::search::{Bound, MAX_PLY};
use crate::support::named::{Named, named};
use Column::{Count, Fraction, Number, Signed, Text, Written};

named! {
    /// Columns that a row has only on request.
    pub enum Extra: "column" {
        Fen = "fen",
        San = "san",
        Line = "line",
        Size = "size",
        Round = "round",
        Bound = "bound",
        Measures = "measures",
        Costs = "costs",
        Context = "context",
    }
}

#[derive(Clone, Copy)]
pub enum Column {
    Number(fn(&Node) -> Option<i64>),
    Text(fn(&Node) -> Option<Cow<'static, str>>),
    /// The rest need more than the node.
    Signed(fn(&ExportRow) -> Option<i64>),
    Count(fn(&ExportRow) -> Option<u64>),
    Fraction(fn(&ExportRow) -> f64),
    Written(fn(&ExportRow) -> Option<String>),
}

/// Columns, each with its name.
pub type Columns = [(&'static str, Column)];

#[derive(serde::Serialize)]
#[serde(untagged)]
pub enum Cell {
    Null,
    Number(i64),
    Fraction(f64),
    Text(Cow<'static, str>),
}

pub const USUAL: &Columns = &[
    ("id", Number(|node| Some(node.id as i64))),
    ("parent", Number(|node| Some(node.parent? as i64))),
    ("search", Number(|node| Some(node.search as i64))),
    ("iteration", Number(|node| Some(node.iteration.into()))),
    ("ply", Number(|node| Some(node.ply.into()))),
    ("move", Text(|node| Some(node.arrival.mv?.to_string().into()))),
    ("chessbyte", Text(|node| Some(node.position.chessbyte().to_string().into()))),
    ("weight", Number(|node| Some(node.position.chessbyte().weight().into()))),
    ("game", Text(|node| Some(node.game.name().into()))),
    ("purpose", Text(|node| Some(node.arrival.purpose.name().into()))),
    ("depth", Number(|node| Some(node.depth.into()))),
    ("alpha", Number(|node| Some(node.window.alpha.bits().into()))),
    ("beta", Number(|node| Some(node.window.beta.bits().into()))),
    ("value", Number(|node| Some(node.value()?.bits().into()))),
    ("material", Number(|node| Some(pair(node)?.material().into()))),
    ("positional", Signed(positional)),
    ("mate", Number(mate)),
    ("empty_move", Number(|node| Some(node.outcome.as_ref()?.empty_move?.bits().into()))),
    ("end", Text(|node| Some(node.end()?.name().into()))),
    ("skipped", Text(skipped)),
];

pub const FORMULA: &Columns = &[("formula", Written(|row| row.formula()))];
pub const COUNT: &Columns = &[("count", Count(|row| row.count))];

impl Extra {
    pub const fn columns(self) -> &'static Columns {
        match self {
            Self::Fen => &[("fen", Text(fen))],
            Self::San => &[("san", Written(|row| row.san.clone()))],
            Self::Line => &[("line", Written(|row| row.line.clone()))],
            Self::Size => &[("size", Count(|row| Some(row.size)))],
            Self::Round => &[("round", Count(|row| row.round))],
            Self::Bound => &[("bound", Text(bound))],
            Self::Measures => &[
                ("degree", Count(|row| Some(row.measures().degree as u64))),
                ("anf_terms", Count(|row| Some(row.measures().anf_terms as u64))),
                ("essential", Count(|row| Some(row.measures().essential as u64))),
                ("nonlinearity", Count(|row| Some(row.measures().nonlinearity as u64))),
                ("sensitivity", Fraction(|row| row.measures().sensitivity)),
                ("bdd_nodes", Count(|row| Some(row.measures().bdd_nodes as u64))),
            ],
            Self::Costs => &[
                ("literals", Count(|row| Some(row.costs().literals as u64))),
                ("gates", Count(|row| Some(row.costs().gates as u64))),
            ],
            Self::Context => &[
                ("file", Written(|row| Some(row.context.file.clone()))),
                ("scheme", Written(|row| Some(row.context.scheme()?.to_string()))),
                ("game_ply", Count(|row| row.context.game_ply)),
                ("result", Written(|row| row.context.result.clone())),
            ],
        }
    }
}

impl Column {
    pub fn cell(self, row: &ExportRow) -> Cell {
        match self {
            Number(read) => read(&row.node).map_or(Cell::Null, Cell::Number),
            Text(read) => read(&row.node).map_or(Cell::Null, Cell::Text),
            Signed(read) => read(row).map_or(Cell::Null, Cell::Number),
            Count(read) => read(row).map_or(Cell::Null, |count| Cell::Number(count as i64)),
            Fraction(read) => Cell::Fraction(read(row)),
            Written(read) => read(row).map_or(Cell::Null, |text| Cell::Text(text.into())),
        }
    }
}

/// The node's value, unless that is a mate's, which has no material or positional part.
fn pair(node: &Node) -> Option<Value> {
    node.value().filter(|value| !value.is_decisive())
}

/// None where the scheme has only a placeholder for it.
fn positional(row: &ExportRow) -> Option<i64> {
    let value = pair(&row.node)?;
    let scheme = row.context.scheme().unwrap_or_default();
    if scheme.rules().is_placeholder(value) { None } else { Some(value.positional().into()) }
}

/// The moves to mate from the node. None also where the value does not say how many they are: all
/// mates are equal, or it is only the edge of a window.
fn mate(node: &Node) -> Option<i64> {
    let value = node.value().filter(|value| value.is_decisive())?;
    if node.position.is_mate() {
        return Some(0);
    }
    let value = value.counted_from(node.plies_from_root.into());
    let is_counted = (1..=MAX_PLY as i32 + 1).contains(&value.mate_plies()?);
    let moves = value.mate()?;
    (is_counted && moves != 0).then_some(moves.into())
}

fn skipped(node: &Node) -> Option<Cow<'static, str>> {
    let skipped = &node.outcome.as_ref()?.skipped;
    if skipped.is_empty() {
        return None;
    }
    let mut text = String::with_capacity(skipped.len() * "e2e4:condition-6 ".len());
    for (mv, reason) in skipped {
        write!(text, "{mv}:").expect("a string takes any text");
        text.push_str(reason.name());
        text.push(' ');
    }
    text.pop();
    Some(text.into())
}

/// The FEN has only four fields if the clocks are lost.
fn fen(node: &Node) -> Option<Cow<'static, str>> {
    let fen = node.position.to_string();
    if node.has_clocks {
        return Some(fen.into());
    }
    let fields: Vec<&str> = fen.split(' ').take(4).collect();
    Some(fields.join(" ").into())
}

fn bound(node: &Node) -> Option<Cow<'static, str>> {
    Some(Cow::Borrowed(match node.worth()?.bound {
        Bound::Exact => "exact",
        Bound::Lower => "lower",
        Bound::Upper => "upper",
    }))
}
