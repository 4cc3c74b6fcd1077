//! Flat Parquet tables, column by column.

use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{Compression, ZstdLevel};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::column::writer::{ColumnWriter, ColumnWriterImpl};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::{ParquetError, Result as ParquetResult};
use parquet::file::properties::WriterProperties;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;
use parquet::schema::types::ColumnPath;

use super::spec::{BASE_NAME, Schema};
use crate::{Limits, Place, ReadError, Sink, WriteError};

/// A page of Parquet holds at most 2 GB, and a reader unpacks a group of rows at once.
const GROUP_BYTES: usize = 64 << 20;

#[derive(Clone, Debug, Default)]
pub enum Cell {
    #[default]
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    Bytes(Bytes),
}

macro_rules! cell_from {
    ($($source:ty => |$value:ident| $cell:expr,)*) => {$(
        impl From<$source> for Cell {
            fn from($value: $source) -> Self {
                $cell
            }
        }
    )*};
}

cell_from! {
    bool => |truth| Self::Bool(truth),
    i32 => |number| Self::Int(number.into()),
    f64 => |number| Self::Float(number),
    Vec<u8> => |bytes| Self::Bytes(bytes.into()),
    String => |text| Self::Bytes(text.into()),
    &str => |text| text.to_owned().into(),
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

/// An array of cells from values of any types.
macro_rules! cells {
    ($($value:expr),*) => { [$($crate::speckle::bundle::tables::Cell::from($value)),*] };
}
pub(super) use cells;

/// What a cell can be read as.
pub trait FromCell<'c>: Sized {
    const EXPECTED: &'static str;

    fn from_cell(cell: &'c Cell) -> Option<Self>;
}

macro_rules! from_cell {
    ($($target:ty, $expected:literal: $pattern:pat => $value:expr;)*) => {$(
        impl<'c> FromCell<'c> for $target {
            const EXPECTED: &'static str = $expected;

            fn from_cell(cell: &'c Cell) -> Option<Self> {
                if let $pattern = cell { $value } else { None }
            }
        }
    )*};
}

from_cell! {
    bool, "true or false": Cell::Bool(truth) => Some(*truth);
    i32, "a 32-bit integer": Cell::Int(number) => (*number).try_into().ok();
    f64, "a float": Cell::Float(number) => Some(*number);
    &'c [u8], "bytes": Cell::Bytes(bytes) => Some(bytes);
    &'c str, "text": Cell::Bytes(bytes) => str::from_utf8(bytes).ok();
}

/// A file that has been read.
pub struct TableFile {
    name: String,
    columns: Vec<(String, Vec<Cell>)>,
}

impl TableFile {
    /// Takes what it unpacks from `budget`.
    pub fn parse(name: &str, bytes: Vec<u8>, limits: &Limits, budget: &mut u64) -> Result<Self, ReadError> {
        let place = || Place::Object(name.to_owned());
        let invalid = |error: ParquetError| ReadError::invalid(place(), error);
        let reader = SerializedFileReader::new(Bytes::from(bytes)).map_err(invalid)?;
        for chunk in reader.metadata().row_groups().iter().flat_map(|group| group.columns()) {
            let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
            if [start, chunk.compressed_size(), chunk.uncompressed_size(), chunk.num_values()]
                .iter()
                .any(|&size| size < 0)
            {
                return Err(ReadError::invalid(place(), "a column has a negative size"));
            }
            let cells = chunk.num_values().unsigned_abs().saturating_mul(size_of::<Cell>() as u64);
            *budget =
                (budget.checked_sub(cells.saturating_add(chunk.uncompressed_size().unsigned_abs()))).ok_or(
                    ReadError::Limit { place: place(), name: "unpacked bytes", limit: limits.unpacked_bytes },
                )?;
        }
        // The decoders of `parquet` index by what the file says.
        let columns = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| read_columns(&reader)))
            .unwrap_or_else(|_| Err(ParquetError::General("a page is damaged".to_owned())));
        Ok(Self { name: name.to_owned(), columns: columns.map_err(invalid)? })
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let count = self.columns.first().map_or(0, |(_, cells)| cells.len());
        (0..count).map(|index| Row { file: self, index })
    }
}

fn read_columns(reader: &SerializedFileReader<Bytes>) -> ParquetResult<Vec<(String, Vec<Cell>)>> {
    let mut columns = Vec::new();
    for (index, column) in reader.metadata().file_metadata().schema_descr().columns().iter().enumerate() {
        let unreadable = |fault| ParquetError::General(format!("the column `{}` {fault}", column.name()));
        if column.max_rep_level() > 0 || column.max_def_level() > 1 {
            return Err(unreadable("is nested"));
        }
        let mut cells = Vec::new();
        for group in 0..reader.num_row_groups() {
            let group = reader.get_row_group(group)?;
            let rows = usize::try_from(group.metadata().column(index).num_values())?;
            let found = match group.get_column_reader(index)? {
                ColumnReader::BoolColumnReader(typed) => read_cells(typed, rows, Cell::Bool),
                ColumnReader::Int32ColumnReader(typed) => read_cells(typed, rows, Cell::from),
                ColumnReader::Int64ColumnReader(typed) => read_cells(typed, rows, Cell::Int),
                ColumnReader::DoubleColumnReader(typed) => read_cells(typed, rows, Cell::Float),
                ColumnReader::ByteArrayColumnReader(typed) => {
                    read_cells(typed, rows, |bytes: ByteArray| bytes.data().to_vec().into())
                }
                _ => Err(unreadable("has a type that bundles do not use")),
            }?;
            if i64::try_from(found.len()) != Ok(group.metadata().num_rows()) {
                return Err(unreadable("is cut short"));
            }
            cells.extend(found);
        }
        columns.push((column.name().to_owned(), cells));
    }
    Ok(columns)
}

fn read_cells<T: DataType>(
    mut reader: ColumnReaderImpl<T>,
    rows: usize,
    cell: impl Fn(T::T) -> Cell,
) -> ParquetResult<Vec<Cell>> {
    let (mut levels, mut values) = (Vec::new(), Vec::new());
    reader.read_records(rows, Some(&mut levels), None, &mut values)?;
    let mut values = values.into_iter().map(cell);
    if levels.is_empty() {
        return Ok(values.collect());
    }
    Ok(levels
        .iter()
        .map(|&level| if level == 0 { Cell::Null } else { values.next().unwrap_or_default() })
        .collect())
}

#[derive(Clone, Copy)]
pub struct Row<'f> {
    file: &'f TableFile,
    index: usize,
}

impl<'f> Row<'f> {
    pub fn optional<T: FromCell<'f>>(self, column: &str) -> Result<Option<T>, ReadError> {
        let cells = self.file.columns.iter().find(|(name, _)| name == column);
        match cells.and_then(|(_, cells)| cells.get(self.index)) {
            None | Some(Cell::Null) => Ok(None),
            Some(cell) => (T::from_cell(cell).map(Some))
                .ok_or_else(|| self.error(format_args!("`{column}` is not {}", T::EXPECTED))),
        }
    }

    pub fn get<T: FromCell<'f>>(self, column: &str) -> Result<T, ReadError> {
        self.optional(column)?.ok_or_else(|| self.error(format_args!("it has no `{column}`")))
    }

    pub fn error(self, cause: impl std::fmt::Display) -> ReadError {
        ReadError::invalid(Place::Object(format!("{}, row {}", self.file.name, self.index + 1)), cause)
    }
}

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
