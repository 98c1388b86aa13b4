//! JSON Lines and CSV.

use std::io;

use serde::Serializer;

use super::columns::Columns;
use super::row::Row;

pub fn json_lines(columns: &Columns, rows: &[Row]) -> io::Result<Vec<u8>> {
    let mut out = Vec::new();
    for row in rows {
        let cells = columns.iter().map(|(name, column)| (name, column.cell(row)));
        serde_json::Serializer::new(&mut out).collect_map(cells)?;
        out.push(b'\n');
    }
    out.shrink_to_fit();
    Ok(out)
}

pub fn csv_header(columns: &Columns) -> String {
    Vec::from_iter(columns.iter().map(|&(name, _)| name)).join(",") + "\n"
}

pub fn csv(columns: &Columns, rows: &[Row]) -> io::Result<Vec<u8>> {
    let mut out = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    for row in rows {
        out.serialize(Vec::from_iter(columns.iter().map(|(_, column)| column.cell(row))))?;
    }
    out.into_inner().map_err(|error| error.into_error())
}
