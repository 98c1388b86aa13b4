//! Parquet, one row group at a time.

use std::io::{self, Write};
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::data_type::{ByteArray, ByteArrayType, Int64Type};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use super::Sink;
use super::row::{Cell, Column, Columns};
use crate::trace::node::Node;

const GROUP_ROWS: usize = 100_000;

pub struct Parquet<W: Write + Send> {
    writer: SerializedFileWriter<W>,
    columns: Columns,
    group: Vec<Node>,
}

impl<W: Write + Send> Parquet<W> {
    pub fn new(out: W, columns: Columns) -> io::Result<Self> {
        let field = |(name, column)| match column {
            Column::Number(_) => format!("optional int64 {name};"),
            _ => format!("optional binary {name} (STRING);"),
        };
        let schema = parse_message_type(&format!(
            "message node {{ {} }}",
            String::from_iter(columns.iter().map(field))
        ))?;
        let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
        Ok(Self {
            writer: SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties))?,
            columns,
            group: Vec::new(),
        })
    }

    fn write_group(&mut self) -> parquet::errors::Result<()> {
        let mut group = self.writer.next_row_group()?;
        for (_, column) in self.columns.iter() {
            let (mut present, mut numbers, mut texts) = (Vec::new(), Vec::new(), Vec::new());
            for cell in self.group.iter().map(|node| column.cell(node)) {
                present.push(i16::from(!matches!(cell, Cell::Null)));
                match cell {
                    Cell::Null => {}
                    Cell::Number(number) => numbers.push(number),
                    Cell::Text(text) => texts.push(ByteArray::from(&*text)),
                }
            }
            let Some(mut writer) = group.next_column()? else { break };
            match column {
                Column::Number(_) => {
                    writer.typed::<Int64Type>().write_batch(&numbers, Some(&present), None)?
                }
                _ => writer.typed::<ByteArrayType>().write_batch(&texts, Some(&present), None)?,
            };
            writer.close()?;
        }
        self.group.clear();
        group.close().map(drop)
    }
}

impl<W: Write + Send> Sink for Parquet<W> {
    fn put(&mut self, node: &Node) -> io::Result<()> {
        if self.group.len() == GROUP_ROWS {
            self.write_group()?;
        }
        self.group.push(node.clone());
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.write_group()?;
        self.writer.into_inner()?.flush()
    }
}
