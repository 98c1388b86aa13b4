//! Traces as rows for other tools, or as a graph.

mod columns;
mod context;
mod distinct;
mod dot;
mod memo;
mod parquet;
mod row;
mod sample;
mod selection;
#[cfg(test)]
mod tests;
mod text;
mod waves;

use std::io::{self, Write};
use std::sync::Arc;

use super::block::Block;
use super::filter::Filter;
use super::set::{Member, TraceSet};
use crate::boolean::forms::Form;
use crate::support::named::{Named, named};
use columns::Column;
pub use columns::Extra;
use context::{RoundNumbers, SearchContext};
pub use dot::Describe;
use parquet::ParquetWriter;
use row::{ExportRow, Functions, LineText};
pub use sample::Sample;
use selection::RowSelection;
pub use selection::RowUnit;
use text::TextWriter;
use waves::{CHUNK_ROWS, Chunk, RowWriter, Waves};

named! {
    pub enum Format: "format" {
        JsonLines = "jsonl",
        Csv = "csv",
        Dot = "dot",
        Parquet = "parquet",
    }
}

pub struct Export<'a> {
    pub traces: &'a dyn TraceSet,
    pub filter: Filter,
    /// The form of each node's function to add.
    pub form: Option<Form>,
    pub extras: &'a [Extra],
    pub rows: RowUnit,
    pub sample: Option<Sample>,
    pub describe: &'a Describe,
    /// Called with each further amount of work done. They add up to [`Self::work`].
    pub progress: &'a (dyn Fn(u64) + Sync),
}

impl<'a> Export<'a> {
    /// A row for each node, with the usual columns.
    pub fn new(traces: &'a dyn TraceSet, filter: Filter) -> Self {
        Self {
            traces,
            filter,
            form: None,
            extras: &[],
            rows: RowUnit::Nodes,
            sample: None,
            describe: &|_, _| Vec::new(),
            progress: &|_| {},
        }
    }

    /// The nodes that have to be looked at, or else the rows of the sample. Counting positions takes
    /// a pass of its own.
    pub fn work(&self) -> io::Result<u64> {
        let nodes = self.traces.total_extent(&self.filter)?;
        let counting = if self.rows == RowUnit::Positions { nodes } else { 0 };
        Ok(counting + self.sample.map_or(nodes, |sample| sample.rows.min(nodes)))
    }

    /// Writes the nodes that the filter admits, and counts the rows.
    pub fn write(&self, format: Format, mut out: impl Write + Send) -> io::Result<u64> {
        let out: &mut (dyn Write + Send) = &mut out;
        let added = self.added_columns();
        let all = [columns::USUAL, &added].concat();
        match format {
            Format::JsonLines => self.write_text(out, "", &|rows| text::json_lines(&all, rows), ""),
            Format::Csv => {
                self.write_text(out, &text::csv_header(&all), &|rows| text::csv(&all, rows), "")
            }
            Format::Dot => {
                let render = |rows: &[ExportRow]| dot::statements(&added, rows, self.describe);
                // An edge is labelled with its move.
                let extras = &[self.extras, &[Extra::San]].concat();
                Export { extras, ..*self }.write_text(out, dot::HEADER, &render, dot::FOOTER)
            }
            Format::Parquet => {
                let mut writer = ParquetWriter::new(out, &all)?;
                let rows = self.run(&mut writer, &|rows| Ok(parquet::by_column(&all, rows)))?;
                writer.finish()?;
                Ok(rows)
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
        out: &mut (dyn Write + Send),
        header: &str,
        render: &Render<Vec<u8>>,
        footer: &str,
    ) -> io::Result<u64> {
        out.write_all(header.as_bytes())?;
        let rows = self.run(&mut TextWriter(out), render)?;
        out.write_all(footer.as_bytes())?;
        out.flush()?;
        Ok(rows)
    }

    /// Renders the rows on all cores, gives them to the writer in order, and counts them.
    fn run<W: RowWriter>(&self, writer: &mut W, render: &Render<W::Rendered>) -> io::Result<u64> {
        let Self { traces, filter, progress, .. } = *self;
        let selection = RowSelection::new(traces, filter, self.rows, self.sample, progress)?;
        let functions = Functions::new(self.form);
        let mut waves = Waves::new(writer, |rows| {
            let rendered = render(rows)?;
            progress(rows.len() as u64);
            Ok(rendered)
        });
        traces.each(&mut |member| {
            let rounds = if self.extras.contains(&Extra::Round) {
                RoundNumbers::of_trace(member.trace, filter)?
            } else {
                RoundNumbers::default()
            };
            let entries = (filter.entries(&member.trace.index))
                .filter(|entry| selection.needs(member.block_key(entry.outline.first_id)));
            member.trace.map_blocks(
                entries,
                filter.plies.most,
                |block| self.chunks_of(member, &block, &selection, &rounds, &functions),
                |chunks| {
                    for chunk in chunks? {
                        waves.push(chunk)?;
                    }
                    Ok(())
                },
            )
        })?;
        waves.finish()
    }

    /// A block's rows. They need nothing more of the block or its trace.
    fn chunks_of<'e>(
        &self,
        member: Member,
        block: &Block,
        selection: &RowSelection,
        rounds: &RoundNumbers,
        functions: &'e Functions,
    ) -> io::Result<Vec<Chunk<'e>>> {
        let key = member.block_key(block.outline.first_id);
        let context = Arc::new(SearchContext::of(member, block.outline.search)?);
        let mut line = self.extras.contains(&Extra::Line).then(|| LineText::at_start_of(block));
        let mut counts = selection.counts.as_ref().map(|counts| counts.in_block(key));
        let mut draw = selection.shares.as_ref().map(|shares| shares.in_block(key));
        let wants_san = self.extras.contains(&Extra::San);
        let mut chunks: Vec<Chunk> = Vec::new();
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
            if let Some(draw) = &mut draw
                && !draw.takes_next()
            {
                continue;
            }
            let mut row = ExportRow::new(filtered, Arc::clone(&context), functions);
            row.size = member.trace.index.size_of(node);
            row.round = rounds.of(node);
            if wants_san {
                row.san = row::san(filtered);
            }
            row.line = line.as_ref().map(|line| line.text().to_owned());
            row.count = count;
            push_in_chunks(&mut chunks, row);
        }
        if self.sample.is_none() {
            let rows: usize = chunks.iter().map(Vec::len).sum();
            (self.progress)(block.outline.count - rows as u64);
        }
        Ok(chunks)
    }
}

/// Turns a chunk of rows into what a format's writer takes.
type Render<'r, T> = dyn Fn(&[ExportRow]) -> io::Result<T> + Sync + 'r;

fn push_in_chunks<'e>(chunks: &mut Vec<Chunk<'e>>, row: ExportRow<'e>) {
    match chunks.last_mut() {
        Some(last) if last.len() < CHUNK_ROWS => last.push(row),
        _ => {
            let mut chunk = Vec::with_capacity(CHUNK_ROWS);
            chunk.push(row);
            chunks.push(chunk);
        }
    }
}
