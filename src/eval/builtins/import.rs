//! The module `import`, which reads geometry through the converters, and the function `import`, which reads
//! JSON.
//!
//! `state/imports.rs` converts and caches the files, and `model.rs` adds their shapes to the object tree.

use std::path::Path;
use std::rc::Rc;

use nalgebra::{Matrix4, Vector3};
use scadkit_converters::{DrawingOptions, decode_json, encoding_note, format_for_path};
use scadkit_objects::{Bounds, Units};

use super::context::BuiltinContext;
use super::invocation::{Arguments, Invocation, Signature};
use super::model::add_shapes;
use super::{BuiltinFunction, BuiltinModule, Handler, drawings};
use crate::eval::Settings;
use crate::eval::state::{ImportRequest, Imported, Outcome};
use crate::eval::value::{Dictionary, Value};
use crate::native::Shaper;
use crate::tree::{NodeKind, Tree};

const POSITIONAL: &[&str] = &["file", "layer", "convexity", "origin", "scale"];
/// A `.csg` file from OpenSCAD gives a `timestamp`, which changes nothing.
const NAMED: &[&str] =
    &["center", "dpi", "id", "filename", "layername", "faithful", "width", "height", "timestamp"];

pub const MODULES: &[BuiltinModule] = &[
    BuiltinModule::shape("import", POSITIONAL, NAMED, geometry),
    // OpenSCAD used these names before 2011.
    BuiltinModule::shape("import_stl", POSITIONAL, NAMED, geometry),
    BuiltinModule::shape("import_off", POSITIONAL, NAMED, geometry),
    BuiltinModule::shape("import_dxf", POSITIONAL, NAMED, geometry),
];

pub const FUNCTIONS: &[BuiltinFunction] =
    &[BuiltinFunction::new("import", "the name of a JSON file", Handler::Stateful(data))];

const MIN_DPI: f64 = 0.001;

/// The module `import`. The file's shapes become the child of a transform, which centres them if asked.
fn geometry(call: &mut Invocation) -> Outcome<NodeKind> {
    let [file, layer, _, origin, scale, center, dpi, id, filename, layername, faithful] = call.arguments();
    let file = if file.is_undef() { filename } else { file };
    let format = call.name.strip_prefix("import_").or_else(|| Some(format_for_path(file.text()?)?.name()));
    let mut drawing = DrawingOptions::default();
    if matches!(format, Some("svg" | "dxf")) {
        drawing = drawings::options(call, if layer.is_undef() { layername } else { layer }, origin, scale)?;
        drawing = drawings::with_facets(call, drawing)?;
        drawing.id = drawings::label(call, id);
        drawing.center = center.is_true();
        if faithful.is_true() {
            drawing = drawings::as_it_looks(drawing, scale);
        }
        let read_dpi = |dpi: &Value| dpi.finite().filter(|&dpi| dpi >= MIN_DPI);
        drawing.dpi = call.optional("dpi", "a positive number", dpi, read_dpi)?.unwrap_or(drawing.dpi);
    }

    // The readers of drawings centre by themselves. Other formats are moved here.
    let is_off_center = center.is_true() && !drawing.center;
    let imported = import_as_child(call, ImportRequest { format, drawing }, file)?;
    let bounds = imported.filter(|_| is_off_center).and_then(|it| {
        let solids = it.node.get().and_then(|&(_, bounds)| bounds);
        it.model.resolve(Units::Millimeters).bounds().into_iter().chain(solids).reduce(Bounds::union)
    });
    let middle = bounds
        .map_or(Vector3::zeros(), |bounds| (Vector3::from(bounds.min) + Vector3::from(bounds.max)) / 2.0);
    Ok(NodeKind::Transform(Matrix4::new_translation(&-middle).into()))
}

/// Makes the shapes in a file the child of the call, in place of any children that are written.
pub fn import_as_child(
    call: &mut Invocation,
    request: ImportRequest,
    file: &Value,
) -> Outcome<Option<Rc<Imported>>> {
    let is_painted = request.drawing.faithful;
    let Some(imported) = read_model(call, request, file)? else {
        call.own_children.push(Tree::EMPTY);
        return Ok(None);
    };
    let (node, _) = match imported.node.get() {
        Some(&known) => known,
        None => {
            let Settings { limits, tolerance, .. } = call.context.host.settings();
            let tree = call.context.builder.tree_mut();
            let mut shaper = Shaper { tree, limits, tolerance: *tolerance, span: Some(call.span) };
            let added = add_shapes(&mut shaper, &imported, is_painted)
                .map_err(|fault| call.context.reporter.fail(fault))?;
            *imported.node.get_or_init(|| added)
        }
    };
    // Pass on what the reader left out only for drawings. A script takes nothing from a mesh but its shape,
    // which those notes are never about.
    let left_out = || imported.notes.iter().filter(|note| !note.is_on_flaw());
    for note in left_out().filter(|_| imported.model.counts().meshes == imported.model.counts().regions) {
        call.lint(format!("of {}: {note}", call.context.show(file)));
    }
    if node == Tree::EMPTY && imported.model.counts().point_sets > 0 {
        call.lint(format!("finds no shapes in {}, which has points but no faces", call.context.show(file)));
    } else if node == Tree::EMPTY && left_out().next().is_none() {
        call.lint(format!("finds no shapes in {}", call.context.show(file)));
    }
    call.own_children.push(node);
    Ok(Some(imported))
}

/// Returns the contents of a file, from the cache if possible. If it cannot be read, that is reported.
pub fn read_model(
    call: &mut Invocation,
    request: ImportRequest,
    file: &Value,
) -> Outcome<Option<Rc<Imported>>> {
    let folder = call.context.reporter.sources().containing(call.span).folder();
    let key = (folder.to_owned(), file.text().unwrap_or_default().to_owned());
    let result = match call.context.host.imports().get(&key, &request) {
        Some(result) => result,
        None => {
            let Some((path, bytes)) = call.read_file(file)? else { return Ok(None) };
            let host = &mut *call.context.host;
            let result = request.convert(host.world(), host.settings(), &path, &bytes);
            host.imports().insert(key, request, result.clone());
            for note in result.iter().flat_map(|imported| &imported.notes).filter(|note| note.is_on_flaw()) {
                call.context.reporter.note(note.clone().in_file(file.text().unwrap_or_default()).to_string());
            }
            result
        }
    };
    result.map(Some).or_else(|problem| call.unreadable(file, problem).map(|()| None))
}

pub fn is_data_file(name: &str) -> bool {
    Path::new(name).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
}

/// The function `import`.
fn data(context: BuiltinContext, arguments: &Arguments) -> Outcome<Option<Value>> {
    arguments.invoke(context, "import", &Signature { positional: &["file"], named: &[] }, |call| {
        let [file] = call.arguments();
        let Some((_, bytes)) = call.read_file(file)? else { return Ok(Value::Undef) };
        if let Some(note) = encoding_note(&bytes) {
            call.context.reporter.note(note.in_file(file.text().unwrap_or_default()).to_string());
        }
        match decode_json(&bytes, &call.context.host.settings().limits) {
            Ok(json) => Ok(from_json(json)),
            Err(error) => call.unreadable(file, error).map(|()| Value::Undef),
        }
    })
}

fn from_json(json: serde_json::Value) -> Value {
    use serde_json::Value as Json;
    match json {
        Json::Null => Value::Undef,
        Json::Bool(truth) => truth.into(),
        Json::Number(number) => number.as_f64().map_or(Value::Undef, Value::from),
        Json::String(text) => text.into(),
        Json::Array(items) => items.into_iter().map(from_json).collect(),
        Json::Object(members) => {
            let mut members: Dictionary =
                members.into_iter().map(|(name, value)| (name.into(), from_json(value))).collect();
            // OpenSCAD sorts the keys.
            members.sort_keys();
            members.into()
        }
    }
}
