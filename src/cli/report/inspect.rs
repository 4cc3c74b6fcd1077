//! `scadkit inspect`.

use std::collections::HashSet;
use std::path::PathBuf;

use clap::Args;
use scadkit::Model;
use scadkit::objects::{DefinitionId, Object};
use serde_json::{Value as Json, json};

use super::measure::{Measures, Survey};
use super::outline::{Kind, Line, outline};
use super::{assignments, brief};
use crate::cli::data::DataFormat;
use crate::cli::input::InputOptions;
use crate::cli::text::{self, count, counted, one_line, rounded};
use crate::cli::{Console, Failure, files};

/// How many lines the tree has side by side, and how deep it goes. `--json` has the rest.
const MAX_WIDTH: usize = 50;
const MAX_DEPTH: usize = 40;

/// Show the parts of a model, with its counts and measures
#[derive(Args)]
#[command(after_help = "Examples:
  scadkit inspect shelf.scad
  scadkit inspect model.glb --json | jq .volume")]
pub struct Inspect {
    /// A script, or a model in any format that can be read; `-` is standard input
    input: PathBuf,
    /// Print JSON, for programs
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input_options: InputOptions,
}

impl Inspect {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let model = &self.input_options.model(
            &self.input_options.reader(&[&self.input], console)?,
            &self.input,
            console,
        )?;
        let mut survey = Survey::new(model);
        let whole = survey.measure(model.resolve(model.units()).shallow());
        let (name, top) = match &**model.root() {
            Object::Collection(root) if !root.name.is_empty() => {
                (root.name.clone(), outline(model.root().children()))
            }
            _ => (self.input.display().to_string(), outline([model.root()].into_iter())),
        };
        let report = Report { model, survey, whole, name, top };
        files::print(&if self.json {
            DataFormat::Json.encode("", &report.json())
        } else {
            report.text().into()
        })
    }
}

struct Report<'a> {
    model: &'a Model,
    survey: Survey<'a>,
    whole: Measures,
    name: String,
    top: Vec<Line>,
}

impl Report<'_> {
    /// The root, and then each definition.
    fn owners(&self) -> impl Iterator<Item = (&str, &Measures)> {
        let definitions = self.model.definitions_in_order().rev();
        [(&*self.name, &self.whole)]
            .into_iter()
            .chain(definitions.map(|(id, it)| (&*it.name, self.survey.definition(id))))
    }

    fn stored_triangles(&self) -> u64 {
        self.owners().map(|(_, measures)| measures.stored_triangles).sum()
    }

    /// Each by its own name, or else by that of its owner.
    fn open_meshes(&self) -> Vec<&str> {
        self.owners()
            .flat_map(|(owner, it)| it.open_meshes.iter().map(move |name| name.as_deref().unwrap_or(owner)))
            .collect()
    }

    fn contents(&self, id: DefinitionId) -> Vec<Line> {
        outline(self.model.definitions()[id].children())
    }

    fn text(&self) -> String {
        let (counts, units, mut tree) =
            (self.model.counts(), self.model.units(), format!("{}\n", one_line(&self.name)));
        self.write_tree(&self.top, "", &mut HashSet::new(), &mut tree);

        let mut rows = vec![
            ["definitions".into(), count(self.model.definitions_in_order().count() as u64)],
            ["instances".into(), count(counts.instances)],
            [
                "triangles".into(),
                format!("{} stored, {} placed", count(self.stored_triangles()), count(counts.triangles)),
            ],
            ["units".into(), units.to_string()],
        ];
        if let Some(bounds) = self.whole.bounds {
            let within = if self.whole.is_estimate { "at most " } else { "" };
            rows.push(["size".into(), format!("{within}{} {units}", text::size(bounds.size()))]);
            rows.push(["bounds".into(), text::bounds(bounds)]);
        }
        let summed = if counts.meshes > 1 {
            format!(", the sum of {}", count(counts.meshes) + " meshes")
        } else {
            String::new()
        };
        rows.push(["volume".into(), format!("{} {units}³{summed}", rounded(self.whole.volume))]);
        let open = self.open_meshes();
        let names = brief(
            open.iter()
                .copied()
                .collect::<indexmap::IndexSet<_>>()
                .into_iter()
                .collect::<Vec<_>>()
                .join(", "),
        );
        rows.push([
            "open meshes".into(),
            if open.is_empty() { "none".into() } else { format!("{}, in {names}", open.len()) },
        ]);
        format!("{tree}\n{}", text::table(&rows, &[]))
    }

    /// A definition that holds more than meshes is opened where it is first met.
    fn write_tree(&self, lines: &[Line], indent: &str, opened: &mut HashSet<DefinitionId>, out: &mut String) {
        let shown = if indent.chars().count() / 3 >= MAX_DEPTH { 0 } else { lines.len().min(MAX_WIDTH) };
        for (position, line) in lines[..shown].iter().enumerate() {
            let (mut inside, mut details) = (line.inside.clone(), vec![]);
            let label = match &line.kind {
                &Kind::Instance(id) => {
                    let definition = &self.model.definitions()[id];
                    let (meshes, others): (Vec<_>, Vec<_>) =
                        self.contents(id).into_iter().partition(|it| matches!(it.kind, Kind::Mesh(..)));
                    details.push(brief(assignments(&definition.parameters)));
                    if !meshes.is_empty() {
                        let materials = meshes.iter().filter_map(|it| match &it.kind {
                            Kind::Mesh(_, material) => {
                                material.clone().or((meshes.len() > 1).then(|| "no colour".into()))
                            }
                            _ => None,
                        });
                        let triangles = counted(self.survey.definition(id).stored_triangles, "triangle");
                        details.push(materials.chain([triangles]).collect::<Vec<_>>().join(", "));
                    }
                    if opened.insert(id) {
                        inside.splice(..0, others);
                    } else if !others.is_empty() {
                        details.push("as above".into());
                    }
                    definition.name.clone()
                }
                Kind::Mesh(name, material) => {
                    details.extend(material.clone());
                    name.clone().unwrap_or("mesh".into())
                }
                Kind::Group(label) | Kind::Element(label) if !label.is_empty() => label.clone(),
                other => kind_name(other).into(),
            };
            details.retain(|detail| !detail.is_empty());
            let times = if line.count > 1 { format!(" ×{}", count(line.count)) } else { String::new() };
            let details =
                if details.is_empty() { String::new() } else { format!("  ({})", details.join("; ")) };
            let (branch, stem) =
                if position + 1 == lines.len() { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            out.extend([indent, branch, &one_line(&label), &times, &one_line(&details), "\n"]);
            self.write_tree(&inside, &format!("{indent}{stem}"), opened, out);
        }
        if shown < lines.len() {
            out.extend([indent, "└─ and ", &count((lines.len() - shown) as u64), " more\n"]);
        }
    }

    fn json(&self) -> Json {
        let bounds = |measures: &Measures| {
            measures.bounds.map(|it| json!({"min": it.min, "max": it.max, "exact": !measures.is_estimate}))
        };
        let definitions = self.model.definitions_in_order().rev().map(|(id, definition)| {
            let measures = self.survey.definition(id);
            json!({
                "id": id.index(),
                "name": definition.name,
                "parameters": definition.parameters.to_json(),
                "source": definition.source.as_ref().map(|it| json!({"file": it.file, "line": it.line})),
                "placements": self.model.placements(id),
                "triangles": {"stored": measures.stored_triangles, "placed": self.model.definition_counts(id).triangles},
                "bounds": bounds(measures),
                "volume": measures.volume,
                "materials": measures.materials,
                "contents": self.lines_json(&self.contents(id)),
            })
        });
        json!({
            "name": self.name,
            "units": self.model.units().symbol(),
            "instances": self.model.counts().instances,
            "triangles": {"stored": self.stored_triangles(), "placed": self.model.counts().triangles},
            "bounds": bounds(&self.whole),
            "volume": self.whole.volume,
            "openMeshes": self.open_meshes(),
            "contents": self.lines_json(&self.top),
            "definitions": definitions.collect::<Json>(),
        })
    }

    fn lines_json(&self, lines: &[Line]) -> Json {
        let line = |line: &Line| {
            let mut json = json!({"kind": kind_name(&line.kind), "count": line.count});
            match &line.kind {
                Kind::Instance(id) => {
                    (json["name"], json["definition"]) =
                        (json!(self.model.definitions()[*id].name), json!(id.index()))
                }
                Kind::Group(name) | Kind::Element(name) => json["name"] = json!(name),
                Kind::Mesh(name, material) => {
                    (json["name"], json["material"]) = (json!(name), json!(material))
                }
                Kind::Region | Kind::Curve => {}
            }
            if !line.inside.is_empty() {
                json["contents"] = self.lines_json(&line.inside);
            }
            json
        };
        lines.iter().map(line).collect()
    }
}

fn kind_name(kind: &Kind) -> &'static str {
    match kind {
        Kind::Instance(_) => "instance",
        Kind::Group(_) => "group",
        Kind::Element(_) => "element",
        Kind::Mesh(..) => "mesh",
        Kind::Region => "region",
        Kind::Curve => "curve",
    }
}
