//! Parquet, with a row group for each wave of rows.

use std::io::{self, Write};
use std::sync::Arc;

use parquet::basic::{Compression, Encoding};
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::parser::parse_message_type;

use super::columns::{Cell, Column, Columns};
use super::row::ExportRow;
use super::waves::RowWriter;

/// These are nearly in order, so their differences take little room.
const ID_COLUMNS: [&str; 2] = ["id", "parent"];

/// One column of some rows. Only the fields that suit its type have anything in it.
#[derive(Default)]
pub struct ColumnValues {
    /// For each row: 1 if it has a value, and 0 for null.
    present: Vec<i16>,
    numbers: Vec<i64>,
    fractions: Vec<f64>,
    /// The texts lie end to end, since freeing each one apart would take longer than writing it.
    letters: Vec<u8>,
    text_lengths: Vec<usize>,
}

impl ColumnValues {
    fn push(&mut self, cell: Cell) {
        self.present.push(i16::from(!matches!(cell, Cell::Null)));
        match cell {
            Cell::Null => {}
            Cell::Number(number) => self.numbers.push(number),
            Cell::Fraction(fraction) => self.fractions.push(fraction),
            Cell::Text(text) => {
                self.letters.extend_from_slice(text.as_bytes());
                self.text_lengths.push(text.len());
            }
        }
    }

    fn write(self, column: Column, writer: &mut SerializedColumnWriter) -> io::Result<()> {
        let present = Some(&self.present[..]);
        match column {
            Column::Fraction(_) => {
                writer.typed::<DoubleType>().write_batch(&self.fractions, present, None)?
            }
            Column::Number(_) | Column::Signed(_) | Column::Count(_) => {
                writer.typed::<Int64Type>().write_batch(&self.numbers, present, None)?
            }
            Column::Text(_) | Column::Written(_) => {
                let texts = cut(self.letters.into(), &self.text_lengths);
                writer.typed::<ByteArrayType>().write_batch(&texts, present, None)?
            }
        };
        Ok(())
    }
}

fn cut(letters: ByteArray, lengths: &[usize]) -> Vec<ByteArray> {
    let mut texts = Vec::with_capacity(lengths.len());
    let mut start = 0;
    for &length in lengths {
        texts.push(letters.slice(start, length));
        start += length;
    }
    texts
}

pub fn by_column(columns: &Columns, rows: &[ExportRow]) -> Vec<ColumnValues> {
    let mut all = Vec::new();
    for (_, column) in columns {
        let mut values = ColumnValues::default();
        for row in rows {
            values.push(column.cell(row));
        }
        all.push(values);
    }
    all
}

pub struct ParquetWriter<'a> {
    file: SerializedFileWriter<&'a mut (dyn Write + Send)>,
    columns: &'a Columns,
}

impl<'a> ParquetWriter<'a> {
    pub fn new(out: &'a mut (dyn Write + Send), columns: &'a Columns) -> io::Result<Self> {
        let field = |&(name, column): &(&str, Column)| match column {
            Column::Number(_) | Column::Signed(_) | Column::Count(_) => {
                format!("optional int64 {name};")
            }
            Column::Fraction(_) => format!("optional double {name};"),
            Column::Text(_) | Column::Written(_) => format!("optional binary {name} (STRING);"),
        };
        let fields: String = columns.iter().map(field).collect();
        let schema = parse_message_type(&format!("message node {{ {fields} }}"))?;
        let mut properties = WriterProperties::builder().set_compression(Compression::SNAPPY);
        for name in ID_COLUMNS {
            properties = properties
                .set_column_dictionary_enabled(name.into(), false)
                .set_column_encoding(name.into(), Encoding::DELTA_BINARY_PACKED);
        }
        let file = SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties.build()))?;
        Ok(Self { file, columns })
    }

    pub fn finish(self) -> io::Result<()> {
        self.file.into_inner()?.flush()
    }
}

impl RowWriter for ParquetWriter<'_> {
    type Rendered = Vec<ColumnValues>;

    const WAVE_ROWS: usize = 50_000;

    fn write_wave(&mut self, mut chunks: Vec<Self::Rendered>) -> io::Result<()> {
        if chunks.is_empty() {
            return Ok(());
        }
        let mut group = self.file.next_row_group()?;
        for (index, &(_, column)) in self.columns.iter().enumerate() {
            let Some(mut writer) = group.next_column()? else { break };
            for chunk in &mut chunks {
                std::mem::take(&mut chunk[index]).write(column, &mut writer)?;
            }
            writer.close()?;
        }
        group.close()?;
        Ok(())
    }
}
