//! `scadkit bom`.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use indexmap::IndexMap;
use scadkit::Model;
use scadkit::objects::elements::Level;
use scadkit::objects::{DefinitionId, ElementType, Members, Object, Placed, Walk};
use serde_json::{Value as Json, json};

use super::measure::{Measures, Survey};
use super::{assignments, brief, element_label, material_label, plain_members, shallow};
use crate::cli::convert::Batch;
use crate::cli::data::DataFormat;
use crate::cli::files::is_stream;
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
    tally: Tally,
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
        let is_shown = is_stream(path) && std::io::stdout().is_terminal();
        let bytes =
            if is_shown { text::harmless(&String::from_utf8_lossy(&bytes)).as_bytes().into() } else { bytes };
        batch.add_bytes(&bytes, path)?;
        batch.commit(&reader.files)
    }
}

/// How many there are of something, and what they are in.
#[derive(Clone, Default)]
struct Tally {
    quantity: u64,
    within: BTreeSet<String>,
}

impl Tally {
    fn add(&mut self, other: &Tally) {
        self.quantity = self.quantity.saturating_add(other.quantity);
        self.within.extend(other.within.iter().cloned());
    }
}

/// Counts from the root down, so that each definition is looked into once for each inherited material.
struct Counter<'a> {
    model: &'a Model,
    survey: Survey<'a>,
    tallies: HashMap<DefinitionId, IndexMap<Option<String>, Tally>>,
    rows: IndexMap<String, Row>,
}

fn rows(model: &Model, lists_all: bool) -> Vec<Row> {
    let mut counter =
        Counter { model, survey: Survey::new(model), tallies: HashMap::new(), rows: IndexMap::new() };
    let once = Tally { quantity: 1, ..Tally::default() };
    let loose = counter.count(model.resolve(model.units()), &once, None);
    if !loose.is_empty() {
        let name = if let Object::Collection(root) = &**model.root() { &root.name } else { "model" };
        let measures = counter.survey.measure(loose.into_iter());
        counter.add(name.into(), Members::new(), &measures, None, &once);
    }
    for (id, definition) in model.definitions_in_order().rev() {
        for (material, tally) in counter.tallies.remove(&id).unwrap_or_default() {
            let (name, measures) = (&definition.name, counter.survey.definition(id).clone());
            counter.add(name.clone(), definition.parameters.clone(), &measures, material.clone(), &tally);
            if lists_all || definition.base.members.get("inLibrary").is_none() {
                let inside = Tally { within: [name.clone()].into(), ..tally };
                counter.count(model.resolve_definition(id, model.units()), &inside, material);
            }
        }
    }
    let mut rows: Vec<_> = counter.rows.into_values().collect();
    rows.sort_by_cached_key(|row| row.name.to_lowercase());
    rows
}

impl<'a> Counter<'a> {
    /// Counts the instances and elements of one level, and returns the shapes that belong to neither.
    fn count(&mut self, walk: Walk<'a>, tally: &Tally, inherited: Option<String>) -> Vec<Placed<'a>> {
        let (mut loose, mut shown) = (vec![], HashSet::new());
        for placed in shallow(walk) {
            let material = placed.material.map(|it| material_label(it)).or(inherited.clone());
            match placed.object {
                Object::Instance(instance) => {
                    let material =
                        material.filter(|_| self.survey.definition(instance.definition).inherits_material);
                    self.tallies
                        .entry(instance.definition)
                        .or_default()
                        .entry(material)
                        .or_default()
                        .add(tally);
                }
                Object::Element(element) => {
                    let display = match element.display.is_empty() {
                        true => {
                            placed.object.children().filter(|it| matches!(***it, Object::Mesh(_))).collect()
                        }
                        false => Vec::from_iter(&element.display),
                    };
                    let is_building_part =
                        element.base.type_chain.as_deref().is_some_and(|it| it.contains("BuiltElements"));
                    if is_building_part && Level::of(&element.base).is_none() || !display.is_empty() {
                        let (model, units) = (self.model, placed.units);
                        let walks = display
                            .into_iter()
                            .map(|it| model.resolve_objects(std::slice::from_ref(it), model.units()));
                        let shapes: Vec<_> = walks.flat_map(|walk| shallow(walk.inheriting(units))).collect();
                        shown.extend(shapes.iter().map(|it| std::ptr::from_ref(it.object)));
                        let measures = self.survey.measure(shapes.into_iter());
                        self.add(element_label(element), plain_members(element), &measures, material, tally);
                    }
                }
                Object::Mesh(_) | Object::Region(_)
                    if !shown.contains(&std::ptr::from_ref(placed.object)) =>
                {
                    loose.push(placed)
                }
                _ => {}
            }
        }
        loose
    }

    /// Things that would look the same in the list share a row.
    fn add(
        &mut self,
        name: String,
        parameters: Members,
        measures: &Measures,
        inherited: Option<String>,
        tally: &Tally,
    ) {
        let inherited = inherited.filter(|_| measures.inherits_material);
        let materials: BTreeSet<_> = measures.materials.iter().cloned().chain(inherited).collect();
        let materials = Vec::from_iter(materials).join(", ");
        let (size, volume) = (measures.bounds.map_or([0.0; 3], |it| it.size()), measures.volume);
        let key = format!("{:?}", (&name, &parameters, &materials, text::size(size), rounded(volume)));
        let row = Row { name, parameters, materials, tally: Tally::default(), size, volume };
        self.rows.entry(key).or_insert(row).tally.add(tally);
    }
}

impl Row {
    fn within(&self) -> String {
        Vec::from_iter(self.tally.within.iter().cloned()).join(", ")
    }

    fn json(&self, units: &str) -> Json {
        json!({
            "name": self.name,
            "parameters": self.parameters.to_json(),
            "material": self.materials,
            "quantity": self.tally.quantity,
            "within": self.tally.within,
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
        "within",
        "material",
        &format!("size ({units})"),
        &format!("volume ({units}³)"),
        "parameters",
    ]
    .map(String::from);
    let cells = |row: &Row| {
        let (volume, parameters) = (rounded(row.volume).to_string(), brief(assignments(&row.parameters)));
        [
            text::count(row.tally.quantity),
            row.name.clone(),
            brief(row.within()),
            brief(row.materials.clone()),
            text::size(row.size),
            volume,
            parameters,
        ]
    };
    text::table(&[head].into_iter().chain(rows.iter().map(cells)).collect::<Vec<_>>(), &[0, 5])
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
        "within",
    ])?;
    for row in rows {
        let texts = [&row.name, &assignments(&row.parameters), &row.materials].map(|cell| as_text(cell));
        let numbers = row.size.into_iter().chain([row.volume]).map(|number| rounded(number).to_string());
        writer.write_record(
            texts
                .into_iter()
                .chain([row.tally.quantity.to_string()])
                .chain(numbers)
                .chain([units.into(), as_text(&row.within())]),
        )?;
    }
    writer.into_inner().map_err(|error| error.into_error().into())
}
