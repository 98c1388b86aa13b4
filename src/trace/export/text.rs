//! JSON Lines and CSV.

use std::io::{self, Write};

use serde::Serializer;

use super::Sink;
use super::row::Columns;
use crate::trace::node::Node;

pub struct JsonLines<W> {
    pub out: W,
    pub columns: Columns,
}

impl<W: Write> Sink for JsonLines<W> {
    fn put(&mut self, node: &Node) -> io::Result<()> {
        let cells = self.columns.iter().map(|(name, column)| (name, column.cell(node)));
        serde_json::Serializer::new(&mut self.out).collect_map(cells)?;
        self.out.write_all(b"\n")
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.out.flush()
    }
}

pub struct Csv<W: Write> {
    out: csv::Writer<W>,
    columns: Columns,
}

impl<W: Write> Csv<W> {
    pub fn new(out: W, columns: Columns) -> io::Result<Self> {
        let mut out = csv::WriterBuilder::new().has_headers(false).from_writer(out);
        out.write_record(columns.iter().map(|(name, _)| name)).map_err(cause)?;
        Ok(Self { out, columns })
    }
}

impl<W: Write> Sink for Csv<W> {
    fn put(&mut self, node: &Node) -> io::Result<()> {
        self.out
            .serialize(Vec::from_iter(self.columns.iter().map(|(_, column)| column.cell(node))))
            .map_err(cause)
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.out.flush()
    }
}

/// Keeps the kind of an error, so that a closed pipe is still known for one.
fn cause(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(inner) => io::Error::new(inner.kind(), error),
        _ => error.into(),
    }
}
