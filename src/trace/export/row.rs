//! The columns that every row-shaped format shares.

use std::borrow::Cow;

use super::formulas::Formulas;
use crate::eval::Value;
use crate::support::named::Named;
use crate::trace::node::Node;

#[derive(Clone, Copy)]
pub enum Column<'f> {
    Number(fn(&Node) -> Option<i64>),
    Text(fn(&Node) -> Option<Cow<'static, str>>),
    /// A form of the node's Boolean function.
    Formula(&'f Formulas),
}

#[derive(serde::Serialize)]
#[serde(untagged)]
pub enum Cell {
    Null,
    Number(i64),
    Text(Cow<'static, str>),
}

fn pair(node: &Node) -> Option<Value> {
    node.value().filter(|value| !value.is_decisive())
}

const COLUMNS: &[(&str, Column)] = &[
    ("id", Column::Number(|node| Some(node.id as i64))),
    ("parent", Column::Number(|node| Some(node.parent? as i64))),
    ("search", Column::Number(|node| Some(node.search as i64))),
    ("iteration", Column::Number(|node| Some(node.iteration.into()))),
    ("ply", Column::Number(|node| Some(node.ply.into()))),
    ("move", Column::Text(|node| Some(node.arrival.mv?.to_string().into()))),
    ("chessbyte", Column::Text(|node| Some(node.position.chessbyte().to_string().into()))),
    ("weight", Column::Number(|node| Some(node.position.chessbyte().weight().into()))),
    ("game", Column::Text(|node| Some(node.game.name().into()))),
    ("purpose", Column::Text(|node| Some(node.arrival.purpose.name().into()))),
    ("depth", Column::Number(|node| Some(node.depth.into()))),
    ("alpha", Column::Number(|node| Some(node.window.alpha.bits().into()))),
    ("beta", Column::Number(|node| Some(node.window.beta.bits().into()))),
    ("value", Column::Number(|node| Some(node.value()?.bits().into()))),
    ("material", Column::Number(|node| Some(pair(node)?.material().into()))),
    (
        "positional",
        Column::Number(|node| {
            Some(pair(node).filter(|value| !value.is_edge())?.positional().into())
        }),
    ),
    ("mate", Column::Number(|node| Some(node.value()?.mate()?.into()))),
    ("empty_move", Column::Number(|node| Some(node.outcome.as_ref()?.empty_move?.bits().into()))),
    ("end", Column::Text(|node| Some(node.end()?.name().into()))),
    ("skipped", Column::Text(skipped)),
];

fn skipped(node: &Node) -> Option<Cow<'static, str>> {
    let moves: Vec<_> = node
        .outcome
        .as_ref()?
        .skipped
        .iter()
        .map(|(mv, reason)| format!("{mv}:{reason}"))
        .collect();
    (!moves.is_empty()).then(|| moves.join(" ").into())
}

impl Column<'_> {
    pub fn cell(self, node: &Node) -> Cell {
        match self {
            Self::Number(read) => read(node).map_or(Cell::Null, Cell::Number),
            Self::Text(read) => read(node).map_or(Cell::Null, Cell::Text),
            Self::Formula(formulas) => Cell::Text(formulas.of(node.position.chessbyte()).into()),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Columns<'f> {
    pub formulas: Option<&'f Formulas>,
}

impl<'f> Columns<'f> {
    pub fn iter(self) -> impl Iterator<Item = (&'static str, Column<'f>)> {
        COLUMNS.iter().copied().chain(self.formulas.map(|it| ("formula", Column::Formula(it))))
    }
}
