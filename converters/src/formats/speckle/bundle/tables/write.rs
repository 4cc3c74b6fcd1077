//! Writes one Parquet file.

use std::sync::Arc;

use parquet::basic::{Compression, ZstdLevel};
use parquet::column::writer::{ColumnWriter, ColumnWriterImpl};
use parquet::data_type::DataType;
use parquet::errors::{ParquetError, Result as ParquetResult};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;
use parquet::schema::types::ColumnPath;

use super::cell::{Cell, FromCell};
use crate::formats::speckle::bundle::spec::{BASE_NAME, Schema};
use crate::{Sink, WriteError};

/// A page of Parquet holds at most 2 GB, and a reader unpacks a group of rows at once.
const GROUP_BYTES: usize = 64 << 20;

/// A table that is being written.
pub struct Rows {
    schema: Schema,
    rows: Vec<Box<[Cell]>>,
}

impl Rows {
    pub fn new(schema: Schema) -> Self {
        Self { schema, rows: Vec::new() }
    }

    /// The number of the next row. The writer's limit keeps it in range.
    pub fn next(&self) -> i32 {
        self.rows.len().try_into().unwrap_or(i32::MAX)
    }

    /// Adds a row. Columns after the last cell are null.
    pub fn push(&mut self, cells: impl IntoIterator<Item = Cell>) {
        self.rows.push(cells.into_iter().collect());
    }

    pub fn save(&self, sink: &mut dyn Sink) -> Result<(), WriteError> {
        let bytes = self.encode().map_err(std::io::Error::other)?;
        Ok(sink.create(&format!("{BASE_NAME}.{}.parquet", self.schema.name))?.write_all(&bytes)?)
    }

    fn encode(&self) -> ParquetResult<Vec<u8>> {
        let schema = parse_message_type(&format!("message schema {{ {} }}", self.schema.columns))?;
        let properties = WriterProperties::builder()
            .set_compression(Compression::ZSTD(ZstdLevel::default()))
            .set_column_dictionary_enabled(ColumnPath::from("content"), false)
            .build();
        let mut file = SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties))?;
        let mut size = 0;
        let groups = self.rows.split_inclusive(|row| {
            size += row.iter().map(|cell| <&[u8]>::from_cell(cell).map_or(8, <[u8]>::len)).sum::<usize>();
            let is_full = size >= GROUP_BYTES;
            size = if is_full { 0 } else { size };
            is_full
        });
        for rows in groups {
            let mut group = file.next_row_group()?;
            let mut index = 0;
            while let Some(mut column) = group.next_column()? {
                let cells = rows.iter().map(|row| row.get(index));
                match column.untyped() {
                    ColumnWriter::BoolColumnWriter(typed) => write_cells(typed, cells, bool::from_cell),
                    ColumnWriter::Int32ColumnWriter(typed) => write_cells(typed, cells, i32::from_cell),
                    ColumnWriter::DoubleColumnWriter(typed) => write_cells(typed, cells, f64::from_cell),
                    ColumnWriter::ByteArrayColumnWriter(typed) => {
                        write_cells(typed, cells, |cell| match cell {
                            Cell::Bytes(bytes) => Some(bytes.clone().into()),
                            _ => None,
                        })
                    }
                    _ => Err(ParquetError::NYI("a type that bundles do not use".to_owned())),
                }?;
                column.close()?;
                index += 1;
            }
            group.close()?;
        }
        file.into_inner()
    }
}

fn write_cells<'c, T: DataType>(
    writer: &mut ColumnWriterImpl<'_, T>,
    cells: impl Iterator<Item = Option<&'c Cell>>,
    value: impl Fn(&'c Cell) -> Option<T::T>,
) -> ParquetResult<()> {
    let values: Vec<_> = cells.map(|cell| cell.and_then(&value)).collect();
    let levels: Vec<_> = values.iter().map(|value| i16::from(value.is_some())).collect();
    let values: Vec<_> = values.into_iter().flatten().collect();
    writer.write_batch(&values, Some(&levels), None).map(drop)
}
