//! Reads the files in which OpenSCAD's Customizer saves sets of values.

use std::io::Read;
use std::path::Path;

use indexmap::IndexMap;
use scadkit::Message;
use scadkit::converters::{Limits, ReadError, decode_json, decode_text, encoding_note};
use serde_json::Value as Json;

use super::files::Files;
use super::limits::how_to_raise;
use super::{Console, Failure};

/// Reads the Customizer sets of a file. Each set maps the names of variables to their values.
pub type Sets = IndexMap<String, Set>;

pub type Set = Vec<(String, String)>;

pub fn read(files: &Files, path: &Path, limits: &Limits, console: &Console) -> Result<Sets, Failure> {
    let problem = |cause: &dyn std::fmt::Display| {
        format!("cannot read Customizer sets from `{}`: {cause}", path.display())
    };
    let json = files.read_unconfined(path).map_err(ReadError::from).and_then(|bytes| {
        if let Some(note) = encoding_note(&bytes) {
            console.message(Message::Note(note.in_file(path.display()).to_string()));
        }
        decode_json::<Json>(&bytes, limits)
    });
    let json = json.map_err(|error| Failure::Unsuitable {
        problem: problem(&error),
        hint: error.limit().map(how_to_raise),
    })?;
    let sets = json["parameterSets"].as_object().filter(|sets| !sets.is_empty());
    let sets = sets.ok_or_else(|| {
        Failure::plain(problem(&"expected an object `parameterSets` with at least one set"))
    })?;
    let set = |(name, values): (&String, &Json)| match values.as_object() {
        Some(values) => Ok((name.clone(), set_of(values))),
        // OpenSCAD saves a set without values as an empty string.
        None if values == "" => Ok((name.clone(), vec![])),
        None => Err(Failure::plain(problem(&format_args!("the set `{name}` is not an object")))),
    };
    sets.iter().map(set).collect()
}

/// OpenSCAD saves every value as a string; other programs do not.
pub fn set_of(values: &serde_json::Map<String, Json>) -> Set {
    let text = |value: &Json| value.as_str().map_or_else(|| value.to_string(), Into::into);
    values.iter().map(|(name, value)| (name.clone(), text(value))).collect()
}

/// OpenSCAD keeps the sets of `box.scad` in `box.json`, which is also the likeliest name for an output.
pub fn holds_customizer_sets(path: &Path) -> bool {
    let mut start = vec![];
    _ = std::fs::File::open(path).and_then(|file| file.take(1 << 10).read_to_end(&mut start));
    let text = decode_text(&start);
    text.trim_start().starts_with('{') && text.contains("\"parameterSets\"")
}
