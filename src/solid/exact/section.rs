//! Takes the figure that an exact solid has in the XY plane, for `projection(cut = true)`.

use std::f64::consts::TAU;

use scadkit_brep::V3;
use scadkit_objects::GeometryError;
use scadkit_objects::geometry::solid::{EdgeCurve, EdgeUse, Face, Surface};
use scadkit_objects::geometry::{Curve, Ellipse, Solid};

use super::flat::{Arc, Figure, Segment};

/// How far the lines that stand for a spline may stray from it.
const TOLERANCE: f64 = 1e-3;

/// The faces on which `solid` stands, if it lies above the XY plane.
pub fn footprint(solid: &Solid) -> Result<Figure, GeometryError> {
    let is_base = |face: &&Face| matches!(face.surface, Surface::Plane(it) if it.origin().0[2].abs() < 1e-6 && it.axes()[2].0[2].abs() > 1.0 - 1e-12);
    // Those faces look down, so their loops run the wrong way as seen from above.
    let outline = |uses: &Vec<EdgeUse>| {
        let backward = uses.iter().rev().map(|it| segments(solid, it.edge, !it.is_reversed));
        Ok(backward.collect::<Result<Vec<_>, GeometryError>>()?.concat())
    };
    let outlines = solid.faces.iter().filter(is_base).flat_map(|face| &face.loops).map(outline);
    Ok(Figure { outlines: outlines.collect::<Result<_, GeometryError>>()? })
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
