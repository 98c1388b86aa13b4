//! A tree as a graph, in Graphviz's language DOT.

use std::io::{self, Write};

use super::columns::{Cell, Columns};
use super::row::ExportRow;
use crate::search::Settings;
use crate::search::record::Node;
use crate::search::vocabulary::{End, GameKind, Purpose};

pub const HEADER: &str = "digraph trace {\n  rankdir=LR;\n  node [shape=box, fontname=Helvetica, fontsize=10];\n  edge [fontname=Helvetica, fontsize=10];\n";
pub const FOOTER: &str = "}\n";

/// The letters in a line of a label. A FEN's board fits.
const LABEL_WIDTH: usize = 60;

/// Gives the lines of a label that say what came of a node. The settings of its search are None if
/// they are lost.
pub type Describe = dyn Fn(&Node, Option<&Settings>) -> Vec<String> + Sync;

/// Each row's node, and the edge to it. A label has a line for each of the columns.
pub fn statements(
    columns: &Columns,
    rows: &[ExportRow],
    describe: &Describe,
) -> io::Result<Vec<u8>> {
    let mut out = Vec::new();
    for row in rows {
        write_node(&mut out, row, &label(columns, row, describe))?;
        write_edge(&mut out, row)?;
    }
    Ok(out)
}

fn label(columns: &Columns, row: &ExportRow, describe: &Describe) -> String {
    let node = &row.node;
    let mut lines = vec![format!("Node {}, {} to move", node.id, node.position.turn())];
    lines.extend(describe(node, row.context.settings()));
    for &(name, column) in columns {
        match column.cell(row) {
            Cell::Null => {}
            Cell::Number(number) => lines.push(format!("{name}: {number}")),
            Cell::Fraction(number) => lines.push(format!("{name}: {number:.2}")),
            Cell::Text(text) => lines.push(format!("{name}: {text}")),
        }
    }
    let wrapping = textwrap::Options::new(LABEL_WIDTH).subsequent_indent("    ");
    let mut label = String::new();
    for line in &lines {
        for part in textwrap::wrap(line, &wrapping) {
            // `\l` ends a line that is set flush left.
            label += &escaped(&part);
            label += "\\l";
        }
    }
    label
}

/// Graphviz reads entities such as `&lt;` in a label, so an ampersand has to be one itself.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// A node's name in the graph. The traces of a set each count their ids from 0.
fn name(row: &ExportRow, id: u64) -> String {
    match row.context.member {
        0 => format!("n{id}"),
        member => format!("n{id}_{member}"),
    }
}

fn write_node(out: &mut Vec<u8>, row: &ExportRow, label: &str) -> io::Result<()> {
    let node = &row.node;
    let style = if node.game == GameKind::Forced { "dashed" } else { "solid" };
    let colour = if node.end() == Some(End::CutOff) { "firebrick" } else { "black" };
    writeln!(
        out,
        "  {} [label=\"{label}\", tooltip=\"{}\", style={style}, color={colour}];",
        name(row, node.id),
        node.chessbyte()
    )
}

/// Writes the edge from a node's parent, if the graph has that parent.
fn write_edge(out: &mut Vec<u8>, row: &ExportRow) -> io::Result<()> {
    let node = &row.node;
    let Some(parent) = node.parent else { return Ok(()) };
    if !row.is_parent_admitted {
        return Ok(());
    }
    let san = row.san.as_deref().unwrap_or_default();
    write!(out, "  {} -> {} [label=\"{san}", name(row, parent), name(row, node.id))?;
    if node.arrival.purpose != Purpose::Move {
        write!(out, " ({})", node.arrival.purpose)?;
    }
    writeln!(out, "\"];")
}
