//! Parquet, one row group at a time.

use std::io::{self, Write};
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use super::columns::{Cell, Column, Columns};
use super::row::ExportRow;

const GROUP_ROWS: usize = 50_000;

/// The cells of some rows, column by column.
pub type Cells = Vec<Vec<Cell>>;

pub fn cells(columns: &Columns, rows: &[ExportRow]) -> Cells {
    columns.iter().map(|(_, column)| rows.iter().map(|row| column.cell(row)).collect()).collect()
}

pub struct Parquet<'f, W: Write + Send> {
    writer: SerializedFileWriter<W>,
    columns: &'f Columns,
    group: Vec<Cells>,
    rows: usize,
}

impl<'f, W: Write + Send> Parquet<'f, W> {
    pub fn new(out: W, columns: &'f Columns) -> io::Result<Self> {
        let field = |&(name, column): &(&str, Column)| match column {
            Column::Number(_) | Column::Signed(_) | Column::Count(_) => {
                format!("optional int64 {name};")
            }
            Column::Fraction(_) => format!("optional double {name};"),
            Column::Text(_) | Column::Written(_) => format!("optional binary {name} (STRING);"),
        };
        let fields: String = columns.iter().map(field).collect();
        let schema = parse_message_type(&format!("message node {{ {fields} }}"))?;
        let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
        Ok(Self {
            writer: SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties))?,
            columns,
            group: Vec::new(),
            rows: 0,
        })
    }

    fn write_group(&mut self) -> parquet::errors::Result<()> {
        let mut group = self.writer.next_row_group()?;
        for (index, (_, column)) in self.columns.iter().enumerate() {
            let mut present = Vec::new();
            let mut numbers = Vec::new();
            let mut texts = Vec::new();
            let mut fractions = Vec::new();
            for cell in self.group.iter_mut().flat_map(|cells| std::mem::take(&mut cells[index])) {
                present.push(i16::from(!matches!(cell, Cell::Null)));
                match cell {
                    Cell::Null => {}
                    Cell::Number(number) => numbers.push(number),
                    Cell::Fraction(fraction) => fractions.push(fraction),
                    Cell::Text(text) => texts.push(ByteArray::from(&*text)),
                }
            }
            let Some(mut writer) = group.next_column()? else { break };
            match column {
                Column::Fraction(_) => {
                    writer.typed::<DoubleType>().write_batch(&fractions, Some(&present), None)?
                }
                Column::Number(_) | Column::Signed(_) | Column::Count(_) => {
                    writer.typed::<Int64Type>().write_batch(&numbers, Some(&present), None)?
                }
                Column::Text(_) | Column::Written(_) => {
                    writer.typed::<ByteArrayType>().write_batch(&texts, Some(&present), None)?
                }
            };
            writer.close()?;
        }
        self.group.clear();
        self.rows = 0;
        group.close()?;
        Ok(())
    }

    pub fn put(&mut self, cells: Cells) -> io::Result<()> {
        if self.rows >= GROUP_ROWS {
            self.write_group()?;
        }
        self.rows += cells[0].len();
        self.group.push(cells);
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.write_group()?;
        self.writer.into_inner()?.flush()
    }
}
