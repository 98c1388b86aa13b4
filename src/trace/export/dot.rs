//! The tree for Graphviz.

use std::io::{self, Write};

use super::columns::{Cell, Columns};
use super::row::Row;
use crate::search::vocabulary::{End, GameKind, Purpose};
use crate::trace::filter::Seen;

pub const HEAD: &str = "digraph trace {\n  rankdir=LR;\n  node [shape=box, fontname=Helvetica, fontsize=10];\n  edge [fontname=Helvetica, fontsize=10];\n";

/// Each of the columns is one more line of a node's label.
pub fn lines(columns: &Columns, rows: &[Row]) -> io::Result<Vec<u8>> {
    let mut out = Vec::new();
    for row in rows {
        let Seen { node, parent, is_parent_admitted, .. } = row.seen;
        let (id, chessbyte) = (node.id, node.position.chessbyte());
        let end = node.end().map_or("unfinished".to_owned(), |end| end.to_string());
        let value = node.value().map(|value| format!("{value}  ")).unwrap_or_default();
        let mut label =
            format!("#{id}  {value}{end}\\n{} to {}", node.window.alpha, node.window.beta);
        label.extend(columns.iter().filter_map(|&(name, column)| match column.cell(row) {
            Cell::Null => None,
            Cell::Number(number) => Some(format!("\\n{name} {number}")),
            Cell::Fraction(number) => Some(format!("\\n{name} {number}")),
            Cell::Text(text) => Some(format!("\\n{text}")),
        }));
        let style = if node.game == GameKind::Forced { "dashed" } else { "solid" };
        let colour = if node.end() == Some(End::CutOff) { "firebrick" } else { "black" };
        writeln!(
            out,
            "  n{id} [label=\"{label}\", tooltip=\"{chessbyte}\", style={style}, color={colour}];"
        )?;

        if let Some((parent, position)) = node.parent.zip(parent).filter(|_| is_parent_admitted) {
            let mv = node.arrival.mv.map(|mv| position.legal_san(mv)).unwrap_or_default();
            let purpose = Some(node.arrival.purpose).filter(|&purpose| purpose != Purpose::Move);
            let purpose = purpose.map(|purpose| format!(" ({purpose})")).unwrap_or_default();
            writeln!(out, "  n{parent} -> n{id} [label=\"{mv}{purpose}\"];")?;
        }
    }
    Ok(out)
}
