//! The modules `linear_extrude`, `rotate_extrude` and `roof`, which make solids of 2D shapes.
//!
//! Only their arguments are read here. `solid` builds the meshes.

use nalgebra::Vector3;

use super::import::import_as_child;
use super::invocation::Invocation;
use super::{BuiltinModule, drawings};
use crate::eval::state::{ImportRequest, Outcome};
use crate::eval::value::Value;
use crate::tree::{LinearExtrude, NodeKind, Operation, RoofMethod};

const LINEAR: BuiltinModule = BuiltinModule::operator(
    "linear_extrude",
    &["height", "v", "scale", "center", "twist", "slices", "segments"],
    &["h", "file", "layer", "origin", "convexity"],
    linear_extrude,
);

const ROTARY: BuiltinModule = BuiltinModule::operator(
    "rotate_extrude",
    &["angle", "start"],
    &["a", "file", "layer", "origin", "scale", "convexity"],
    rotate_extrude,
);

pub const MODULES: &[BuiltinModule] = &[
    LINEAR,
    ROTARY,
    BuiltinModule::operator("roof", &["method"], &["convexity"], roof),
    // OpenSCAD used these names before 2011.
    BuiltinModule { name: "dxf_linear_extrude", ..LINEAR },
    BuiltinModule { name: "dxf_rotate_extrude", ..ROTARY },
];

const DEFAULT_HEIGHT: f64 = 100.0;

fn linear_extrude(call: &mut Invocation) -> Outcome<NodeKind> {
    let [height, v, scale, center, twist, slices, segments, h, file, layer, origin] = call.arguments();
    let height = if height.is_undef() { h } else { height };
    let along =
        call.optional("v", "a list of 3 numbers", v, Value::numbers)?.map_or(Vector3::z(), Vector3::from);
    let direction = if height.is_undef() && !v.is_undef() {
        along
    } else {
        along.normalize() * call.finite("height", height)?.unwrap_or(DEFAULT_HEIGHT)
    };
    let read_scale = |scale: &Value| scale.finite().map(|both| [both; 2]).or_else(|| scale.finite_numbers());
    let scale = call.optional("scale", "a number or a list of 2", scale, read_scale)?.unwrap_or([1.0; 2]);
    read_profile(call, [file, layer, origin, &scale[0].into()])?;
    let extrude = LinearExtrude {
        direction: direction.into(),
        center: center.is_true(),
        twist: call.finite("twist", twist)?.unwrap_or(0.0),
        scale: scale.map(|factor| factor.max(0.0)),
        slices: call.finite("slices", slices)?.map(|count| (count as u32).max(1)),
        segments: call.finite("segments", segments)?.map(|count| count as u32),
        facets: call.facets()?,
    };
    let rises = direction.z > 0.0 && direction.iter().all(|x| x.is_finite());
    Ok(if rises { NodeKind::Operation(Operation::LinearExtrude(extrude.into())) } else { NodeKind::Nothing })
}

fn rotate_extrude(call: &mut Invocation) -> Outcome<NodeKind> {
    let [angle, start, a, file, layer, origin, scale] = call.arguments();
    read_profile(call, [file, layer, origin, scale])?;
    let angle = call.finite("angle", if angle.is_undef() { a } else { angle })?;
    // Without an angle, the turn starts on the negative X axis.
    let start = call.finite("start", start)?.unwrap_or(if angle.is_some() { 0.0 } else { 180.0 });
    let angle = angle.filter(|angle| angle.abs() < 360.0).unwrap_or(360.0);
    let facets = call.facets()?;
    Ok(if angle == 0.0 {
        NodeKind::Nothing
    } else {
        NodeKind::Operation(Operation::RotateExtrude { start, angle, facets })
    })
}

fn roof(call: &mut Invocation) -> Outcome<NodeKind> {
    let [method] = call.arguments();
    let known = |method: &Value| ["straight", "voronoi"].into_iter().find(|&it| method.text() == Some(it));
    let method = match call.optional("method", "\"straight\" or \"voronoi\"", method, known)? {
        Some("straight") => RoofMethod::Straight,
        _ => RoofMethod::Voronoi(call.facets()?),
    };
    Ok(NodeKind::Operation(Operation::Roof(method)))
}

/// Imports the profile from a DXF file, if one is named. Until 2021, an extrusion could do that instead of
/// taking children.
fn read_profile(call: &mut Invocation, [file, layer, origin, scale]: [&Value; 4]) -> Outcome<()> {
    if !file.is_undef() {
        let options = drawings::options(call, layer, origin, scale)?;
        let request = ImportRequest::dxf(drawings::with_facets(call, options)?);
        import_as_child(call, request, file)?;
    }
    Ok(())
}
