//! The formats that are text: JSON Lines, CSV, and DOT for Graphviz.

use std::io::{self, Write};

use serde::Serializer;

use super::columns::{Cell, Columns};
use super::row::ExportRow;
use crate::search::record::Node;
use crate::search::vocabulary::{End, GameKind, Purpose};
use crate::trace::filter::FilteredNode;

pub const DOT_HEADER: &str = "digraph trace {\n  rankdir=LR;\n  node [shape=box, fontname=Helvetica, fontsize=10];\n  edge [fontname=Helvetica, fontsize=10];\n";
pub const DOT_FOOTER: &str = "}\n";

pub fn json_lines(columns: &Columns, rows: &[ExportRow]) -> io::Result<Vec<u8>> {
    let mut out = Vec::new();
    for row in rows {
        let cells = columns.iter().map(|(name, column)| (name, column.cell(row)));
        serde_json::Serializer::new(&mut out).collect_map(cells)?;
        out.push(b'\n');
    }
    out.shrink_to_fit();
    Ok(out)
}

pub fn csv_header(columns: &Columns) -> String {
    let names: Vec<&str> = columns.iter().map(|&(name, _)| name).collect();
    names.join(",") + "\n"
}

pub fn csv(columns: &Columns, rows: &[ExportRow]) -> io::Result<Vec<u8>> {
    let mut out = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    let mut cells = Vec::new();
    for row in rows {
        cells.clear();
        for (_, column) in columns {
            cells.push(column.cell(row));
        }
        out.serialize(&cells)?;
    }
    out.into_inner().map_err(|error| error.into_error())
}

/// A node's label has the lines that `describe` gives, and one more for each of the columns.
pub fn dot(
    columns: &Columns,
    rows: &[ExportRow],
    describe: impl Fn(&Node) -> Vec<String>,
) -> io::Result<Vec<u8>> {
    let mut out = Vec::new();
    for row in rows {
        write_dot_node(&mut out, columns, row, &describe(row.node()))?;
        write_dot_edge(&mut out, row)?;
    }
    Ok(out)
}

fn write_dot_node(
    out: &mut Vec<u8>,
    columns: &Columns,
    row: &ExportRow,
    description: &[String],
) -> io::Result<()> {
    let node = row.node();
    write!(out, "  n{id} [label=\"#{id}  ", id = node.id)?;
    match node.end() {
        Some(end) => write!(out, "{end}")?,
        None => write!(out, "unfinished")?,
    }
    for line in description {
        write!(out, "\\n{line}")?;
    }
    for &(name, column) in columns {
        match column.cell(row) {
            Cell::Null => {}
            Cell::Number(number) => write!(out, "\\n{name} {number}")?,
            Cell::Fraction(number) => write!(out, "\\n{name} {number:.2}")?,
            Cell::Text(text) => write!(out, "\\n{text}")?,
        }
    }
    let style = if node.game == GameKind::Forced { "dashed" } else { "solid" };
    let colour = if node.end() == Some(End::CutOff) { "firebrick" } else { "black" };
    writeln!(out, "\", tooltip=\"{}\", style={style}, color={colour}];", node.chessbyte())
}

/// Writes the edge from a node's parent, if the graph has that parent.
fn write_dot_edge(out: &mut Vec<u8>, row: &ExportRow) -> io::Result<()> {
    let FilteredNode { node, is_parent_admitted, .. } = row.filtered;
    let Some(parent) = node.parent else { return Ok(()) };
    if !is_parent_admitted {
        return Ok(());
    }
    write!(out, "  n{parent} -> n{} [label=\"{}", node.id, row.san().unwrap_or_default())?;
    if node.arrival.purpose != Purpose::Move {
        write!(out, " ({})", node.arrival.purpose)?;
    }
    writeln!(out, "\"];")
}
