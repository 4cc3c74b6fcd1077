//! Computes one job. This file gives each operation of the tree its meaning, by passing the operands to the
//! 2D or 3D algorithm for it.

use nalgebra::{Matrix4, Vector3};
use scadkit_converters::Limits;
use scadkit_objects::Bounds;

use super::boolean::Booleans;
use super::cache::Task;
use super::flat::Area;
use super::geometry::{Geometry, PlacedGeometry};
use super::piece::{Piece, bounds_of};
use super::plan::Job;
use super::precision::Precision;
use super::shared_mesh::SharedMesh;
use super::warnings::Warnings;
use super::{convex, extrude, primitives};
use crate::cancellation::Cancellation;
use crate::diagnostic::Fault;
use crate::tree::{Dimension, NodeKind, Operation, Resize, Tree};

/// Computes the geometry of `job` from the placed results that make up its operands.
pub fn operate(
    tree: &Tree,
    job: &Job,
    operands: &[Vec<PlacedGeometry>],
    limits: &Limits,
    warnings: &Warnings,
    cancellation: &Cancellation,
) -> Result<Geometry, Fault> {
    cancellation.check()?;
    let (node, span) = (&tree[job.node], tree.traits(job.node).span);
    let operation = match &node.kind {
        _ if job.task == Task::Hull => &Operation::Hull,
        NodeKind::Shape(shape) => return primitives::build(shape, span, limits),
        NodeKind::Operation(operation) => operation,
        _ => &Operation::Union,
    };
    let warn = |message: &str| warnings.push(Fault { span, ..Fault::new(message) });
    match node.children.first().and_then(|&child| tree.traits(child).dimension) {
        Some(Dimension::Flat) => on_areas(operation, operands, limits, &warn),
        _ => on_solids(
            operation,
            operands,
            Booleans { warnings, cancellation, keeps_cracks: job.task == Task::Build },
            &warn,
        ),
    }
}

/// Applies an operation to 2D operands. An extrusion gives a solid, and any other operation an area.
fn on_areas(
    operation: &Operation,
    operands: &[Vec<PlacedGeometry>],
    limits: &Limits,
    warn: &dyn Fn(&str),
) -> Result<Geometry, Fault> {
    let parts = |operand: &[PlacedGeometry]| -> Vec<Area> {
        let area = |(chain, geometry): &PlacedGeometry| match &**geometry {
            Geometry::Flat(area) => Some(chain.iter().fold(area.clone(), Area::transformed)),
            Geometry::Solid(_) => None,
        };
        operand.iter().filter_map(area).collect()
    };
    let first = || Area::union(parts(&operands[0]));
    let mut others = operands[1..].iter().map(|operand| Area::union(parts(operand)));
    let solid = |surface| {
        Ok(Geometry::Solid(Piece::solid_of(SharedMesh::new(surface, false, None).with(Precision::GRID))))
    };
    Ok(Geometry::Flat(match operation {
        Operation::Union | Operation::Projection { .. } => first()?,
        Operation::Difference => first()?.without(operands[1..].iter().flat_map(|operand| parts(operand)))?,
        Operation::Intersection => others.try_fold(first()?, |area, other| area.within(&other?))?,
        Operation::Minkowski => others.try_fold(first()?, |area, other| area.minkowski(&other?))?,
        Operation::Hull => Area::hull(parts(&operands[0]).iter().flat_map(Area::points)),
        Operation::Fill => first()?.filled()?,
        Operation::Offset { distance, corners } => first()?.offset(*distance, *corners)?,
        Operation::Resize(resize) | Operation::ResizeAlong(resize) => {
            let area = first()?;
            let reference = others.next().transpose()?;
            let bounds =
                Bounds::around(reference.as_ref().unwrap_or(&area).points().map(|[x, y]| [x, y, 0.0]));
            area.transformed(&resizing(resize, bounds, 2))
        }
        Operation::LinearExtrude(settings) => return solid(extrude::linear(&first()?, settings, limits)?),
        Operation::Roof(method) => return solid(extrude::roof(&first()?, method, limits)?),
        Operation::RotateExtrude { start, angle, facets } => {
            let profile = first()?;
            if profile.points().any(|[x, _]| x < 0.0) && profile.points().any(|[x, _]| x > 0.0) {
                warn("`rotate_extrude` gives nothing, because its shape lies on both sides of the Y axis");
                return Ok(Geometry::Solid(vec![]));
            }
            return solid(extrude::rotary(&profile, *start, *angle, facets, limits)?);
        }
    }))
}

/// Applies an operation to 3D operands. A projection gives an area, and any other operation a solid.
fn on_solids(
    operation: &Operation,
    operands: &[Vec<PlacedGeometry>],
    booleans: Booleans,
    warn: &dyn Fn(&str),
) -> Result<Geometry, Fault> {
    let parts = |operand: &[PlacedGeometry]| -> Vec<Vec<Piece>> {
        let pieces = |(chain, geometry): &PlacedGeometry| match &**geometry {
            Geometry::Solid(pieces) => pieces.iter().map(|piece| piece.transformed(chain)).collect(),
            Geometry::Flat(_) => vec![],
        };
        let mut solids: Vec<Vec<Piece>> = operand.iter().map(pieces).collect();
        let overflows = |piece: &Piece| piece.bounds.size().iter().any(|side| !side.is_finite());
        if solids.iter_mut().flat_map(|solid| solid.extract_if(.., |piece| overflows(piece))).count() > 0 {
            warn("a shape is left out here, because its coordinates are too large to be numbers");
        }
        solids
    };
    let first = || booleans.union(parts(&operands[0]));
    let mut others = operands[1..].iter().map(|operand| booleans.union(parts(operand)));
    Ok(Geometry::Solid(match operation {
        Operation::Difference => booleans.difference(
            parts(&operands[0]),
            operands[1..].iter().flat_map(|operand| parts(operand)).collect(),
        )?,
        Operation::Intersection => {
            others.try_fold(first()?, |solid, other| booleans.intersection(solid, other?))?
        }
        Operation::Minkowski => {
            others.try_fold(first()?, |solid, other| convex::minkowski(booleans, solid, other?))?
        }
        Operation::Hull => convex::hull(&parts(&operands[0]).concat()),
        Operation::Projection { cut } => {
            return Ok(Geometry::Flat(booleans.project(&parts(&operands[0]).concat(), *cut)?));
        }
        Operation::Resize(resize) | Operation::ResizeAlong(resize) => {
            let solid = first()?;
            let reference = others.next().transpose()?;
            let chain = [resizing(resize, bounds_of(reference.as_ref().unwrap_or(&solid)), 3)].into();
            solid.iter().map(|piece| piece.transformed(&chain)).collect()
        }
        Operation::Fill => {
            warn("`fill` leaves 3D shapes as they are");
            first()?
        }
        // The tree gives no solid to an operation that needs an area.
        Operation::Union
        | Operation::Offset { .. }
        | Operation::LinearExtrude(_)
        | Operation::Roof(_)
        | Operation::RotateExtrude { .. } => first()?,
    }))
}

/// The scaling that gives `bounds` the size that `resize` asks for, on the first `axes` axes. An automatic
/// axis that has no size of its own takes the factor of the axis with the largest requested size.
pub fn resizing(resize: &Resize, bounds: Option<Bounds>, axes: usize) -> Matrix4<f64> {
    let old = bounds.map_or([0.0; 3], |bounds| bounds.size());
    let factor = |axis: usize| {
        Some(resize.size[axis] / old[axis]).filter(|&it| axis < axes && it > 0.0 && it.is_finite())
    };
    let longest = (0..axes).rev().max_by(|&a, &b| resize.size[a].total_cmp(&resize.size[b]));
    let follow = |axis: usize| longest.and_then(factor).filter(|_| resize.automatic[axis] && axis < axes);
    Matrix4::new_nonuniform_scaling(&Vector3::from_fn(|axis, _| factor(axis).or(follow(axis)).unwrap_or(1.0)))
}
