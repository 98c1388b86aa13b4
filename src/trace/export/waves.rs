//! Turns rows into a file's bytes on all cores, in order and in bounded memory.

use std::io;

use rayon::prelude::*;

use super::row::ExportRow;

/// The rows that one core takes at a time.
pub const CHUNK_ROWS: usize = 128;

pub type Chunk<'e> = Vec<ExportRow<'e>>;

/// How a format is written.
pub trait RowWriter: Send {
    /// A chunk of rows, as the file wants it.
    type Rendered: Send;

    /// How many rows are rendered before any of them is written.
    const WAVE_ROWS: usize;

    fn write_wave(&mut self, chunks: Vec<Self::Rendered>) -> io::Result<()>;
}

/// Gathers chunks into waves. One wave is rendered while the one before it is written.
pub struct Waves<'w, 'e, W: RowWriter, R> {
    writer: &'w mut W,
    render: R,
    waiting: Vec<Chunk<'e>>,
    waiting_rows: usize,
    rendered: Vec<W::Rendered>,
    total_rows: u64,
}

impl<'w, 'e, W, R> Waves<'w, 'e, W, R>
where
    W: RowWriter,
    R: Fn(&[ExportRow]) -> io::Result<W::Rendered> + Sync,
{
    pub const fn new(writer: &'w mut W, render: R) -> Self {
        Self {
            writer,
            render,
            waiting: Vec::new(),
            waiting_rows: 0,
            rendered: Vec::new(),
            total_rows: 0,
        }
    }

    pub fn push(&mut self, mut chunk: Chunk<'e>) -> io::Result<()> {
        self.total_rows += chunk.len() as u64;
        self.waiting_rows += chunk.len();
        match self.waiting.last_mut() {
            // A filter or a sample may leave a block only a few rows.
            Some(last) if last.len() + chunk.len() <= CHUNK_ROWS => last.append(&mut chunk),
            _ => self.waiting.push(chunk),
        }
        if self.waiting_rows >= W::WAVE_ROWS {
            self.advance()?;
        }
        Ok(())
    }

    /// Writes all that is left, and counts the rows.
    pub fn finish(mut self) -> io::Result<u64> {
        self.advance()?;
        self.writer.write_wave(self.rendered)?;
        Ok(self.total_rows)
    }

    fn advance(&mut self) -> io::Result<()> {
        let waiting = std::mem::take(&mut self.waiting);
        let earlier = std::mem::take(&mut self.rendered);
        self.waiting_rows = 0;
        let (written, rendered) = rayon::join(
            || self.writer.write_wave(earlier),
            || {
                waiting
                    .into_par_iter()
                    .map(|chunk| (self.render)(&chunk))
                    .collect::<io::Result<_>>()
            },
        );
        written?;
        self.rendered = rendered?;
        Ok(())
    }
}
