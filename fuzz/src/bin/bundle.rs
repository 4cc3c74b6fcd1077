//! Reads the bundle in the folder that the variable `BUNDLE` names, after edits to its cells and bytes.
#![no_main]

use std::collections::BTreeMap;
use std::io;
use std::sync::LazyLock;

use arbitrary::Arbitrary;
use parquet::basic::Type;
use parquet::column::writer::{ColumnWriter, ColumnWriterImpl};
use parquet::data_type::DataType;
use parquet::errors::Result;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::file::writer::SerializedFileWriter;
use parquet::record::Field;
use scadkit::converters::{Input, Resolver, format_named};

#[derive(Arbitrary, Debug)]
enum Edit<'a> {
    Cell { row: u8, column: u8, value: Option<&'a [u8]> },
    CopyCell { row: u8, column: u8, from: u8 },
    CopyRow(u8),
    RemoveRow(u8),
    Byte { offset: u16, value: u8 },
}

#[derive(Clone)]
struct Files(BTreeMap<String, Vec<u8>>);

impl Resolver for Files {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        self.0.get(path).cloned().ok_or(io::ErrorKind::NotFound.into())
    }

    fn list(&self) -> io::Result<Vec<String>> {
        Ok(self.0.keys().cloned().collect())
    }
}

static SEED: LazyLock<Files> = LazyLock::new(|| {
    let entries = std::fs::read_dir(std::env::var("BUNDLE").expect("BUNDLE is set")).expect("it is a folder");
    let files = entries.flatten().map(|entry| {
        (entry.file_name().to_string_lossy().into(), std::fs::read(entry.path()).expect("it has only files"))
    });
    Files(files.collect())
});

libfuzzer_sys::fuzz_target!(
    // The reader turns panics of `parquet` into errors, so only one that gets out is a finding.
    init: std::panic::set_hook(Box::new(|panic| eprintln!("{panic}"))),
    |edits: Vec<(u8, Edit)>| {
        let mut files = SEED.clone();
        for (index, bytes) in files.0.values_mut().enumerate() {
            let own = edits.iter().filter(|(table, _)| usize::from(*table) % SEED.0.len() == index);
            let own: Vec<_> = own.map(|(_, edit)| edit).collect();
            if !own.is_empty() {
                *bytes = edited(bytes, &own).unwrap_or_default();
            }
        }
        let format = format_named("bundle").expect("the feature is on");
        if let Ok(reading) = format.read(Input::new(&[]).with_resolver(&files), &scadkit_fuzz::read_options()) {
            scadkit_fuzz::write_and_read_back(&reading.model, edits.len());
        }
    }
);

fn edited(table: &[u8], edits: &[&Edit]) -> Result<Vec<u8>> {
    let reader = SerializedFileReader::new(bytes::Bytes::copy_from_slice(table))?;
    let schema = reader.metadata().file_metadata().schema_descr();
    let mut rows = Vec::<Vec<Field>>::new();
    for row in reader.get_row_iter(None)? {
        rows.push(row?.into_columns().into_iter().map(|(_, field)| field).collect());
    }
    for edit in edits {
        let Some(last) = rows.len().checked_sub(1) else { break };
        let at = |row: u8| usize::from(row) % (last + 1);
        let of = |column: u8| usize::from(column) % schema.num_columns();
        match **edit {
            Edit::Cell { row, column, value } => {
                let kind = schema.column(of(column));
                rows[at(row)][of(column)] =
                    value.map_or(Field::Null, |value| field(kind.name(), kind.physical_type(), value));
            }
            Edit::CopyCell { row, column, from } => {
                rows[at(row)][of(column)] = rows[at(from)][of(column)].clone()
            }
            Edit::CopyRow(row) => rows.push(rows[at(row)].clone()),
            Edit::RemoveRow(row) => _ = rows.remove(at(row)),
            Edit::Byte { .. } => {}
        }
    }

    let mut file = SerializedFileWriter::new(Vec::new(), schema.root_schema_ptr(), Default::default())?;
    let mut group = file.next_row_group()?;
    for index in 0..schema.num_columns() {
        let mut column = group.next_column()?.expect("the schema has it");
        write_column(column.untyped(), rows.iter().map(|row| &row[index]))?;
        column.close()?;
    }
    group.close()?;
    let mut bytes = file.into_inner()?;
    for edit in edits {
        if let Edit::Byte { offset, value } = **edit {
            let offset = usize::from(offset) % bytes.len();
            bytes[offset] = value;
        }
    }
    Ok(bytes)
}

fn field(column: &str, kind: Type, value: &[u8]) -> Field {
    let word: [u8; 8] = std::array::from_fn(|index| value.get(index).copied().unwrap_or(0));
    match kind {
        Type::BOOLEAN => Field::Bool(word[0] % 2 == 1),
        Type::INT32 => Field::Int(i64::from_le_bytes(word) as i32),
        Type::DOUBLE => Field::Double(f64::from_be_bytes(word)),
        // A geometry needs its magic and checksum to be looked at.
        _ if column == "content" => {
            let body = value.get(5..).unwrap_or_default();
            let checksum = crc32fast::hash(body).to_le_bytes();
            Field::Bytes([b"SGEO\x01", &word[..5], &[0; 2], &checksum, body].concat().into())
        }
        _ => Field::Bytes(value.to_vec().into()),
    }
}

fn write_column<'a>(writer: &mut ColumnWriter, cells: impl Iterator<Item = &'a Field>) -> Result<()> {
    fn write<T: DataType>(writer: &mut ColumnWriterImpl<T>, cells: Vec<Option<T::T>>) -> Result<()> {
        let levels: Vec<_> = cells.iter().map(|cell| i16::from(cell.is_some())).collect();
        writer.write_batch(&cells.into_iter().flatten().collect::<Vec<_>>(), Some(&levels), None).map(drop)
    }
    macro_rules! write_matching {
        ($writer:ident, $($pattern:pat => $value:expr),*) => {
            write($writer, cells.map(|cell| match cell { $($pattern => Some($value),)* _ => None }).collect())
        };
    }
    match writer {
        ColumnWriter::BoolColumnWriter(typed) => write_matching!(typed, Field::Bool(it) => *it),
        ColumnWriter::Int32ColumnWriter(typed) => write_matching!(typed, Field::Int(it) => *it),
        ColumnWriter::DoubleColumnWriter(typed) => write_matching!(typed, Field::Double(it) => *it),
        ColumnWriter::ByteArrayColumnWriter(typed) => {
            write_matching!(typed, Field::Bytes(it) => it.clone(), Field::Str(it) => it.as_str().into())
        }
        _ => Ok(()),
    }
}
