//! The tree for Graphviz.

use std::io::{self, Write};

use super::Sink;
use super::row::{Cell, Column, Columns};
use crate::rules::Position;
use crate::search::vocabulary::{End, GameKind, Purpose};
use crate::trace::node::Node;

pub struct Dot<W> {
    out: W,
    formula: Option<Column>,
    /// The written ancestors of the last node written.
    path: Vec<(u64, Position)>,
}

impl<W: Write> Dot<W> {
    pub fn new(mut out: W, columns: Columns) -> io::Result<Self> {
        writeln!(
            out,
            "digraph trace {{\n  rankdir=LR;\n  node [shape=box, fontname=Helvetica, fontsize=10];\n  edge [fontname=Helvetica, fontsize=10];"
        )?;
        Ok(Self { out, formula: columns.form.map(Column::Formula), path: Vec::new() })
    }
}

impl<W: Write> Sink for Dot<W> {
    fn put(&mut self, node: &Node) -> io::Result<()> {
        let (id, end) =
            (node.id, node.end().map_or("unfinished".to_owned(), |end| end.to_string()));
        let value = node.value().map(|value| format!("{value}  ")).unwrap_or_default();
        let mut label =
            format!("#{id}  {value}{end}\\n{} to {}", node.window.alpha, node.window.beta);
        if let Some(Cell::Text(formula)) = self.formula.map(|column| column.cell(node)) {
            label += &format!("\\n{formula}");
        }
        let style = if node.game == GameKind::Forced { "dashed" } else { "solid" };
        let colour = if node.end() == Some(End::CutOff) { "firebrick" } else { "black" };
        writeln!(
            self.out,
            "  n{id} [label=\"{label}\", tooltip=\"{}\", style={style}, color={colour}];",
            node.position.chessbyte()
        )?;

        while self.path.pop_if(|(open, _)| Some(*open) != node.parent).is_some() {}
        if let Some((parent, position)) = self.path.last() {
            let mv = node.arrival.mv.map(|mv| position.legal_san(mv)).unwrap_or_default();
            let purpose = if node.arrival.purpose == Purpose::Move {
                String::new()
            } else {
                format!(" ({})", node.arrival.purpose)
            };
            writeln!(self.out, "  n{parent} -> n{id} [label=\"{mv}{purpose}\"];")?;
        }
        self.path.push((id, node.position));
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        writeln!(self.out, "}}").and_then(|()| self.out.flush())
    }
}
