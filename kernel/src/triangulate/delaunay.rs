//! Fills a face of any shape with a constrained Delaunay triangulation, which is slower than a sweep, but lets outlines
//! touch at their corners, and avoids thin triangles wherever that is possible.

use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

use crate::polyhedron::Side;

/// The triangles, or `None` if sides cross or overlap, or two vertices coincide.
pub fn triangles(sides: &[Side], position: &impl Fn(u32) -> [f64; 2]) -> Option<Vec<[u32; 3]>> {
    let mut vertices: Vec<u32> = sides.iter().map(|side| side[0]).collect();
    vertices.sort_unstable();
    vertices.dedup();
    let points = vertices.iter().map(|&vertex| mitigate_underflow(Point2::from(position(vertex)))).collect();
    let sides: Vec<_> =
        sides.iter().map(|side| side.map(|end| vertices.partition_point(|&it| it < end))).collect();
    let mut has_crossing = false;
    let mesh =
        ConstrainedDelaunayTriangulation::<Point2<f64>>::try_bulk_load_cdt(points, sides.clone(), |_| {
            has_crossing = true;
        });
    let mesh = mesh.ok().filter(|mesh| !has_crossing && mesh.num_vertices() == vertices.len())?;

    // The face lies to the left of its sides.
    let (mut is_side, mut open) = (vec![false; mesh.num_directed_edges()], vec![]);
    for side in &sides {
        let [from, to] = side.map(FixedVertexHandle::from_index);
        let edge = mesh.get_edge_from_neighbors(from, to)?;
        if std::mem::replace(&mut is_side[edge.index()], true) {
            return None;
        }
        open.push(edge.face());
    }
    // Flood the face from there. A flood that arrives at the right of a side has leaked.
    let (mut is_inside, mut triangles) = (vec![false; mesh.num_all_faces()], Vec::with_capacity(sides.len()));
    while let Some(triangle) = open.pop() {
        if std::mem::replace(&mut is_inside[triangle.index()], true) {
            continue;
        }
        let edges = triangle.as_inner()?.adjacent_edges();
        triangles.push(edges.map(|edge| vertices[edge.from().index()]));
        for edge in edges.into_iter().filter(|edge| !is_side[edge.index()]) {
            if is_side[edge.rev().index()] {
                return None;
            }
            open.push(edge.rev().face());
        }
    }
    Some(triangles)
}
