//! Adds the shapes of an imported model to the object tree.
//!
//! Each mesh becomes a polyhedron and each region a set of outlines, under its transform and colour.
//! An element without a display value gives the solid that its parameters describe. Everything else in the
//! model is skipped.

use std::sync::Arc;

use scadkit_objects::{Bounds, Object, Placed, Units};

use crate::diagnostic::Fault;
use crate::eval::state::Imported;
use crate::native::{Shaper, place_solids};
use crate::tree::{Color, NodeId, NodeKind, Polyhedron, Ring, Shape, Tree, signed_area};

/// Adds a group of all the model's shapes, in millimetres. Also returns the box around the solids that were
/// made for its elements.
pub fn add_shapes(shaper: &mut Shaper, imported: &Imported) -> Result<(NodeId, Option<Bounds>), Fault> {
    let (tree, span) = (&mut *shaper.tree, shaper.span);
    let (mut walk, mut nodes) = (imported.model.resolve(Units::Millimeters), vec![]);
    while let Some(placed) = walk.next() {
        if let Some(shape) = shape_of(placed.object) {
            walk.skip_contents();
            let node = tree.add(NodeKind::Shape(shape), &[], span);
            nodes.push(place(tree, node, &placed));
        }
    }
    let bounds = match &imported.exact {
        Some(model) => {
            place_solids(shaper, model, |tree, node, placed| nodes.push(place(tree, node, placed)))?
        }
        None => None,
    };
    Ok((shaper.tree.add(NodeKind::Group, &nodes, span), bounds))
}

fn shape_of(object: &Object) -> Option<Shape> {
    // Outlines must run counterclockwise, and holes clockwise.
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

/// Wraps a shape in its transform, and a solid also in its colour.
fn place(tree: &mut Tree, node: NodeId, placed: &Placed) -> NodeId {
    let node = tree.transformed(placed.transform.matrix(), node);
    let Some(material) = placed.material.filter(|_| !matches!(placed.object, Object::Region(_))) else {
        return node;
    };
    let color = Color {
        rgb: [material.diffuse.red, material.diffuse.green, material.diffuse.blue],
        alpha: Color::alpha_of(material.opacity),
        name: Some(material.name.as_str().into()).filter(|_| !material.name.is_empty()),
    };
    tree.add(NodeKind::Color(color), &[node], None)
}
