//! `scadkit bom`.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use indexmap::IndexMap;
use scadkit::Model;
use scadkit::objects::{DefinitionId, Members, Object, Walk};
use serde_json::{Value as Json, json};

use super::measure::{Measures, Survey};
use super::{assignments, brief, element_label, material_label, plain_members, shallow};
use crate::cli::convert::Batch;
use crate::cli::data::DataFormat;
use crate::cli::input::InputOptions;
use crate::cli::text::{self, rounded};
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

struct Row {
    name: String,
    parameters: Members,
    materials: String,
    quantity: u64,
    /// Of one piece.
    size: [f64; 3],
    volume: f64,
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
        let (reader, mut batch) = (self.input_options.reader(console)?, Batch::new(console));
        let model = self.input_options.model(&reader, &self.input, console)?;
        let (rows, units) = (rows(&model, self.all), model.units().symbol());
        let data = || rows.iter().map(|row| row.json(units)).collect();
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

/// Counts from the root down, so that each definition is looked into once for each inherited material.
struct Counter<'a> {
    model: &'a Model,
    survey: Survey<'a>,
    quantities: HashMap<DefinitionId, IndexMap<Option<String>, u64>>,
    rows: IndexMap<String, Row>,
}

fn rows(model: &Model, lists_all: bool) -> Vec<Row> {
    let mut counter =
        Counter { model, survey: Survey::new(model), quantities: HashMap::new(), rows: IndexMap::new() };
    counter.count(model.resolve(model.units()), 1, None);
    for (id, definition) in model.definitions_in_order().rev() {
        let is_opened = lists_all || definition.base.members.get("inLibrary").is_none();
        for (material, quantity) in counter.quantities.remove(&id).unwrap_or_default() {
            let measures = counter.survey.definition(id).clone();
            counter.add(
                definition.name.clone(),
                definition.parameters.clone(),
                &measures,
                material.clone(),
                quantity,
            );
            if is_opened {
                counter.count(model.resolve_definition(id, model.units()), quantity, material);
            }
        }
    }
    if counter.rows.is_empty() {
        // A model without parts is one itself.
        let measures = counter.survey.measure(model.resolve(model.units()));
        let name = if let Object::Collection(root) = &**model.root() { &root.name } else { "model" };
        counter.add(name.into(), Members::new(), &measures, None, 1);
    }
    let mut rows: Vec<_> = counter.rows.into_values().collect();
    rows.sort_by_cached_key(|row| row.name.to_lowercase());
    rows
}

impl<'a> Counter<'a> {
    /// Counts what one level holds, when there are `quantity` of that level.
    fn count(&mut self, walk: Walk<'a>, quantity: u64, inherited: Option<String>) {
        for placed in shallow(walk) {
            let material = placed.material.map(|it| material_label(it)).or(inherited.clone());
            match placed.object {
                Object::Instance(instance) => {
                    let material =
                        material.filter(|_| self.survey.definition(instance.definition).inherits_material);
                    let total =
                        self.quantities.entry(instance.definition).or_default().entry(material).or_default();
                    *total = total.saturating_add(quantity);
                }
                Object::Element(element) if !element.display.is_empty() => {
                    let display = self.model.resolve_objects(&element.display, self.model.units());
                    let measures = self.survey.measure(display.inheriting(placed.units));
                    self.add(element_label(element), plain_members(element), &measures, material, quantity);
                }
                _ => {}
            }
        }
    }

    /// Things that would look the same in the list share a row.
    fn add(
        &mut self,
        name: String,
        parameters: Members,
        measures: &Measures,
        inherited: Option<String>,
        quantity: u64,
    ) {
        let inherited = inherited.filter(|_| measures.inherits_material);
        let materials: BTreeSet<_> = measures.materials.iter().cloned().chain(inherited).collect();
        let materials = Vec::from_iter(materials).join(", ");
        let (size, volume) = (measures.bounds.map_or([0.0; 3], |it| it.size()), measures.volume);
        let key = format!("{:?}", (&name, &parameters, &materials, text::size(size), rounded(volume)));
        let row =
            self.rows.entry(key).or_insert(Row { name, parameters, materials, quantity: 0, size, volume });
        row.quantity = row.quantity.saturating_add(quantity);
    }
}

impl Row {
    fn json(&self, units: &str) -> Json {
        json!({
            "name": self.name,
            "parameters": self.parameters.to_json(),
            "material": self.materials,
            "quantity": self.quantity,
            "size": self.size,
            "volume": self.volume,
            "units": units,
        })
    }
}

fn table(rows: &[Row], units: &str) -> String {
    let head = [
        "quantity",
        "name",
        "material",
        &format!("size ({units})"),
        &format!("volume ({units}³)"),
        "parameters",
    ]
    .map(String::from);
    let cells = |row: &Row| {
        let (volume, parameters) = (rounded(row.volume).to_string(), brief(assignments(&row.parameters)));
        [
            text::count(row.quantity),
            row.name.clone(),
            brief(row.materials.clone()),
            text::size(row.size),
            volume,
            parameters,
        ]
    };
    text::table(&[head].into_iter().chain(rows.iter().map(cells)).collect::<Vec<_>>(), &[0, 4])
}

fn csv(rows: &[Row], units: &str) -> csv::Result<Vec<u8>> {
    // A spreadsheet would take such a cell for a formula.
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
    ])?;
    for row in rows {
        let texts = [&row.name, &assignments(&row.parameters), &row.materials].map(|cell| as_text(cell));
        let numbers = row.size.into_iter().chain([row.volume]).map(|number| rounded(number).to_string());
        writer.write_record(
            texts.into_iter().chain([row.quantity.to_string()]).chain(numbers).chain([units.into()]),
        )?;
    }
    writer.into_inner().map_err(|error| error.into_error().into())
}
