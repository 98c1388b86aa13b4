//! A trace as rows for other tools, or as a graph.

mod columns;
mod distinct;
#[cfg(feature = "parquet")]
mod parquet;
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
use crate::search::record::Node;
use crate::support::named::{Named, named};
use columns::Column;
pub use columns::Extra;
use distinct::PositionCounts;
use row::{ExportRow, LineText, Memo, RoundNumbers, RowSources};

named! {
    pub enum Format: "format" {
        JsonLines = "jsonl",
        Csv = "csv",
        Dot = "dot",
        Parquet = "parquet",
    }
}

impl Format {
    /// Fails, and says what to do, if this build lacks the format.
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
    pub rows: RowUnit,
    /// The lines that a graph's label gives to a node's value and bounds.
    pub describe: &'a (dyn Fn(&Node) -> Vec<String> + Sync),
    /// Called with each further number of nodes looked at. They add up to [`Self::extent`].
    pub progress: &'a (dyn Fn(u64) + Sync),
}

/// What there is a row for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RowUnit {
    Nodes,
    /// The first node that has each chessbyte.
    Positions,
}

impl<'a> Export<'a> {
    /// A row for each node, with the usual columns.
    pub fn new(trace: &'a Trace, filter: Filter) -> Self {
        Self {
            trace,
            filter,
            form: None,
            extras: &[],
            rows: RowUnit::Nodes,
            describe: &|_| Vec::new(),
            progress: &|_| {},
        }
    }

    /// How many nodes have to be looked at. Counting positions takes a pass of its own.
    pub fn extent(&self) -> u64 {
        let passes = if self.rows == RowUnit::Positions { 2 } else { 1 };
        passes * self.trace.extent(&self.filter)
    }

    /// Writes the nodes that the filter admits, and counts the rows.
    pub fn write(&self, format: Format, out: impl Write + Send) -> io::Result<u64> {
        let added = self.added_columns();
        let all = [columns::USUAL, &added].concat();
        match format {
            Format::JsonLines => self.write_text(out, "", |rows| text::json_lines(&all, rows), ""),
            Format::Csv => {
                self.write_text(out, &text::csv_header(&all), |rows| text::csv(&all, rows), "")
            }
            Format::Dot => self.write_text(
                out,
                text::DOT_HEADER,
                |rows| text::dot(&added, rows, self.describe),
                text::DOT_FOOTER,
            ),
            #[cfg(feature = "parquet")]
            Format::Parquet => {
                let mut file = parquet::Parquet::new(out, &all)?;
                let rows =
                    self.run(|rows| Ok(parquet::cells(&all, rows)), |cells| file.put(cells))?;
                file.finish()?;
                Ok(rows)
            }
            #[cfg(not(feature = "parquet"))]
            Format::Parquet => {
                format.check_built()?;
                Ok(0)
            }
        }
    }

    /// The columns after the usual ones. Their order does not depend on the order of asking.
    fn added_columns(&self) -> Vec<(&'static str, Column)> {
        let mut added = Vec::new();
        if self.form.is_some() {
            added.extend(columns::FORMULA);
        }
        for extra in Extra::ALL {
            if self.extras.contains(extra) {
                added.extend(extra.columns());
            }
        }
        if self.rows == RowUnit::Positions {
            added.extend(columns::COUNT);
        }
        added
    }

    fn write_text(
        &self,
        mut out: impl Write + Send,
        header: &str,
        render: impl Fn(&[ExportRow]) -> io::Result<Vec<u8>> + Sync,
        footer: &str,
    ) -> io::Result<u64> {
        out.write_all(header.as_bytes())?;
        let rows = self.run(render, |bytes| out.write_all(&bytes))?;
        out.write_all(footer.as_bytes())?;
        out.flush()?;
        Ok(rows)
    }

    /// Renders chunks of rows on all cores, gives them to `put` in order, and counts the rows.
    fn run<T: Send>(
        &self,
        render: impl Fn(&[ExportRow]) -> io::Result<T> + Sync,
        mut put: impl FnMut(T) -> io::Result<()> + Send,
    ) -> io::Result<u64> {
        let Self { trace, filter, progress, .. } = *self;
        let sources = self.sources()?;
        let counts = match self.rows {
            RowUnit::Nodes => None,
            RowUnit::Positions => {
                Some(PositionCounts::of(trace, filter, distinct::NODES_A_PILE, progress)?)
            }
        };
        let render_chunk = |chunk: &[ExportRow]| -> io::Result<T> {
            let rendered = render(chunk)?;
            progress(chunk.len() as u64);
            Ok(rendered)
        };
        let mut total = 0;
        trace.map_blocks(
            filter.entries(&trace.index),
            filter.plies.most,
            |block| {
                let rows = self.rows_of(&block, &sources, counts.as_ref());
                progress(block.outline.count - rows.len() as u64);
                let chunks: Vec<_> = rows.par_chunks(CHUNK).map(render_chunk).collect();
                (rows.len() as u64, chunks)
            },
            |(rows, chunks)| {
                total += rows;
                for chunk in chunks {
                    put(chunk?)?;
                }
                Ok(())
            },
        )?;
        Ok(total)
    }

    fn sources(&self) -> io::Result<RowSources<'a>> {
        let rounds = if self.extras.contains(&Extra::Round) {
            RoundNumbers::of_trace(self.trace, self.filter)?
        } else {
            RoundNumbers::default()
        };
        let starts = self.trace.starts_for(&self.filter)?;
        Ok(RowSources {
            schemes: starts.iter().map(|start| (start.search, start.scheme)).collect(),
            index: &self.trace.index,
            form: self.form,
            rounds,
            formulas: Memo::default(),
            costs: Memo::default(),
        })
    }

    fn rows_of<'b>(
        &self,
        block: &'b Block,
        sources: &'b RowSources,
        counts: Option<&PositionCounts>,
    ) -> Vec<ExportRow<'b>> {
        let mut line = self.extras.contains(&Extra::Line).then(|| LineText::at_start_of(block));
        let mut counts = counts.map(|counts| counts.in_block(block));
        let mut rows = Vec::new();
        for filtered in self.filter.view(block) {
            let node = filtered.node;
            if let Some(line) = &mut line {
                line.enter(node.ply.into(), node.arrival.mv, &node.position);
            }
            if !filtered.is_admitted {
                continue;
            }
            let mut count = None;
            if let Some(counts) = &mut counts {
                count = counts.next().flatten();
                if count.is_none() {
                    // An earlier row has this position.
                    continue;
                }
            }
            let line = line.as_ref().map(|line| line.text().to_owned());
            rows.push(ExportRow::new(filtered, sources, line, count));
        }
        rows
    }
}
