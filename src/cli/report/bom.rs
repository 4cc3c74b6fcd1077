//! `scadkit bom` writes the bill of materials as a table, CSV, JSON or XML.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use scadkit::report::text::{abbreviated, assignments, rounded, size};
use scadkit::report::{self, BomRow};
use serde_json::{Value as Json, json};

use super::list;
use crate::cli::convert::Batch;
use crate::cli::data::DataFormat;
use crate::cli::input::InputOptions;
use crate::cli::text;
use crate::cli::{Console, Failure};

/// List the parts of a model with their quantities
#[derive(Args)]
#[command(after_help = "Examples:
  scadkit bom shelf.scad
  scadkit bom shelf.scad parts.csv --all")]
pub struct Bom {
    /// A script, or a model in any format that can be read; `-` is standard input
    input: PathBuf,
    /// A .csv, .json, .xml or .txt file [default: a table on standard output]
    output: Option<PathBuf>,
    /// List the inner pieces of what libraries make, too
    #[arg(long)]
    all: bool,
    /// The format, whatever the extension
    #[arg(long, value_name = "FORMAT")]
    to: Option<ListFormat>,
    #[command(flatten)]
    input_options: InputOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum ListFormat {
    #[value(alias = "txt")]
    Table,
    Csv,
    Json,
    Xml,
}

impl Bom {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let path = self.output.as_deref().unwrap_or(Path::new("-"));
        let format = match (self.to, path.extension()) {
            (Some(format), _) => format,
            (None, None) => ListFormat::Table,
            (None, Some(extension)) => {
                ListFormat::from_str(&extension.to_string_lossy(), true).map_err(|_| {
                    Failure::Usage(format!("`{}` is not a .csv, .json, .xml or .txt file", path.display()))
                })?
            }
        };
        let (reader, mut batch) = (self.input_options.reader(&[&self.input], console)?, Batch::new(console));
        let model = self.input_options.model(&reader, &self.input, console)?;
        let mut options = super::options();
        options.library_internals = self.all;
        let bom = report::bom(&model, &options)?;
        let (rows, units) = (bom.rows, bom.units.symbol());
        let data = || rows.iter().map(|row| json(row, units)).collect();
        let bytes = match format {
            ListFormat::Table => table(&rows, units).into(),
            ListFormat::Csv => csv(&rows, units).expect("writing to memory does not fail"),
            ListFormat::Json => DataFormat::Json.encode("bom", &data()),
            ListFormat::Xml => DataFormat::Xml.encode("bom", &data()),
        };
        batch.add_bytes(&bytes, path)?;
        batch.commit(&reader.files)
    }
}

fn json(row: &BomRow, units: &str) -> Json {
    json!({
        "name": row.name,
        "parameters": row.parameters.to_json(),
        "material": list(&row.materials),
        "quantity": row.quantity,
        "within": row.within,
        "size": row.size,
        "volume": row.volume,
        "units": units,
    })
}

fn table(rows: &[BomRow], units: &str) -> String {
    let head = [
        "quantity",
        "name",
        "within",
        "material",
        &format!("size ({units})"),
        &format!("volume ({units}³)"),
        "parameters",
    ]
    .map(String::from);
    let cells = |row: &BomRow| {
        let (volume, parameters) =
            (rounded(row.volume).to_string(), abbreviated(&assignments(&row.parameters)));
        [
            text::count(row.quantity),
            row.name.clone(),
            abbreviated(&list(&row.within)),
            abbreviated(&list(&row.materials)),
            size(row.size),
            volume,
            parameters,
        ]
    };
    text::table(&[head].into_iter().chain(rows.iter().map(cells)).collect::<Vec<_>>(), &[0, 5])
}

fn csv(rows: &[BomRow], units: &str) -> csv::Result<Vec<u8>> {
    // A spreadsheet would run a cell that starts like a formula, unless an apostrophe marks it as text.
    let as_text = |cell: &str| {
        if cell.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n']) {
            format!("'{cell}")
        } else {
            cell.into()
        }
    };
    let mut writer = csv::Writer::from_writer(vec![]);
    writer.write_record([
        "name",
        "parameters",
        "material",
        "quantity",
        "size_x",
        "size_y",
        "size_z",
        "volume",
        "units",
        "within",
    ])?;
    for row in rows {
        let texts =
            [&row.name, &assignments(&row.parameters), &list(&row.materials)].map(|cell| as_text(cell));
        let numbers = row.size.into_iter().chain([row.volume]).map(|number| rounded(number).to_string());
        writer.write_record(
            texts
                .into_iter()
                .chain([row.quantity.to_string()])
                .chain(numbers)
                .chain([units.into(), as_text(&list(&row.within))]),
        )?;
    }
    writer.into_inner().map_err(|error| error.into_error().into())
}
