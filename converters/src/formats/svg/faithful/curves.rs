//! Makes the kit's exact curves of contours.

use std::f64::consts::FRAC_PI_2;

use kurbo::Vec2;
use scadkit_objects::geometry::{
    self, AnyCurve, Circle, Ellipse, Interval, Knots, Line, NurbsCurve, Plane, Point, Polycurve, Vector,
};
use scadkit_objects::{GeometryError, Polyline};

use super::arc::Arc;
use super::contour::{Contour, Segment};

/// The simplest curve that is the contour.
pub(super) fn curve(contour: &Contour) -> Result<AnyCurve, GeometryError> {
    let segments = &contour.segments;
    if segments.len() > 1 && segments.iter().all(|it| matches!(it, Segment::Line(_))) {
        let corners = [segments[0].at(0.0)].into_iter().chain(segments.iter().map(|it| it.at(1.0)));
        return polyline(&corners.collect::<Vec<_>>());
    }
    let runs = segments.chunk_by(|a, b| matches!((a, b), (Segment::Cubic(_), Segment::Cubic(_))));
    let curves = runs.map(|run| match &run[0] {
        Segment::Line(line) => {
            Ok(AnyCurve::Line(Line { start: Point(xyz(line.p0)), end: Point(xyz(line.p1)) }))
        }
        Segment::Arc(arc) => conic(arc, segments.len() == 1),
        Segment::Cubic(_) => spline(run),
    });
    let mut curves = curves.collect::<Result<Vec<_>, _>>()?;
    Ok(if curves.len() == 1 { curves.remove(0) } else { AnyCurve::Polycurve(Polycurve::new(curves)) })
}

/// The polyline through `points`, which is closed if the last repeats the first.
pub(super) fn polyline(points: &[kurbo::Point]) -> Result<AnyCurve, GeometryError> {
    let raised = |points: &[kurbo::Point]| points.iter().copied().map(xyz).collect();
    match points {
        [first, _, _, .., last] if first == last => Polyline::closed(raised(&points[..points.len() - 1])),
        _ => Polyline::open(raised(points)),
    }
    .map(AnyCurve::Polyline)
}

/// One spline for a run of Bézier curves. Each joint is a triple knot, so it may be a corner.
fn spline(run: &[Segment]) -> Result<AnyCurve, GeometryError> {
    let mut points = vec![xyz(run[0].at(0.0))];
    for segment in run {
        if let Segment::Cubic(cubic) = segment {
            points.extend([cubic.p1, cubic.p2, cubic.p3].map(xyz));
        }
    }
    let knots = (0..=run.len()).flat_map(|joint| [joint as f64; 3]).collect();
    NurbsCurve::new(Knots::new(3, points.len(), knots)?, points, Vec::new()).map(AnyCurve::Nurbs)
}

fn conic(arc: &Arc, is_alone: bool) -> Result<AnyCurve, GeometryError> {
    // A whole turn within a longer contour must keep its start and its direction.
    let is_whole = arc.is_whole() && is_alone;
    let plane = |x: Vec2, y: Vec2| {
        // A whole curve has no ends to keep, so it can face up like the region around it.
        let y = if is_whole { x.turn_90() } else { y };
        Plane::new(Point(xyz(arc.center)), Vector(xyz(x.to_point())), Vector(xyz(y.to_point())))
    };
    let [first, second] = arc.arms;
    if arc.is_circular() && is_whole {
        Circle::new(plane(first, second)?, first.length()).map(AnyCurve::Circle)
    } else if arc.is_circular() {
        geometry::Arc::new(plane(first, second)?, first.length(), Interval::new(0.0, arc.sweep))
            .map(AnyCurve::Arc)
    } else {
        let angle = arc.major_angle();
        let [major, minor] = [angle, angle + FRAC_PI_2].map(|angle| arc.at(angle) - arc.center);
        let whole = Ellipse::new(plane(major, minor)?, [major.length(), minor.length()])?;
        let start = (-angle).rem_euclid(std::f64::consts::TAU);
        if is_whole { Ok(whole) } else { whole.trimmed(Interval::new(start, start + arc.sweep)) }
            .map(AnyCurve::Ellipse)
    }
}

fn xyz(point: kurbo::Point) -> [f64; 3] {
    [point.x, point.y, 0.0]
}
