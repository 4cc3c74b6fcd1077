//! `scadkit inspect` prints the outline and the measures of a model, as a tree or as JSON.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use clap::Args;
use indexmap::IndexSet;
use scadkit::objects::DefinitionId;
use scadkit::report::text::{abbreviated, assignments, bounds, rounded, size};
use scadkit::report::{self, DefinitionSummary, Inspection, Measures, OutlineItem, OutlineNode};
use serde_json::{Value as Json, json};

use super::list;
use crate::cli::data::DataFormat;
use crate::cli::input::InputOptions;
use crate::cli::text::{self, count, counted, one_line};
use crate::cli::{Console, Failure, files};

/// The tree shows at most this many siblings, and this many levels. `--json` shows everything.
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
        let reader = self.input_options.reader(&[&self.input], console)?;
        let model = self.input_options.model(&reader, &self.input, console)?;
        let inspection = &report::inspect(&model, &super::options())?;
        let printer = Printer {
            inspection,
            name: inspection.name.clone().unwrap_or_else(|| self.input.display().to_string()),
            definitions: inspection.definitions.iter().map(|it| (it.id, it)).collect(),
        };
        files::print(&if self.json {
            DataFormat::Json.encode("", &printer.json())
        } else {
            printer.text().into()
        })
    }
}

struct Printer<'a> {
    inspection: &'a Inspection,
    /// The name of the model, or else the path of its file.
    name: String,
    definitions: HashMap<DefinitionId, &'a DefinitionSummary>,
}

impl Printer<'_> {
    /// Names each open mesh. A mesh without a name takes that of its definition, or of the model.
    fn open_meshes(&self) -> Vec<&str> {
        let definitions = self.inspection.definitions.iter().map(|it| (&it.name, &it.measures));
        let owners = [(&self.name, &self.inspection.measures)].into_iter().chain(definitions);
        owners
            .flat_map(|(owner, it)| it.open_meshes.iter().map(move |name| name.as_deref().unwrap_or(owner)))
            .collect()
    }

    fn text(&self) -> String {
        let Inspection { counts, units, measures, outline, .. } = self.inspection;
        let mut tree = format!("{}\n", one_line(&self.name));
        self.write_tree(&Vec::from_iter(outline), "", &mut HashSet::new(), &mut tree);

        let mut rows = vec![
            ["definitions".into(), count(self.definitions.len() as u64)],
            ["instances".into(), count(counts.instances)],
            [
                "triangles".into(),
                format!(
                    "{} stored, {} placed",
                    count(self.inspection.stored_triangles()),
                    count(counts.triangles)
                ),
            ],
            ["units".into(), units.to_string()],
        ];
        if let Some(extent) = measures.bounds {
            let within = if measures.bounds_are_estimated { "at most " } else { "" };
            rows.push(["size".into(), format!("{within}{} {units}", size(extent.size()))]);
            rows.push(["bounds".into(), bounds(extent)]);
        }
        let summed = if counts.meshes > 1 {
            format!(", the sum of {}", count(counts.meshes) + " meshes")
        } else {
            String::new()
        };
        rows.push(["volume".into(), format!("{} {units}³{summed}", rounded(measures.volume))]);
        let open = self.open_meshes();
        let names = abbreviated(&list(IndexSet::<_>::from_iter(&open)));
        rows.push([
            "open meshes".into(),
            if open.is_empty() { "none".into() } else { format!("{}, in {names}", open.len()) },
        ]);
        format!("{tree}\n{}", text::table(&rows, &[]))
    }

    /// Writes a line for each node. The children of a definition appear under its first instance only.
    fn write_tree(
        &self,
        nodes: &[&OutlineNode],
        indent: &str,
        opened: &mut HashSet<DefinitionId>,
        out: &mut String,
    ) {
        let shown = if indent.chars().count() / 3 >= MAX_DEPTH { 0 } else { nodes.len().min(MAX_WIDTH) };
        for (position, node) in nodes[..shown].iter().enumerate() {
            let (mut children, mut details) = (Vec::from_iter(&node.children), vec![]);
            let label = match &node.item {
                OutlineItem::Instance(id) => {
                    let definition = self.definitions[id];
                    let (meshes, others): (Vec<_>, Vec<_>) =
                        definition.outline.iter().partition(|it| matches!(it.item, OutlineItem::Mesh { .. }));
                    details.push(abbreviated(&assignments(&definition.parameters)));
                    if !meshes.is_empty() {
                        let materials = meshes.iter().filter_map(|it| match &it.item {
                            OutlineItem::Mesh { material, .. } => {
                                material.clone().or((meshes.len() > 1).then(|| "no colour".into()))
                            }
                            _ => None,
                        });
                        let triangles = counted(definition.measures.stored_triangles, "triangle");
                        details.push(list(materials.chain([triangles])));
                    }
                    if opened.insert(*id) {
                        children.splice(..0, others);
                    } else if !others.is_empty() {
                        details.push("as above".into());
                    }
                    definition.name.clone()
                }
                OutlineItem::Mesh { name, material, .. } => {
                    details.extend(material.clone());
                    name.clone().unwrap_or("mesh".into())
                }
                OutlineItem::Group(name) if !name.is_empty() => name.clone(),
                OutlineItem::Element(label) if !label.to_string().is_empty() => label.to_string(),
                other => kind_name(other).into(),
            };
            details.retain(|detail| !detail.is_empty());
            let times = if node.count > 1 { format!(" ×{}", count(node.count)) } else { String::new() };
            let details =
                if details.is_empty() { String::new() } else { format!("  ({})", details.join("; ")) };
            let (branch, stem) =
                if position + 1 == nodes.len() { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            out.extend([indent, branch, &one_line(&label), &times, &one_line(&details), "\n"]);
            self.write_tree(&children, &format!("{indent}{stem}"), opened, out);
        }
        if shown < nodes.len() {
            out.extend([indent, "└─ and ", &count((nodes.len() - shown) as u64), " more\n"]);
        }
    }

    fn json(&self) -> Json {
        let bounds = |measures: &Measures| {
            measures
                .bounds
                .map(|it| json!({"min": it.min, "max": it.max, "exact": !measures.bounds_are_estimated}))
        };
        let Inspection { units, counts, measures, outline, definitions, .. } = self.inspection;
        let definitions = definitions.iter().map(|definition| {
            let measures = &definition.measures;
            json!({
                "id": definition.id.index(),
                "name": definition.name,
                "parameters": definition.parameters.to_json(),
                "source": definition.source.as_ref().map(|it| json!({"file": it.file, "line": it.line})),
                "placements": definition.placements,
                "triangles": {"stored": measures.stored_triangles, "placed": definition.counts.triangles},
                "bounds": bounds(measures),
                "volume": measures.volume,
                "materials": measures.materials,
                "contents": self.outline_json(&definition.outline),
            })
        });
        json!({
            "name": self.name,
            "units": units.symbol(),
            "instances": counts.instances,
            "triangles": {"stored": self.inspection.stored_triangles(), "placed": counts.triangles},
            "bounds": bounds(measures),
            "volume": measures.volume,
            "openMeshes": self.open_meshes(),
            "contents": self.outline_json(outline),
            "definitions": definitions.collect::<Json>(),
        })
    }

    fn outline_json(&self, nodes: &[OutlineNode]) -> Json {
        let node = |node: &OutlineNode| {
            let mut json = json!({"kind": kind_name(&node.item), "count": node.count});
            match &node.item {
                OutlineItem::Instance(id) => {
                    (json["name"], json["definition"]) = (json!(self.definitions[id].name), json!(id.index()))
                }
                OutlineItem::Group(name) => json["name"] = json!(name),
                OutlineItem::Element(label) => json["name"] = json!(label.to_string()),
                OutlineItem::Mesh { name, material, .. } => {
                    (json["name"], json["material"]) = (json!(name), json!(material))
                }
                _ => {}
            }
            if !node.children.is_empty() {
                json["contents"] = self.outline_json(&node.children);
            }
            json
        };
        nodes.iter().map(node).collect()
    }
}

fn kind_name(item: &OutlineItem) -> &'static str {
    match item {
        OutlineItem::Instance(_) => "instance",
        OutlineItem::Group(_) => "group",
        OutlineItem::Element(_) => "element",
        OutlineItem::Mesh { .. } => "mesh",
        OutlineItem::Region => "region",
        OutlineItem::Curve => "curve",
        _ => "object",
    }
}
