//! `import`: geometry through the converters' readers, and data from JSON.

use std::path::Path;
use std::sync::Arc;

use nalgebra::{Matrix4, Vector3};
use scadkit_converters::{Input, ReadOptions, decode_text, format_for_path};
use scadkit_objects::{Model, Object, Placed, Units};

use super::{Arguments, Function, Invocation, Module, Run, Signature};
use crate::eval::machine::{Machine, Outcome};
use crate::eval::value::{Dictionary, Value};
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

fn geometry(call: &mut Invocation) -> Outcome<Kind> {
    let [file, _layer, _, _origin, _scale, center, _dpi, _id, filename] = call.arguments();
    let file = if file.is_undef() { filename } else { file };
    let Some((path, bytes)) = call.read_file(file)? else { return Ok(Kind::Nothing) };
    let model = match read_model(call.vm, &path, &bytes, &ReadOptions::default()) {
        Ok(model) => model,
        Err(problem) => return call.unreadable(file, problem).map(|()| Kind::Nothing),
    };
    let bounds = model.resolve(Units::Millimeters).bounds().filter(|_| center.is_true());
    let middle = bounds
        .map_or(Vector3::zeros(), |bounds| (Vector3::from(bounds.min) + Vector3::from(bounds.max)) / 2.0);
    let (mut walk, mut nodes) = (model.resolve(Units::Millimeters), vec![]);
    while let Some(placed) = walk.next() {
        if let Some(shape) = shape_of(placed.object) {
            walk.skip_contents();
            let node = call.vm.tree.add(Kind::Shape(shape), &[], Some(call.span));
            nodes.push(place(&mut call.vm.tree, node, &placed));
        }
    }
    if nodes.is_empty() {
        call.warn(format!("finds no shapes in {}", call.vm.show(file)))?;
    }
    call.made.extend(nodes);
    Ok(Kind::Transform(Matrix4::new_translation(&-middle).into()))
}

fn read_model(vm: &Machine, path: &Path, bytes: &[u8], options: &ReadOptions) -> Result<Model, String> {
    let format = format_for_path(path)
        .filter(|format| format.can_read())
        .ok_or("its extension names no format that can be read")?;
    let neighbours = Neighbours::of(vm.world, path);
    let model = format
        .read(Input::new(bytes).with_resolver(&neighbours), options)
        .map_err(|error| error.to_string())?
        .model;
    model.check_expansion(options.limits.triangles).map_err(|error| error.to_string())?;
    Ok(model)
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
        alpha: (material.opacity.clamp(0.0, 1.0) * f64::from(Color::OPAQUE)).round() as u32,
        name: Some(material.name.as_str().into()).filter(|_| !material.name.is_empty()),
    };
    tree.add(Kind::Color(color), &[node], None)
}

fn data(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    arguments.invoke(vm, "import", &Signature { positional: &["file"], named: &[] }, |call| {
        let [file] = call.arguments();
        let Some((_, bytes)) = call.read_file(file)? else { return Ok(Value::Undef) };
        match serde_json::from_str(&decode_text(&bytes)) {
            Ok(json) => Ok(from_json(json)),
            Err(error) => {
                call.unreadable(file, format_args!("it is not valid JSON: {error}")).map(|()| Value::Undef)
            }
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
