//! `import`: geometry through the converters' readers, and data from JSON.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use nalgebra::{Matrix4, Vector3};
use rustc_hash::FxHashMap;
use scadkit_converters::{
    DrawingOptions, Input, Note, ReadError, ReadOptions, Reading, decode_json, format_for_path, format_named,
};
use scadkit_objects::{Model, Object, Placed, Units};

use super::invocation::Unreadable;
use super::{Arguments, Function, Invocation, Module, Run, Signature, drawings};
use crate::eval::machine::{Machine, Outcome};
use crate::eval::value::{Dictionary, Value};
use crate::syntax::Span;
use crate::tree::{Color, Kind, NodeId, Polyhedron, Ring, Shape, Tree, signed_area};
use crate::world::Neighbours;

const POSITIONAL: &[&str] = &["file", "layer", "convexity", "origin", "scale"];
const NAMED: &[&str] = &["center", "dpi", "id", "filename", "layername", "width", "height"];

pub const MODULES: &[Module] = &[
    Module::shape("import", POSITIONAL, NAMED, geometry),
    // The names that it had before 2011.
    Module::shape("import_stl", POSITIONAL, NAMED, geometry),
    Module::shape("import_off", POSITIONAL, NAMED, geometry),
    Module::shape("import_dxf", POSITIONAL, NAMED, geometry),
];

pub const FUNCTIONS: &[Function] = &[Function::new("import", "the name of a JSON file", Run::Machine(data))];

const LEAST_DPI: f64 = 0.001;

/// The files that have been read, so that none is read twice in the same way.
#[derive(Default)]
pub struct Imports(FxHashMap<Mention, Vec<(Request, Attempt)>>);

type Attempt = Result<Rc<Imported>, Unreadable>;

/// The folder of a script, and the name that it gives for a file.
type Mention = (PathBuf, String);

pub struct Imported {
    pub model: Model,
    notes: Vec<Note>,
    /// Its shapes, once a module has asked for them.
    node: OnceCell<NodeId>,
}

/// How to read a file.
#[derive(PartialEq)]
pub struct Request {
    /// The name of the format, if the file has a known one.
    format: Option<&'static str>,
    drawing: DrawingOptions,
}

fn geometry(call: &mut Invocation) -> Outcome<Kind> {
    let [file, layer, _, origin, scale, center, dpi, id, filename, layername] = call.arguments();
    let file = if file.is_undef() { filename } else { file };
    let format = call.name.strip_prefix("import_").or_else(|| Some(format_for_path(file.text()?)?.name()));
    let mut drawing = DrawingOptions::default();
    if matches!(format, Some("svg" | "dxf")) {
        drawing = drawings::options(call, if layer.is_undef() { layername } else { layer }, origin, scale)?;
        drawing = drawings::with_facets(call, drawing)?;
        drawing.id = drawings::label(call, id);
        drawing.center = center.is_true();
        let read_dpi = |dpi: &Value| dpi.finite().filter(|&dpi| dpi >= LEAST_DPI);
        drawing.dpi = call.optional("dpi", "a positive number", dpi, read_dpi)?.unwrap_or(drawing.dpi);
    }
    let is_off_center = center.is_true() && !drawing.center;
    let imported = Request { format, drawing }.make_child(call, file)?;
    let bounds =
        imported.filter(|_| is_off_center).and_then(|it| it.model.resolve(Units::Millimeters).bounds());
    let middle = bounds
        .map_or(Vector3::zeros(), |bounds| (Vector3::from(bounds.min) + Vector3::from(bounds.max)) / 2.0);
    Ok(Kind::Transform(Matrix4::new_translation(&-middle).into()))
}

impl Request {
    pub fn dxf(drawing: DrawingOptions) -> Request {
        Request { format: Some("dxf"), drawing }
    }

    /// Makes the shapes in a file the child of the call, in place of any others.
    pub fn make_child(self, call: &mut Invocation, file: &Value) -> Outcome<Option<Rc<Imported>>> {
        let Some(imported) = self.read(call, file)? else {
            call.made.push(Tree::EMPTY);
            return Ok(None);
        };
        let node = *imported.node.get_or_init(|| add_shapes(&mut call.vm.tree, &imported.model, call.span));
        // A script takes nothing from a mesh but its shape, which its notes are never about.
        for note in imported
            .notes
            .iter()
            .filter(|_| imported.model.counts().meshes == imported.model.counts().regions)
        {
            call.remark(format!("of {}: {note}", call.vm.show(file)));
        }
        if node == Tree::EMPTY && imported.notes.is_empty() {
            call.remark(format!("finds no shapes in {}", call.vm.show(file)));
        }
        call.made.push(node);
        Ok(Some(imported))
    }

    /// What the file holds, or else a warning.
    pub fn read(self, call: &mut Invocation, file: &Value) -> Outcome<Option<Rc<Imported>>> {
        let folder = call.vm.sources.containing(call.span).folder();
        let mention = (folder.to_owned(), file.text().unwrap_or_default().to_owned());
        let mut earlier = call.vm.imports.0.get(&mention).into_iter().flatten();
        let result = match earlier.find(|(request, _)| *request == self) {
            Some((_, result)) => result.clone(),
            None => {
                let Some((path, bytes)) = call.read_file(file)? else { return Ok(None) };
                let result = self.convert(call.vm, &path, &bytes).map(Rc::new);
                call.vm.imports.0.entry(mention).or_default().push((self, result.clone()));
                result
            }
        };
        result.map(Some).or_else(|problem| call.unreadable(file, problem).map(|()| None))
    }

    fn convert(&self, vm: &Machine, path: &Path, bytes: &[u8]) -> Result<Imported, Unreadable> {
        let format = (self.format.and_then(format_named))
            .filter(|format| format.can_read())
            .ok_or("its extension names no format that can be read".to_owned())?;
        let mut options = ReadOptions::default();
        (options.drawing, options.limits) = (self.drawing.clone(), vm.settings.limits);
        let neighbours = Neighbours::of(vm.world, path);
        let Reading { model, notes, .. } =
            format.read(Input::new(bytes).with_resolver(&neighbours), &options)?;
        let model = model.tessellated(vm.settings.tolerance, options.limits.triangles);
        let model = model.map_err(ReadError::from)?.into_owned();
        model.check_expansion(options.limits.triangles).map_err(ReadError::from)?;
        Ok(Imported { model, notes, node: OnceCell::new() })
    }
}

fn add_shapes(tree: &mut Tree, model: &Model, span: Span) -> NodeId {
    let (mut walk, mut nodes) = (model.resolve(Units::Millimeters), vec![]);
    while let Some(placed) = walk.next() {
        if let Some(shape) = shape_of(placed.object) {
            walk.skip_contents();
            let node = tree.add(Kind::Shape(shape), &[], Some(span));
            nodes.push(place(tree, node, &placed));
        }
    }
    tree.add(Kind::Group, &nodes, Some(span))
}

fn shape_of(object: &Object) -> Option<Shape> {
    let ring = |curve: &Object, is_hole: bool| {
        let Object::Polyline(curve) = curve else { return None };
        let mut ring: Ring = curve.points().iter().map(|&[x, y, _]| [x, y]).collect();
        if ring.len() >= 3 && (signed_area(&ring) < 0.0) != is_hole {
            ring.reverse();
        }
        Some(ring)
    };
    match object {
        Object::Mesh(mesh) => Some(Shape::Polyhedron(Arc::new(Polyhedron::from(mesh)))),
        Object::Region(region) => {
            let holes = region.voids.iter().filter_map(|void| ring(void, true));
            Some(Shape::Outlines(ring(&region.outline, false).into_iter().chain(holes).collect()))
        }
        _ => None,
    }
}

fn place(tree: &mut Tree, node: NodeId, placed: &Placed) -> NodeId {
    let node = tree.transformed(placed.transform.matrix(), node);
    let Some(material) = placed.material.filter(|_| matches!(placed.object, Object::Mesh(_))) else {
        return node;
    };
    let color = Color {
        rgb: [material.diffuse.red, material.diffuse.green, material.diffuse.blue],
        alpha: Color::alpha_of(material.opacity),
        name: Some(material.name.as_str().into()).filter(|_| !material.name.is_empty()),
    };
    tree.add(Kind::Color(color), &[node], None)
}

pub fn is_data_file(name: &str) -> bool {
    Path::new(name).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
}

fn data(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    arguments.invoke(vm, "import", &Signature { positional: &["file"], named: &[] }, |call| {
        let [file] = call.arguments();
        let Some((_, bytes)) = call.read_file(file)? else { return Ok(Value::Undef) };
        match decode_json(&bytes, &call.vm.settings.limits) {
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
            // As in OpenSCAD.
            members.sort_keys();
            members.into()
        }
    }
}
