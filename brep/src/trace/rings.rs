//! Places the vertices of whole circles and ellipses on spheres and splines, so that CAD programs read it precisely.
//!
//! OpenCASCADE runs its seam through the vertex of a parallel, and loses precision if it has to cut a hole there. It
//! also follows any other edge with a fixed number of points, which are too few for a whole circle.

use std::f64::consts::TAU;

use scadkit_objects::geometry::solid::{Edge, EdgeCurve, EdgeUse, Surface};
use scadkit_objects::geometry::{Ellipse, Plane, Solid};

use crate::geometry::{SAME_DIRECTION, V3};

/// The number of arcs that a circle is cut into.
const ARCS: usize = 4;

/// Starts each parallel of a sphere at its seam, and cuts the other rings on such surfaces into arcs.
pub fn ease_rings(solid: &mut Solid) {
    let mut degrees = vec![0; solid.vertices.len()];
    solid.edges.iter().flat_map(|edge| edge.ends).for_each(|end| degrees[end] += 1);
    let mut is_long = vec![false; solid.edges.len()];
    for face in &solid.faces {
        for &EdgeUse { edge, .. } in face.loops.iter().flatten() {
            let Edge { ends: [start, end], ref curve, .. } = solid.edges[edge];
            let Some(ring) = ellipse(curve).filter(|_| start == end) else { continue };
            match &face.surface {
                Surface::Sphere(equator) if !is_parallel(equator.plane(), ring.plane()) => {
                    is_long[edge] = true
                }
                Surface::Sphere(equator) if degrees[start] == 2 && face.loops.len() > 1 => {
                    let seam = V3::from(equator.plane().axes()[0].0);
                    solid.vertices[start] =
                        (V3::from(ring.plane().origin().0) + seam * ring.radii()[0]).into();
                }
                Surface::Spline(_) => is_long[edge] = true,
                _ => {}
            }
        }
    }
    let arcs: Vec<_> =
        is_long.into_iter().enumerate().map(|(edge, is_long)| is_long.then(|| cut(solid, edge))?).collect();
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

fn ellipse(curve: &EdgeCurve) -> Option<Ellipse> {
    match curve {
        EdgeCurve::Circle(circle) => Ellipse::new(circle.plane(), [circle.radius(); 2]).ok(),
        EdgeCurve::Ellipse(ellipse) => Some(*ellipse),
        _ => None,
    }
}

fn is_parallel(a: Plane, b: Plane) -> bool {
    V3::from(a.axes()[2].0).cross(&V3::from(b.axes()[2].0)).norm() <= SAME_DIRECTION
}

/// Cuts the edge of a whole circle or ellipse, and returns the edges that follow each other in its place.
fn cut(solid: &mut Solid, edge: usize) -> Option<[usize; ARCS]> {
    let (first, curve) = (solid.edges[edge].ends[0], solid.edges[edge].curve.clone());
    let ring = ellipse(&curve)?;
    let arm = V3::from(solid.vertices[first]) - V3::from(ring.plane().origin().0);
    let [cos, sin] = [0, 1].map(|axis| arm.dot(&V3::from(ring.plane().axes()[axis].0)) / ring.radii()[axis]);
    let mut edges = [edge; ARCS];
    for arc in 1..ARCS {
        solid.edges[edges[arc - 1]].ends[1] = solid.vertices.len();
        edges[arc] = solid.edges.len();
        solid.edges.push(Edge::new([solid.vertices.len(), first], curve.clone()));
        solid.vertices.push(ring.point_at(sin.atan2(cos) + TAU * arc as f64 / ARCS as f64).0);
    }
    Some(edges)
}
