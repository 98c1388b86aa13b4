//! A trace as rows for other tools, or as a graph.

mod dot;
mod formulas;
#[cfg(feature = "parquet")]
mod parquet;
mod row;
mod text;

use std::io::{self, Write};

use rayon::prelude::*;

use super::block::Block;
use super::filter::{Filter, Seen};
use super::reader::Trace;
use crate::boolean::forms::Form;
use crate::support::named::named;
use formulas::Formulas;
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

/// The nodes that one core takes at a time. A formula takes a millisecond.
const CHUNK: usize = 128;

pub struct Export<'a> {
    pub trace: &'a Trace,
    pub filter: Filter,
    /// The form of each node's function to add.
    pub form: Option<Form>,
    /// Hears of so many more nodes looked at, of the trace's [`extent`](Trace::extent).
    pub progress: &'a (dyn Fn(u64) + Sync),
}

/// Makes the text of some rows.
type Render = fn(Columns, &[Seen]) -> io::Result<Vec<u8>>;

impl Export<'_> {
    /// Writes the nodes that the filter admits, and counts them.
    pub fn write(&self, format: Format, mut out: impl Write + Send) -> io::Result<u64> {
        let formulas = self.form.map(Formulas::new);
        let columns = Columns { formulas: formulas.as_ref() };
        let (head, render, foot): (_, Render, _) = match format {
            Format::JsonLines => (String::new(), text::json_lines, ""),
            Format::Csv => (text::csv_header(columns), text::csv, ""),
            Format::Dot => (dot::HEAD.to_owned(), dot::lines, "}\n"),
            #[cfg(feature = "parquet")]
            Format::Parquet => {
                let mut parquet = parquet::Parquet::new(out, columns)?;
                let rows = self
                    .run(|nodes| Ok(parquet::cells(columns, nodes)), |cells| parquet.put(cells))?;
                return parquet.finish().map(|()| rows);
            }
            #[cfg(not(feature = "parquet"))]
            Format::Parquet => return format.check_built().map(|()| 0),
        };
        out.write_all(head.as_bytes())?;
        let rows = self.run(|nodes| render(columns, nodes), |bytes| out.write_all(&bytes))?;
        out.write_all(foot.as_bytes()).and_then(|()| out.flush()).map(|()| rows)
    }

    /// Renders runs of nodes on all cores, and puts them in order.
    fn run<T: Send>(
        &self,
        render: impl Fn(&[Seen]) -> io::Result<T> + Sync,
        mut put: impl FnMut(T) -> io::Result<()> + Send,
    ) -> io::Result<u64> {
        let work = |block: Block| {
            let nodes = Vec::from_iter(self.filter.admitted(&block));
            (self.progress)(block.outline.count - nodes.len() as u64);
            let render =
                |chunk: &[Seen]| render(chunk).inspect(|_| (self.progress)(chunk.len() as u64));
            (nodes.len() as u64, Vec::from_par_iter(nodes.par_chunks(CHUNK).map(render)))
        };
        let (entries, mut rows) = (self.filter.entries(&self.trace.index), 0);
        self.trace.map_blocks(entries, self.filter.plies.most, work, |(count, chunks)| {
            rows += count;
            chunks.into_iter().try_for_each(|chunk| put(chunk?))
        })?;
        Ok(rows)
    }
}
