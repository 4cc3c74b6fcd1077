//! Adds the shapes of an imported model to the object tree.
//!
//! Each mesh becomes a polyhedron and each region a set of outlines, under its transform and colour.
//! An element without a display value gives the solid that its parameters describe. A slicer's negative
//! volumes are subtracted. Everything else in the model is skipped. Regions keep their colours only if the
//! drawing was read as it looks, and then each loses what later ones cover.

use scadkit_objects::printing::SlicerVolume;
use scadkit_objects::{Base, Bounds, Object, Placed, RenderMaterial, Transform, Units};

use crate::diagnostic::Fault;
use crate::eval::state::Imported;
use crate::native::{Shaper, place_solids};
use crate::tree::{Color, NodeId, NodeKind, Operation, Ring, Shape, Tree, signed_area};

/// Adds a group of all the model's shapes, in millimetres. Also returns the box around the solids that were
/// made for its elements. If the model `is_painted`, its regions keep their colours.
pub fn add_shapes(
    shaper: &mut Shaper,
    imported: &Imported,
    is_painted: bool,
) -> Result<(NodeId, Option<Bounds>), Fault> {
    let (tree, span) = (&mut *shaper.tree, shaper.span);
    let (mut walk, mut nodes) = (imported.model.resolve(Units::Millimeters), vec![]);
    // The negative volumes of the root, and of each instance around the object that the walk has reached.
    let to_millimetres = Transform::scaling([imported.model.units().factor_to(Units::Millimeters); 3]);
    let mut negatives = vec![negative_volumes(tree, imported.model.root().base(), &to_millimetres)?];
    let mut coats = vec![];
    while let Some(placed) = walk.next() {
        negatives.truncate(placed.depth + 1);
        if let Object::Instance(instance) = placed.object {
            let owner = &imported.model.definitions()[instance.definition].base;
            negatives.push(negative_volumes(tree, owner, &placed.transform)?);
        } else if let Some(shape) = shape_of(placed.object) {
            walk.skip_contents();
            if is_painted && let Shape::Outlines(rings) = &shape {
                let corners = rings.iter().flatten().map(|&[x, y]| placed.transform.apply([x, y, 0.0]));
                let bounds = Bounds::around(corners);
                let node = tree.add(NodeKind::Shape(shape), &[], span);
                let node = tree.transformed(placed.transform.matrix(), node);
                let color = placed.material.map(|it| Color { is_paint: true, ..color_of(it) });
                coats.extend(bounds.map(|bounds| Coat { node, color, bounds }));
                continue;
            }
            let node = tree.add(NodeKind::Shape(shape), &[], span);
            let operands = [place(tree, node, &placed), tree.group(&negatives)];
            nodes.push(match operands {
                [node, Tree::EMPTY] => node,
                _ => tree.add(NodeKind::Operation(Operation::Difference), &operands, span),
            });
        }
    }
    nodes.extend((0..coats.len()).map(|index| coats[index].uncovered(tree, &coats[index + 1..])));
    let bounds = match &imported.exact {
        Some(model) => {
            place_solids(shaper, model, |tree, node, placed| nodes.push(place(tree, node, placed)))?
        }
        None => None,
    };
    Ok((shaper.tree.add(NodeKind::Group, &nodes, span), bounds))
}

/// A region of a drawing that was read as it looks.
struct Coat {
    node: NodeId,
    color: Option<Color>,
    bounds: Bounds,
}

impl Coat {
    /// The part of it that no `later` coat of another colour covers, in its colour.
    fn uncovered(&self, tree: &mut Tree, later: &[Coat]) -> NodeId {
        let Bounds { min, max, .. } = self.bounds;
        let meets =
            |other: &Bounds| (0..2).all(|axis| min[axis] < other.max[axis] && other.min[axis] < max[axis]);
        let covers = later.iter().filter(|it| meets(&it.bounds) && it.color != self.color);
        let operands: Vec<_> = [self].into_iter().chain(covers).map(|it| it.node).collect();
        let node = match operands[..] {
            [whole] => whole,
            _ => tree.add(NodeKind::Operation(Operation::Difference), &operands, None),
        };
        self.color.clone().map_or(node, |color| tree.add(NodeKind::Color(color), &[node], None))
    }
}

/// A group of the negative volumes of `owner` that are not yet cut out of its meshes.
fn negative_volumes(tree: &mut Tree, owner: &Base, transform: &Transform) -> Result<NodeId, Fault> {
    let volumes = SlicerVolume::all_in(owner).map_err(Fault::of)?;
    let shapes = volumes.iter().filter(|it| it.is_pending()).map(|it| Shape::from(&it.mesh));
    let nodes: Vec<_> = shapes.map(|shape| tree.add(NodeKind::Shape(shape), &[], None)).collect();
    let group = tree.group(&nodes);
    Ok(tree.transformed(transform.matrix(), group))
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
        Object::Mesh(mesh) => Some(mesh.into()),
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
    tree.add(NodeKind::Color(color_of(material)), &[node], None)
}

fn color_of(material: &RenderMaterial) -> Color {
    Color {
        rgb: [material.diffuse.red, material.diffuse.green, material.diffuse.blue],
        alpha: Color::alpha_of(material.opacity),
        name: Some(material.name.as_str().into()).filter(|_| !material.name.is_empty()),
        is_paint: false,
    }
}
