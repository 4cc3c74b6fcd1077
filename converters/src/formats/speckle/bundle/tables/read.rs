//! Reads one Parquet file.

use bytes::Bytes;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::{ParquetError, Result as ParquetResult};
use parquet::file::reader::{FileReader, SerializedFileReader};

use super::cell::{Cell, FromCell};
use crate::interface::limits::Budget;
use crate::{Place, ReadError};

/// A file that has been read.
pub struct TableFile {
    name: String,
    columns: Vec<(String, Vec<Cell>)>,
}

impl TableFile {
    /// Takes what it unpacks from `budget`.
    pub fn parse(name: &str, bytes: Vec<u8>, budget: &mut Budget) -> Result<Self, ReadError> {
        let place = || Place::Object(name.to_owned());
        let damaged = |error: ParquetError| {
            ReadError::invalid(
                place(),
                format_args!("the file is damaged, or is no table of a bundle ({error})"),
            )
        };
        let reader = guarded(|| SerializedFileReader::new(Bytes::from(bytes))).map_err(damaged)?;
        for chunk in reader.metadata().row_groups().iter().flat_map(|group| group.columns()) {
            let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
            if [start, chunk.compressed_size(), chunk.uncompressed_size(), chunk.num_values()]
                .iter()
                .any(|&size| size < 0)
            {
                return Err(ReadError::invalid(place(), "a column has a negative size"));
            }
            let cells = chunk.num_values().unsigned_abs().saturating_mul(size_of::<Cell>() as u64);
            let bytes = cells.saturating_add(chunk.uncompressed_size().unsigned_abs());
            budget.spend(bytes).map_err(|error| error.at(place()))?;
        }
        Ok(Self { name: name.to_owned(), columns: guarded(|| read_columns(&reader)).map_err(damaged)? })
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let count = self.columns.first().map_or(0, |(_, cells)| cells.len());
        (0..count).map(|index| Row { file: self, index })
    }
}

/// The decoders of `parquet` index by what the file says, and panic if that is wrong.
fn guarded<T>(decode: impl FnOnce() -> ParquetResult<T>) -> ParquetResult<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(decode))
        .unwrap_or_else(|_| Err(ParquetError::General("it cannot be decoded".to_owned())))
}

/// Lets a cell share the bytes of a page, where a dictionary can repeat one long text in every row.
struct Shared(ByteArray);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        self.0.data()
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
                    read_cells(typed, rows, |bytes| Cell::Bytes(Bytes::from_owner(Shared(bytes))))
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

    /// About how many numbers would take the room of its texts.
    pub fn weight(self) -> u64 {
        let cells =
            self.file.columns.iter().filter_map(|(_, cells)| <&[u8]>::from_cell(cells.get(self.index)?));
        cells.map(|bytes| (bytes.len() / size_of::<f64>()) as u64).sum::<u64>() + 1
    }

    pub fn error(self, cause: impl std::fmt::Display) -> ReadError {
        ReadError::invalid(Place::Object(format!("{}, row {}", self.file.name, self.index + 1)), cause)
    }
}
