//! A trace as rows for other tools, or as a graph.

mod columns;
mod distinct;
mod dot;
mod lines;
mod memo;
#[cfg(feature = "parquet")]
mod parquet;
mod rounds;
mod row;
#[cfg(test)]
mod tests;
mod text;

use std::io::{self, Write};

use rayon::prelude::*;

use super::block::Block;
use super::filter::Filter;
use super::reader::Trace;
use crate::boolean::forms::Form;
use crate::support::named::{Named, named};
use columns::Columns;
pub use columns::Extra;
use distinct::Counts;
use lines::LineText;
use rounds::RoundNumbers;
use row::{Row, Sources};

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
    pub extras: &'a [Extra],
    pub rows: Rows,
    /// Hears of so many more nodes looked at, of the export's [`extent`](Self::extent).
    pub progress: &'a (dyn Fn(u64) + Sync),
}

/// What there is a row for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rows {
    Nodes,
    /// The first node that has each chessbyte.
    Positions,
}

/// Makes the text of some rows.
type Render = fn(&Columns, &[Row]) -> io::Result<Vec<u8>>;

impl<'a> Export<'a> {
    /// A row for each node, with the usual columns.
    pub fn new(trace: &'a Trace, filter: Filter) -> Self {
        Self { trace, filter, form: None, extras: &[], rows: Rows::Nodes, progress: &|_| {} }
    }

    /// How many nodes have to be looked at. Counting positions takes a pass of its own.
    pub fn extent(&self) -> u64 {
        self.trace.extent(&self.filter) * if self.rows == Rows::Positions { 2 } else { 1 }
    }

    /// Writes the nodes that the filter admits, and counts the rows.
    pub fn write(&self, format: Format, mut out: impl Write + Send) -> io::Result<u64> {
        let extras = Extra::ALL.iter().filter(|extra| self.extras.contains(extra));
        let added = (self.form.map(|_| columns::FORMULA).into_iter())
            .chain(extras.map(|extra| extra.columns()))
            .chain((self.rows == Rows::Positions).then_some(columns::COUNT));
        let added = Vec::from_iter(added.flatten().copied());
        let all = &[columns::USUAL, &added].concat()[..];
        let (head, render, columns, foot): (_, Render, _, _) = match format {
            Format::JsonLines => (String::new(), text::json_lines, all, ""),
            Format::Csv => (text::csv_header(all), text::csv, all, ""),
            Format::Dot => (dot::HEAD.to_owned(), dot::lines, &added, "}\n"),
            #[cfg(feature = "parquet")]
            Format::Parquet => {
                let mut parquet = parquet::Parquet::new(out, all)?;
                let rows =
                    self.run(|rows| Ok(parquet::cells(all, rows)), |cells| parquet.put(cells))?;
                return parquet.finish().map(|()| rows);
            }
            #[cfg(not(feature = "parquet"))]
            Format::Parquet => return format.check_built().map(|()| 0),
        };
        out.write_all(head.as_bytes())?;
        let rows = self.run(|rows| render(columns, rows), |bytes| out.write_all(&bytes))?;
        out.write_all(foot.as_bytes()).and_then(|()| out.flush()).map(|()| rows)
    }

    /// Renders runs of rows on all cores, and puts them in order.
    fn run<T: Send>(
        &self,
        render: impl Fn(&[Row]) -> io::Result<T> + Sync,
        mut put: impl FnMut(T) -> io::Result<()> + Send,
    ) -> io::Result<u64> {
        let Self { trace, filter, form, progress, .. } = *self;
        let rounds =
            self.extras.contains(&Extra::Round).then(|| RoundNumbers::of_trace(trace, filter));
        let sources = Sources {
            index: &trace.index,
            form,
            rounds: rounds.transpose()?.unwrap_or_default(),
            formulas: Default::default(),
            costs: Default::default(),
        };
        let count = || Counts::of(trace, filter, distinct::NODES_A_PILE, progress);
        let counts = (self.rows == Rows::Positions).then(count).transpose()?;
        let work = |block: Block| {
            let rows = self.rows_of(&block, &sources, counts.as_ref());
            progress(block.outline.count - rows.len() as u64);
            let render = |chunk: &[Row]| render(chunk).inspect(|_| progress(chunk.len() as u64));
            (rows.len() as u64, Vec::from_par_iter(rows.par_chunks(CHUNK).map(render)))
        };
        let mut rows = 0;
        trace.map_blocks(
            filter.entries(&trace.index),
            filter.plies.most,
            work,
            |(count, chunks)| {
                rows += count;
                chunks.into_iter().try_for_each(|chunk| put(chunk?))
            },
        )?;
        Ok(rows)
    }

    fn rows_of<'b>(
        &self,
        block: &'b Block,
        sources: &'b Sources,
        counts: Option<&Counts>,
    ) -> Vec<Row<'b>> {
        let mut line = self.extras.contains(&Extra::Line).then(|| LineText::at_start_of(block));
        let (mut counts, mut rows) = (counts.map(|counts| counts.in_block(block)), Vec::new());
        for seen in self.filter.view(block) {
            let node = seen.node;
            let line =
                line.as_mut().map(|it| it.enter(node.ply.into(), node.arrival.mv, &node.position));
            if !seen.is_admitted {
                continue;
            }
            let count = counts.as_mut().and_then(|counts| counts.next()?);
            if count.is_some() || counts.is_none() {
                rows.push(Row::new(seen, sources, line.map(str::to_owned), count));
            }
        }
        rows
    }
}
