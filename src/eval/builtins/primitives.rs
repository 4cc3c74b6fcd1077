//! The modules that make 2D and 3D primitives, such as `circle`, `cube` and `polyhedron`.
//!
//! Each checks its arguments, works out the number of sides, and returns the description of a shape.
//! `solid` builds the mesh.

use std::sync::Arc;

use super::BuiltinModule;
use super::invocation::Invocation;
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::tree::{Dimension, NodeKind, Polyhedron, Ring, Shape, Sides};

pub const MODULES: &[BuiltinModule] = &[
    BuiltinModule::shape("cube", &["size", "center"], &[], cube),
    BuiltinModule::shape("sphere", &["r"], &["d"], sphere),
    BuiltinModule::shape("cylinder", &["h", "r1", "r2", "center"], &["r", "d", "d1", "d2"], cylinder),
    BuiltinModule::shape("polyhedron", &["points", "faces", "convexity"], &["triangles"], polyhedron),
    BuiltinModule::shape("square", &["size", "center"], &[], square),
    BuiltinModule::shape("circle", &["r"], &["d"], circle),
    BuiltinModule::shape("polygon", &["points", "paths", "convexity"], &[], polygon),
];

/// Returns `shape`, or an empty shape if one of the `lengths` is not positive. Scripts rely on that, so
/// there is no warning.
fn if_positive(lengths: &[f64], shape: Shape) -> NodeKind {
    let is_proper = lengths.iter().all(|&length| length > 0.0 && length.is_finite());
    NodeKind::Shape(if is_proper { shape } else { Shape::Empty(shape.dimension()) })
}

/// Reads the `size` of a square or a cube, which is one number or a list of `N`.
fn size<const N: usize>(call: &mut Invocation, size: &Value) -> Outcome<[f64; N]> {
    let needs = if N == 2 { "a number or a list of 2" } else { "a number or a list of 3" };
    let read = |size: &Value| size.number().map(|side| [side; N]).or_else(|| size.numbers());
    Ok(call.optional("size", needs, size, read)?.unwrap_or_else(|| {
        // OpenSCAD keeps the sides of a cube that come before the first entry that is not a number.
        let mut sides = [1.0; N];
        let given = size.list().filter(|items| N == 3 && items.len() == N).unwrap_or_default();
        sides.iter_mut().zip(given.iter().map_while(Value::number)).for_each(|(side, given)| *side = given);
        sides
    }))
}

/// Reads a radius that may be given as a diameter. Where both are given, the diameter counts.
fn radius(call: &mut Invocation, names: [&str; 2], radius: &Value, diameter: &Value) -> Outcome<Option<f64>> {
    let (radius, diameter) = (call.number(names[0], radius)?, call.number(names[1], diameter)?);
    if radius.is_some() && diameter.is_some() {
        call.warn(format_args!("ignores `{}`, because `{}` is given too", names[0], names[1]))?;
    }
    Ok(diameter.map(|diameter| diameter / 2.0).or(radius))
}

fn cube(call: &mut Invocation) -> Outcome<NodeKind> {
    let [given, center] = call.arguments();
    let size = size(call, given)?;
    Ok(if_positive(&size, Shape::Cube { size, center: center.is_true() }))
}

fn square(call: &mut Invocation) -> Outcome<NodeKind> {
    let [given, center] = call.arguments();
    let size = size(call, given)?;
    Ok(if_positive(&size, Shape::Square { size, center: center.is_true() }))
}

fn sphere(call: &mut Invocation) -> Outcome<NodeKind> {
    let [r, d] = call.arguments();
    let radius = radius(call, ["r", "d"], r, d)?.unwrap_or(1.0);
    Ok(if_positive(&[radius], Shape::Sphere { radius, sides: Sides::of(&call.facets()?, radius) }))
}

fn circle(call: &mut Invocation) -> Outcome<NodeKind> {
    let [r, d] = call.arguments();
    let radius = radius(call, ["r", "d"], r, d)?.unwrap_or(1.0);
    Ok(if_positive(&[radius], Shape::Circle { radius, sides: Sides::of(&call.facets()?, radius) }))
}

fn cylinder(call: &mut Invocation) -> Outcome<NodeKind> {
    let [h, r1, r2, center, r, d, d1, d2] = call.arguments();
    let height = call.number("h", h)?.unwrap_or(1.0);
    let both = radius(call, ["r", "d"], r, d)?.unwrap_or(1.0);
    let radii =
        [radius(call, ["r1", "d1"], r1, d1)?, radius(call, ["r2", "d2"], r2, d2)?].map(|r| r.unwrap_or(both));
    if !radii.iter().all(|&radius| radius >= 0.0) {
        return Ok(NodeKind::empty(Dimension::Solid));
    }
    let widest = radii[0].max(radii[1]);
    let sides = Sides::of(&call.facets()?, widest);
    Ok(if_positive(&[height, widest], Shape::Cylinder { height, radii, sides, center: center.is_true() }))
}

/// Reads a list of points. An invalid point becomes the origin, so that the others keep their indices.
fn points<const N: usize>(
    call: &mut Invocation,
    points: &Value,
    read: fn(&Value) -> Option<[f64; N]>,
) -> Outcome<Vec<[f64; N]>> {
    if points.list().is_none() {
        call.reject("points", "a list", points)?;
    }
    let point = |point| match read(point).filter(|point| point.iter().all(|x| x.is_finite())) {
        Some(point) => Ok(point),
        None => call.reject("points", &format!("lists of {N} finite numbers"), point).map(|()| [0.0; N]),
    };
    points.items().iter().map(point).collect()
}

/// Fills `valid` with the valid point indices of one face or path, and reports the others.
fn indices(
    call: &mut Invocation,
    parameter: &str,
    face: &Value,
    count: usize,
    valid: &mut Vec<u32>,
) -> Outcome<()> {
    valid.clear();
    if face.list().is_none() {
        call.reject(parameter, "lists of point numbers", face)?;
    }
    for index in face.items() {
        match index.number().filter(|&index| index > -1.0 && index.trunc() < count as f64) {
            Some(index) => valid.push(index as u32),
            None => call.reject(parameter, &format!("point numbers below {count}"), index)?,
        }
    }
    Ok(())
}

fn polyhedron(call: &mut Invocation) -> Outcome<NodeKind> {
    let [given_points, faces, _, triangles] = call.arguments();
    let faces = if faces.is_undef() { triangles } else { faces };
    let mut polyhedron = Polyhedron::new(points(call, given_points, |point| point.vector(0.0))?);
    if faces.list().is_none() {
        call.reject("faces", "a list", faces)?;
    }
    let mut corners = vec![];
    for face in faces.items() {
        indices(call, "faces", face, polyhedron.points.len(), &mut corners)?;
        if corners.len() >= 3 {
            // Scripts list the corners of a face clockwise, and the tree wants them counterclockwise.
            polyhedron.add_face(corners.iter().rev().copied());
        }
    }
    let is_empty = polyhedron.faces().next().is_none();
    Ok(if is_empty {
        NodeKind::empty(Dimension::Solid)
    } else {
        NodeKind::Shape(Shape::Polyhedron(Arc::new(polyhedron)))
    })
}

fn polygon(call: &mut Invocation) -> Outcome<NodeKind> {
    let [given_points, paths, _] = call.arguments();
    let points = points(call, given_points, Value::numbers)?;
    let paths = call.optional("paths", "a list", paths, Value::list)?.unwrap_or_default();
    let (mut rings, mut corners): (Vec<Ring>, _) = (vec![], vec![]);
    for path in paths {
        indices(call, "paths", path, points.len(), &mut corners)?;
        if path.list().is_some() {
            rings.push(corners.iter().map(|&index| points[index as usize]).collect());
        }
    }
    if rings.is_empty() {
        rings.push(points);
    }
    rings.retain(|ring| ring.len() >= 3);
    Ok(if rings.is_empty() {
        NodeKind::empty(Dimension::Flat)
    } else {
        NodeKind::Shape(Shape::Polygon(rings.into()))
    })
}
