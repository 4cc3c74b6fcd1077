//! Describes the fused result of a script, in the terms of OpenSCAD's `--summary`.

use rustc_hash::FxHashMap;
use scadkit_objects::nalgebra::Vector3;
use scadkit_objects::{Bounds, Mesh, Model, Polyline};

use crate::tree::{NodeId, NodeKind, Operation, Shape, Tree};

/// What the union of a document's shapes is like.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The box around it, in the document's units.
    pub bounds: Bounds,
    /// Whether it is one convex piece.
    pub is_convex: bool,
    /// Its kind, with the counts of that kind.
    pub shape: SummaryShape,
}

/// The kinds of result that OpenSCAD tells apart.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum SummaryShape {
    /// A 2D shape.
    #[non_exhaustive]
    Flat {
        /// The number of outlines and holes.
        contours: u64,
        /// Its area.
        area: f64,
    },
    /// One primitive or extrusion, which no boolean or hull has touched.
    #[non_exhaustive]
    Single {
        /// The number of faces. Those of a primitive are polygons.
        facets: u64,
        /// Whether all faces are triangles.
        is_triangular: bool,
    },
    /// Any other solid.
    #[non_exhaustive]
    Combined {
        /// The number of vertices.
        vertices: u64,
        /// The number of triangles.
        facets: u64,
        /// Whether each edge has a face on both sides.
        is_closed: bool,
    },
}

/// Describes a fused model, unless it is empty. `script` is the tree that it was built from, if any.
pub fn summarize(model: &Model, script: Option<(&Tree, NodeId)>) -> Option<Summary> {
    let (counts, walk) = (model.counts(), || model.resolve(model.units()));
    let bounds = walk().bounds()?;
    let meshes = Vec::from_iter(walk().meshes());
    if counts.regions == counts.meshes {
        let area =
            meshes.iter().filter_map(|it| it.object.transformed(&it.transform).ok()).map(|it| it.area());
        let is_convex = counts.curves == 1 && walk().polylines().all(|it| turns_one_way(it.object));
        let shape = SummaryShape::Flat { contours: counts.curves, area: area.sum() };
        return Some(Summary { bounds, is_convex, shape });
    }
    let surfaces = Vec::from_iter(meshes.iter().map(|it| Surface::of(it.object)));
    let shape = match script.and_then(|(tree, root)| lone_node(tree, root)) {
        Some(NodeKind::Shape(shape)) => primitive(shape),
        Some(_) => SummaryShape::Single { facets: counts.triangles, is_triangular: true },
        None => SummaryShape::Combined {
            vertices: meshes.iter().map(|it| it.object.vertices().len() as u64).sum(),
            facets: counts.triangles,
            is_closed: surfaces.iter().all(|it| it.is_closed),
        },
    };
    Some(Summary { bounds, is_convex: matches!(&surfaces[..], [only] if only.is_convex), shape })
}

/// The node that makes the whole solid without a boolean, if there is one.
fn lone_node(tree: &Tree, mut id: NodeId) -> Option<&NodeKind> {
    use Operation::{LinearExtrude, RotateExtrude};
    let is_operand = |child: &&NodeId| {
        tree.traits(**child).dimension.is_some()
            && !matches!(tree[**child].kind, NodeKind::Shape(Shape::Empty(_)))
    };
    loop {
        let mut operands = tree[id].children.iter().filter(is_operand);
        match (&tree[id].kind, operands.next(), operands.next()) {
            (
                kind @ (NodeKind::Shape(_) | NodeKind::Operation(LinearExtrude(_) | RotateExtrude { .. })),
                ..,
            ) => {
                return Some(kind);
            }
            (NodeKind::Operation(Operation::Hull), ..) => return None,
            (_, Some(&only), None) => id = only,
            _ => return None,
        }
    }
}

fn primitive(shape: &Shape) -> SummaryShape {
    let (facets, is_triangular) = match shape {
        Shape::Cylinder { radii, sides, .. } => {
            (u64::from(sides.count) + radii.iter().filter(|&&radius| radius > 0.0).count() as u64, false)
        }
        Shape::Sphere { sides, .. } => {
            let sides = u64::from(sides.count);
            (sides * (sides.div_ceil(2) - 1) + 2, false)
        }
        Shape::Polyhedron(it) => (it.faces().count() as u64, it.faces().all(|face| face.len() == 3)),
        _ => (6, false),
    };
    SummaryShape::Single { facets, is_triangular }
}

fn turns_one_way(ring: &Polyline) -> bool {
    let corner = |index: usize| Vector3::from(ring.points()[index % ring.points().len()]);
    let turns = (0..ring.points().len())
        .map(|index| (corner(index + 1) - corner(index)).cross(&(corner(index + 2) - corner(index + 1))).z);
    turns.clone().all(|turn| turn >= 0.0) || turns.clone().all(|turn| turn <= 0.0)
}

struct Surface {
    is_closed: bool,
    is_convex: bool,
}

impl Surface {
    fn of(mesh: &Mesh) -> Surface {
        /// A corner may rise above the plane of the neighbouring triangle by this part of its distance.
        const FLATNESS: f64 = 1e-6;
        let triangles = mesh.triangles();
        let edges = triangles.iter().flat_map(|&[a, b, c]| [((a, b), c), ((b, c), a), ((c, a), b)]);
        let opposite: FxHashMap<_, _> = edges.collect();
        let is_closed = opposite.keys().all(|&(from, to)| opposite.contains_key(&(to, from)));

        // A closed surface is convex if it is one piece without handles, and no edge is a valley.
        let point = |index: u32| Vector3::from(mesh.vertices()[index as usize]);
        let is_ridge = |(&(from, to), &apex): (&(u32, u32), &u32)| {
            let normal = (point(to) - point(from)).cross(&(point(apex) - point(from)));
            let beyond = point(opposite[&(to, from)]) - point(from);
            normal.dot(&beyond) <= FLATNESS * normal.norm() * beyond.norm()
        };
        let is_ball = 2 * mesh.vertices().len() == triangles.len() + 4;
        Surface { is_closed, is_convex: is_closed && is_ball && opposite.iter().all(is_ridge) }
    }
}
