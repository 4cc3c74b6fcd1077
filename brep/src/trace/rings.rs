//! Places the vertices of circles and ellipses on spheres and splines, so that CAD programs read them precisely.
//!
//! OpenCASCADE runs the seam of a sphere through a vertex of a parallel, and loses precision if it has to cut a hole
//! there. It also follows any other edge with a fixed number of points, which are too few for a long arc.

use std::f64::consts::{FRAC_PI_2, TAU};

use scadkit_objects::geometry::solid::{Edge, EdgeCurve, EdgeUse, Surface};
use scadkit_objects::geometry::{Ellipse, Plane, Solid};

use crate::geometry::{SAME_DIRECTION, V3};

/// No vertex is added within this angle of another.
const MARGIN: f64 = 0.01;

/// Gives each parallel of a sphere a vertex at its seam, and cuts other arcs on such surfaces into quarter turns.
pub fn ease_rings(solid: &mut Solid) {
    let mut degrees = vec![0; solid.vertices.len()];
    solid.edges.iter().flat_map(|edge| edge.ends).for_each(|end| degrees[end] += 1);

    // Each cut is an angle from the start of its edge.
    let mut cuts = vec![vec![]; solid.edges.len()];
    for face in &solid.faces {
        for &EdgeUse { edge, .. } in face.loops.iter().flatten() {
            let ([start, end], Some(ring)) = (solid.edges[edge].ends, ellipse(&solid.edges[edge].curve))
            else {
                continue;
            };
            let [from, to] = [start, end].map(|vertex| angle(&ring, solid.vertices[vertex].into()));
            let sweep = if start == end { TAU } else { (to - from).rem_euclid(TAU) };
            match &face.surface {
                Surface::Sphere(equator) if is_parallel(equator.plane(), ring.plane()) => {
                    let seam = V3::from(ring.plane().origin().0)
                        + V3::from(equator.plane().axes()[0].0) * ring.radii()[0];
                    match (face.loops.len() > 1, start == end && degrees[start] == 2) {
                        (true, true) => solid.vertices[start] = seam.into(),
                        (true, false) => cuts[edge].push((angle(&ring, seam) - from).rem_euclid(TAU)),
                        (false, _) => {}
                    }
                }
                Surface::Sphere(_) | Surface::Spline(_) => {
                    let arcs = (sweep / FRAC_PI_2 - MARGIN).ceil();
                    cuts[edge].extend((1..arcs as u32).map(|arc| sweep * f64::from(arc) / arcs));
                }
                _ => {}
            }
            cuts[edge].retain(|cut| (MARGIN..sweep - MARGIN).contains(cut));
        }
    }

    let arcs: Vec<_> = cuts.into_iter().enumerate().map(|(edge, cuts)| cut(solid, edge, cuts)).collect();
    let pieces = |used: &EdgeUse| {
        let mut pieces: Vec<_> =
            arcs[used.edge].iter().map(|&edge| EdgeUse::new(edge, used.is_reversed)).collect();
        if used.is_reversed {
            pieces.reverse();
        }
        pieces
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

fn angle(ring: &Ellipse, point: V3) -> f64 {
    let arm = point - V3::from(ring.plane().origin().0);
    let [cos, sin] = [0, 1].map(|axis| arm.dot(&V3::from(ring.plane().axes()[axis].0)) / ring.radii()[axis]);
    sin.atan2(cos)
}

fn is_parallel(a: Plane, b: Plane) -> bool {
    V3::from(a.axes()[2].0).cross(&V3::from(b.axes()[2].0)).norm() <= SAME_DIRECTION
}

/// Cuts an edge, and returns the edges that follow each other in its place.
fn cut(solid: &mut Solid, edge: usize, mut cuts: Vec<f64>) -> Vec<usize> {
    let ([start, end], mut edges) = (solid.edges[edge].ends, vec![edge]);
    let Some(ring) = ellipse(&solid.edges[edge].curve) else { return edges };
    cuts.sort_by(f64::total_cmp);
    cuts.dedup_by(|later, earlier| *later - *earlier < MARGIN);
    for cut in cuts {
        solid.edges[edges[edges.len() - 1]].ends[1] = solid.vertices.len();
        edges.push(solid.edges.len());
        solid.edges.push(Edge::new([solid.vertices.len(), end], solid.edges[edge].curve.clone()));
        solid.vertices.push(ring.point_at(angle(&ring, solid.vertices[start].into()) + cut).0);
    }
    edges
}
