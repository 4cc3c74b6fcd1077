//! `scadkit bom` writes the bill of materials as a table, Markdown, CSV, JSON or XML.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use scadkit::report::text::{assignments, money, rounded};
use scadkit::report::{self, BomRow};
use serde_json::{Value as Json, json};

use super::{bom_table, list};
use crate::cli::convert::Batch;
use crate::cli::data::DataFormat;
use crate::cli::input::InputOptions;
use crate::cli::{Console, Failure};

/// List the parts of a model with their quantities
#[derive(Args)]
#[command(after_help = "Examples:
  scadkit bom shelf.scad
  scadkit bom shelf.scad parts.csv --all
  scadkit bom shelf.scad parts.md")]
pub struct Bom {
    /// A script, or a model in any format that can be read; `-` is standard input
    input: PathBuf,
    /// A .csv, .json, .xml, .md or .txt file [default: a table on standard output]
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
    #[value(alias = "md")]
    Markdown,
}

impl Bom {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let path = self.output.as_deref().unwrap_or(Path::new("-"));
        let format = match (self.to, path.extension()) {
            (Some(format), _) => format,
            (None, None) => ListFormat::Table,
            (None, Some(extension)) => {
                ListFormat::from_str(&extension.to_string_lossy(), true).map_err(|_| {
                    Failure::Usage(format!(
                        "`{}` is not a .csv, .json, .xml, .md or .txt file",
                        path.display()
                    ))
                })?
            }
        };
        let (reader, mut batch) = (self.input_options.reader(&[&self.input], console)?, Batch::new(console));
        let model = self.input_options.model(&reader, &self.input, console)?;
        let mut options = super::options();
        options.library_internals = self.all;
        // Finding a mass fuses meshes, which loading the model has not checked.
        options.limits.triangles = self.input_options.limits().triangles;
        let bom = report::bom(&model, &options)?;
        let (rows, units) = (&bom.rows, bom.units.symbol());
        let data = || rows.iter().map(|row| json(row, units)).collect();
        let bytes = match format {
            ListFormat::Table => bom_table::plain(&bom).into(),
            ListFormat::Markdown => bom_table::markdown(&bom).into(),
            ListFormat::Csv => csv(rows, units).expect("writing to memory does not fail"),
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
        "kind": row.kind.name(),
        "description": row.description,
        "density": row.density,
        "mass": row.mass,
        "price": row.price,
        "total_mass": row.total_mass(),
        "total_cost": row.total_cost(),
    })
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
        "kind",
        "description",
        "density",
        "mass",
        "price",
        "total_mass",
        "total_cost",
    ])?;
    for row in rows {
        let texts =
            [&row.name, &assignments(&row.parameters), &list(&row.materials)].map(|cell| as_text(cell));
        let numbers = row.size.into_iter().chain([row.volume]).map(|number| rounded(number).to_string());
        let number = |number: Option<f64>| number.map(|it| rounded(it).to_string()).unwrap_or_default();
        let money = |amount: Option<f64>| amount.map(money).unwrap_or_default();
        writer.write_record(
            texts
                .into_iter()
                .chain([row.quantity.to_string()])
                .chain(numbers)
                .chain([units.into(), as_text(&list(&row.within))])
                .chain([row.kind.name().into(), as_text(&row.description)])
                .chain([number(row.density), number(row.mass), money(row.price)])
                .chain([number(row.total_mass()), money(row.total_cost())]),
        )?;
    }
    writer.into_inner().map_err(|error| error.into_error().into())
}
