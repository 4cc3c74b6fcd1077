//! `scadkit schemas` lists the element types, and prints their parameters and JSON Schemas.

use clap::Args;
use scadkit::objects::{Constructor, Registry, Schema};
use serde_json::{Value as Json, json};

use super::data::DataFormat;
use super::{Failure, files, text};

/// List the element types that scripts can construct
#[derive(Args)]
#[command(after_help = "Examples:
  scadkit schemas Wall                     the parameters of one constructor
  scadkit schemas Wall --json              the JSON Schema of its objects
  scadkit schemas --scad > scadkit.scad    lets OpenSCAD open a script that uses the constructors")]
pub struct Schemas {
    /// A constructor or a type
    name: Option<String>,
    /// Print the constructors as data, or with a name, the JSON Schema of that type
    #[arg(long)]
    json: bool,
    /// Print a version of scadkit.scad for OpenSCAD
    #[arg(long, conflicts_with = "json")]
    scad: bool,
}

impl Schemas {
    pub fn run(&self) -> Result<(), Failure> {
        let registry = Registry::standard();
        let Some(name) = &self.name else { return files::print(&self.all(&registry)) };
        let constructor = registry.constructors().find(|it| it.name().eq_ignore_ascii_case(name));
        let schema = constructor
            .map(Constructor::schema)
            .or_else(|| registry.schema(name))
            .or_else(|| registry.schemas().find(|it| it.name().eq_ignore_ascii_case(name)))
            .ok_or_else(|| {
                let nearest =
                    registry.schemas().map(Schema::name).min_by_key(|it| strsim::osa_distance(it, name));
                let guess = nearest.filter(|it| strsim::osa_distance(it, name) <= name.len() / 3);
                let hint =
                    guess.map_or("`scadkit schemas` lists them".into(), |it| format!("did you mean `{it}`?"));
                Failure::unsuitable(format!("there is no type `{name}`"), hint)
            })?;
        let text = match (self.json, self.scad) {
            (true, _) => schema.json_schema(),
            (_, true) => {
                let mut alone = Registry::default();
                alone.register(schema.clone()).expect("it has been registered before");
                scadkit::script_library(&alone)
            }
            _ => details(schema, constructor),
        };
        files::print(text.as_bytes())
    }

    fn all(&self, registry: &Registry) -> Vec<u8> {
        let row = |it: &Constructor| {
            [it.name().into(), format!("{} / {}", it.category(), it.subcategory()), summary(it)]
        };
        match (self.json, self.scad) {
            (true, _) => DataFormat::Json.encode("", &registry.constructors().map(as_data).collect()),
            (_, true) => scadkit::script_library(registry).into(),
            _ => text::table(&registry.constructors().map(row).collect::<Vec<_>>(), &[]).into(),
        }
    }
}

fn summary(constructor: &Constructor) -> String {
    let deprecated = constructor.replacement().map(|other| format!("Deprecated: use {other}."));
    deprecated.unwrap_or_else(|| constructor.description().into())
}

fn details(schema: &Schema, constructor: Option<&Constructor>) -> String {
    let (title, about, parameters) = match constructor {
        Some(it) => {
            (format!("{}: {} / {}", it.name(), it.category(), it.subcategory()), summary(it), it.parameters())
        }
        None => (schema.name().into(), schema.description().into(), schema.members()),
    };
    let rows = parameters.iter().map(|it| {
        let main = if it.is_main() { " The main parameter." } else { "" };
        [format!("  {it}"), format!("{}{main}", it.description())]
    });
    format!(
        "{title}\n{about}\nType: {}\n\n{}",
        schema.type_chain(),
        text::table(&rows.collect::<Vec<_>>(), &[])
    )
}

fn as_data(constructor: &Constructor) -> Json {
    let parameters = constructor.parameters().iter().map(|it| {
        json!({
            "name": it.name(),
            "kind": it.kind().to_string(),
            "description": it.description(),
            "main": it.is_main(),
            "required": it.is_required(),
            "default": it.default().map(|value| value.to_json()),
        })
    });
    json!({
        "name": constructor.name(),
        "description": constructor.description(),
        "category": constructor.category(),
        "subcategory": constructor.subcategory(),
        "type": constructor.type_chain(),
        "deprecated": constructor.replacement().is_some(),
        "replacement": constructor.replacement(),
        "parameters": parameters.collect::<Json>(),
    })
}
