//! The rows as text: JSON Lines and CSV.

use std::io::{self, Write};

use serde::Serializer;

use super::columns::Columns;
use super::row::ExportRow;
use super::waves::RowWriter;

/// Writes chunks that are already a file's bytes.
pub struct TextWriter<'a>(pub &'a mut (dyn Write + Send));

impl RowWriter for TextWriter<'_> {
    type Rendered = Vec<u8>;

    const WAVE_ROWS: usize = 4096;

    fn write_wave(&mut self, chunks: Vec<Vec<u8>>) -> io::Result<()> {
        for chunk in chunks {
            self.0.write_all(&chunk)?;
        }
        Ok(())
    }
}

pub fn json_lines(columns: &Columns, rows: &[ExportRow]) -> io::Result<Vec<u8>> {
    let mut out = Vec::new();
    for row in rows {
        let cells = columns.iter().map(|(name, column)| (name, column.cell(row)));
        serde_json::Serializer::new(&mut out).collect_map(cells)?;
        out.push(b'\n');
    }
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
