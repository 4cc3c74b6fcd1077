//! Places the vertices of the whole circles on a sphere so that CAD programs read it precisely.
//!
//! OpenCASCADE runs its seam through the vertex of a parallel, and loses precision if it has to cut a hole there. It
//! also follows any other edge with a fixed number of points, which are too few for a whole circle.

use std::f64::consts::TAU;

use scadkit_objects::geometry::solid::{Edge, EdgeCurve, EdgeUse, Surface};
use scadkit_objects::geometry::{Circle, Solid};

use crate::geometry::{SAME_DIRECTION, V3};

/// The number of arcs that a circle is cut into.
const ARCS: usize = 4;

/// Starts each parallel at the seam, and cuts each other whole circle into arcs.
pub fn ease_circles(solid: &mut Solid) {
    let mut degrees = vec![0; solid.vertices.len()];
    solid.edges.iter().flat_map(|edge| edge.ends).for_each(|end| degrees[end] += 1);
    let mut slanted = vec![];
    for face in &solid.faces {
        let Surface::Sphere(equator) = face.surface else { continue };
        let [seam, _, axis] = equator.plane().axes().map(|it| V3::from(it.0));
        for &EdgeUse { edge, .. } in face.loops.iter().flatten() {
            let Edge { ends: [start, end], curve: EdgeCurve::Circle(circle), .. } = solid.edges[edge] else {
                continue;
            };
            let is_parallel = V3::from(circle.plane().axes()[2].0).cross(&axis).norm() <= SAME_DIRECTION;
            if start == end && !is_parallel {
                slanted.push((edge, circle));
            } else if start == end && degrees[start] == 2 && face.loops.len() > 1 {
                solid.vertices[start] = (V3::from(circle.plane().origin().0) + seam * circle.radius()).into();
            }
        }
    }
    slanted.sort_by_key(|(edge, _)| *edge);
    slanted.dedup_by_key(|(edge, _)| *edge);

    let mut arcs = vec![None; solid.edges.len()];
    slanted.into_iter().for_each(|(edge, circle)| arcs[edge] = Some(cut(solid, edge, circle)));
    let pieces = |used: &EdgeUse| {
        let mut pieces = arcs[used.edge].map_or(vec![used.edge], Vec::from);
        if used.is_reversed {
            pieces.reverse();
        }
        pieces.into_iter().map(|edge| EdgeUse::new(edge, used.is_reversed)).collect::<Vec<_>>()
    };
    for uses in solid.faces.iter_mut().flat_map(|face| &mut face.loops) {
        *uses = uses.iter().flat_map(pieces).collect();
    }
}

/// Cuts the edge of a whole circle, and returns the edges that follow each other in its place.
fn cut(solid: &mut Solid, edge: usize, circle: Circle) -> [usize; ARCS] {
    let (first, center) = (solid.edges[edge].ends[0], V3::from(circle.plane().origin().0));
    let arm = V3::from(solid.vertices[first]) - center;
    let sideways = V3::from(circle.plane().axes()[2].0).cross(&arm);
    let mut edges = [edge; ARCS];
    for arc in 1..ARCS {
        let (sin, cos) = (TAU * arc as f64 / ARCS as f64).sin_cos();
        solid.edges[edges[arc - 1]].ends[1] = solid.vertices.len();
        edges[arc] = solid.edges.len();
        solid.edges.push(Edge::new([solid.vertices.len(), first], EdgeCurve::Circle(circle)));
        solid.vertices.push((center + arm * cos + sideways * sin).into());
    }
    edges
}
