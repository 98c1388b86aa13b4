//! A trace as rows for other tools, or as a graph.

mod dot;
#[cfg(feature = "parquet")]
mod parquet;
mod row;
mod text;

use std::io::{self, Write};

use super::node::Node;
use super::{Filter, Trace};
use crate::boolean::forms::Form;
use crate::support::named::named;
use row::Columns;

named! {
    pub enum Format: "format" {
        JsonLines = "jsonl",
        Csv = "csv",
        Dot = "dot",
        Parquet = "parquet",
    }
}

impl Format {
    /// Says what to do about a format that this build lacks.
    pub fn check_built(self) -> io::Result<()> {
        if self == Self::Parquet && cfg!(not(feature = "parquet")) {
            return Err(io::Error::other(
                "this build has no Parquet: install it with `--features parquet`",
            ));
        }
        Ok(())
    }
}

/// Writes nodes in one format.
trait Sink {
    fn put(&mut self, node: &Node) -> io::Result<()>;
    fn finish(self: Box<Self>) -> io::Result<()>;
}

/// Writes the nodes that the filter admits, each with this form of its function, and counts them.
pub fn export(
    trace: &mut Trace,
    filter: Filter,
    format: Format,
    form: Option<Form>,
    out: impl Write + Send,
) -> io::Result<u64> {
    let columns = Columns { form };
    let mut sink: Box<dyn Sink> = match format {
        Format::JsonLines => Box::new(text::JsonLines { out, columns }),
        Format::Csv => Box::new(text::Csv::new(out, columns)?),
        Format::Dot => Box::new(dot::Dot::new(out, columns)?),
        #[cfg(feature = "parquet")]
        Format::Parquet => Box::new(parquet::Parquet::new(out, columns)?),
        #[cfg(not(feature = "parquet"))]
        Format::Parquet => return format.check_built().map(|()| 0),
    };
    let mut rows = 0;
    trace.read_nodes(filter, |node| sink.put(node).map(|()| rows += 1))?;
    sink.finish().map(|()| rows)
}
