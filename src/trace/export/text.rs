//! JSON Lines and CSV.

use std::io;

use serde::Serializer;

use super::row::Columns;
use crate::trace::filter::Seen;

pub fn json_lines(columns: Columns, nodes: &[Seen]) -> io::Result<Vec<u8>> {
    let mut out = Vec::new();
    for Seen { node, .. } in nodes {
        let cells = columns.iter().map(|(name, column)| (name, column.cell(node)));
        serde_json::Serializer::new(&mut out).collect_map(cells)?;
        out.push(b'\n');
    }
    out.shrink_to_fit();
    Ok(out)
}

pub fn csv_header(columns: Columns) -> String {
    Vec::from_iter(columns.iter().map(|(name, _)| name)).join(",") + "\n"
}

pub fn csv(columns: Columns, nodes: &[Seen]) -> io::Result<Vec<u8>> {
    let mut out = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    for Seen { node, .. } in nodes {
        out.serialize(Vec::from_iter(columns.iter().map(|(_, column)| column.cell(node))))?;
    }
    out.into_inner().map_err(|error| error.into_error())
}
