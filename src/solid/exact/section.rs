//! Takes the figure on which a solid stands, for `projection(cut = true)` and for sums of prisms.

use std::f64::consts::TAU;

use scadkit_brep::{LabelledMesh, V3, trace};
use scadkit_objects::GeometryError;
use scadkit_objects::geometry::solid::{EdgeCurve, EdgeUse, Face, Surface};
use scadkit_objects::geometry::{Curve, Ellipse, Solid};

use super::flat::{Arc, Figure, Segment};

/// How far the lines that stand for a spline may stray from it.
const TOLERANCE: f64 = 1e-3;

/// The faces that the solid of `mesh` has at the height of its bottom, or `None` if it gives no solid.
pub fn footprint(mesh: &LabelledMesh, bottom: f64) -> Option<Figure> {
    let solid = &trace(mesh).ok()?.solid;
    let is_base = |face: &&Face| match face.surface {
        Surface::Plane(it) => {
            (it.origin().0[2] - bottom).abs() < 1e-6 && it.axes()[2].0[2].abs() > 1.0 - 1e-12
        }
        _ => false,
    };
    // Those faces look down, so their loops run the wrong way as seen from above.
    let outline = |uses: &Vec<EdgeUse>| {
        let backward = uses.iter().rev().map(|it| segments(solid, it.edge, !it.is_reversed));
        Ok(backward.collect::<Result<Vec<_>, GeometryError>>()?.concat())
    };
    let outlines = solid.faces.iter().filter(is_base).flat_map(|face| &face.loops).map(outline);
    Some(Figure { outlines: outlines.collect::<Result<_, GeometryError>>().ok()? })
}

fn segments(solid: &Solid, edge: usize, is_reversed: bool) -> Result<Vec<Segment>, GeometryError> {
    let edge = &solid.edges[edge];
    let [start, end] = edge.ends.map(|end| V3::from(solid.vertices[end]).xy());
    let arc = |ellipse: &Ellipse| {
        let part = |Arc { conic, sweep }| {
            let turn = (conic.turn(start, end) * sweep.signum()).rem_euclid(TAU);
            Arc { conic, sweep: if edge.ends[0] == edge.ends[1] { sweep } else { turn.copysign(sweep) } }
        };
        vec![Segment { start, end, arc: Segment::of_ellipse(ellipse).arc.map(part) }]
    };
    let forward = match &edge.curve {
        EdgeCurve::Circle(circle) => arc(&Ellipse::new(circle.plane(), [circle.radius(); 2])?),
        EdgeCurve::Ellipse(ellipse) => arc(ellipse),
        EdgeCurve::Spline(spline) => {
            let lines = spline.tessellate(TOLERANCE)?;
            let mut points: Vec<_> = lines.points().iter().map(|&it| V3::from(it).xy()).collect();
            points.extend(lines.is_closed().then_some(end));
            points.windows(2).map(|pair| Segment::line(pair[0], pair[1])).collect()
        }
        _ => vec![Segment::line(start, end)],
    };
    Ok(if is_reversed { forward.iter().rev().map(Segment::reversed).collect() } else { forward })
}
