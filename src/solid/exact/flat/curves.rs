//! Converts figures from and to the curves and regions of the model.

use std::f64::consts::TAU;

use nalgebra::Matrix2;
use scadkit_brep::{Conic, V2, V3};
use scadkit_objects::geometry::{
    self, AnyCurve, Circle, Curve, Ellipse, Interval, Line, Plane, Point, Polycurve, Vector,
};
use scadkit_objects::{GeometryError, Polyline, Region, Units};

use super::boolean::STEPS;
use super::figure::{Arc, Figure, Outline, Segment, reversed, ring};
use crate::tree::signed_area;

/// How far the mesh that fills a region, or the lines that stand for a spline, stray from it, in millimetres.
const TOLERANCE: f64 = 0.002;

impl Figure {
    /// A region for each connected area, at the height `z`.
    pub fn regions(&self, z: f64, units: Units) -> Result<Vec<Region>, GeometryError> {
        let region = |(outline, holes): (usize, Vec<usize>)| {
            let holes = holes.iter().map(|&hole| curve(&self.outlines[hole], z)).collect::<Result<_, _>>()?;
            Region::from_curves(curve(&self.outlines[outline], z)?, holes, units, tolerance(units))
        };
        self.islands().into_iter().map(region).collect()
    }

    /// Each outline as a closed curve at the height `z`.
    pub fn curves(&self, z: f64) -> Result<Vec<AnyCurve>, GeometryError> {
        self.outlines.iter().map(|outline| curve(outline, z)).collect()
    }

    /// The inside of a closed curve, as seen from above. A spline is followed with lines.
    pub fn inside_curve(curve: &AnyCurve, units: Units) -> Result<Figure, GeometryError> {
        let mut outline = vec![];
        add_segments(&mut outline, curve, units)?;
        if outline.len() > 1 {
            outline = outline.into_iter().flat_map(opened).collect();
        }
        Ok(Figure::inside(if signed_area(&ring(&outline, STEPS)) < 0.0 {
            reversed(&outline)
        } else {
            outline
        }))
    }
}

/// The segment, or its halves if it is a whole turn, which has no fixed start and so cannot be a link of a chain.
fn opened(segment: Segment) -> Vec<Segment> {
    let Some(Arc { conic, sweep }) = segment.arc.filter(|_| segment.is_closed()) else {
        return vec![segment];
    };
    let (middle, arc) = (2.0 * conic.center - segment.start, Some(Arc { conic, sweep: sweep / 2.0 }));
    vec![Segment { end: middle, arc, ..segment }, Segment { start: middle, arc, ..segment }]
}

fn tolerance(units: Units) -> f64 {
    TOLERANCE * Units::Millimeters.factor_to(units)
}

fn curve(outline: &[Segment], z: f64) -> Result<AnyCurve, GeometryError> {
    Ok(match outline {
        [whole] => segment_curve(whole, z)?,
        _ if outline.iter().all(|it| it.arc.is_none()) => {
            Polyline::closed(outline.iter().map(|it| it.start.push(z).into()).collect())?.into()
        }
        _ => Polycurve::new(outline.iter().map(|it| segment_curve(it, z)).collect::<Result<_, _>>()?).into(),
    })
}

/// A clockwise arc gets a plane that looks down, so that its angles rise as Speckle's programs expect.
fn segment_curve(segment: &Segment, z: f64) -> Result<AnyCurve, GeometryError> {
    let [start, end] = [segment.start, segment.end].map(|it| Point(it.push(z).into()));
    let Some(Arc { conic, sweep }) = segment.arc else { return Ok(Line { start, end }.into()) };
    let (x, y) = (conic.major, V2::new(-conic.major.y, conic.major.x) * sweep.signum());
    let [x, y] = [x, y].map(|axis| Vector(axis.push(0.0).into()));
    let plane = Plane::new(Point(conic.center.push(z).into()), x, y)?;
    let from = (conic.parameter(segment.start) * sweep.signum()).rem_euclid(TAU);
    let angles = Interval::new(from, from + sweep.abs());
    Ok(match (conic.is_circle(), segment.is_closed()) {
        (true, true) => Circle::new(plane, conic.radii.x)?.into(),
        (true, false) => geometry::Arc::new(plane, conic.radii.x, angles)?.into(),
        (false, true) => Ellipse::new(plane, conic.radii.into())?.into(),
        (false, false) => Ellipse::new(plane, conic.radii.into())?.trimmed(angles)?.into(),
    })
}

fn add_segments(outline: &mut Outline, curve: &AnyCurve, units: Units) -> Result<(), GeometryError> {
    match curve {
        AnyCurve::Polycurve(curve) => {
            curve.segments().iter().try_for_each(|it| add_segments(outline, it, units))?
        }
        AnyCurve::Circle(it) => {
            outline.push(Segment::of_ellipse(&Ellipse::new(it.plane(), [it.radius(); 2])?))
        }
        AnyCurve::Arc(it) => outline
            .push(Segment::of_ellipse(&Ellipse::new(it.plane(), [it.radius(); 2])?.trimmed(it.angles())?)),
        AnyCurve::Ellipse(ellipse) => outline.push(Segment::of_ellipse(ellipse)),
        other => {
            let lines = other.tessellate(tolerance(units))?;
            let again = lines.points().first().filter(|_| lines.is_closed());
            let points: Vec<_> = lines.points().iter().chain(again).map(|&it| V3::from(it).xy()).collect();
            outline
                .extend(points.windows(2).filter(|it| it[0] != it[1]).map(|it| Segment::line(it[0], it[1])));
        }
    }
    Ok(())
}

impl Segment {
    /// An arc of the model, as seen from above.
    pub fn of_ellipse(ellipse: &Ellipse) -> Segment {
        let (plane, Interval { start, end }) = (ellipse.plane(), ellipse.angles());
        let axes =
            Matrix2::from_columns(&[0, 1].map(|it| V3::from(plane.axes()[it].0).xy() * ellipse.radii()[it]));
        let conic = Conic::new(V3::from(plane.origin().0).xy(), axes);
        let sweep = if ellipse.is_closed() { TAU.copysign(end - start) } else { end - start };
        let [start, end] = [start, end].map(|angle| V3::from(ellipse.point_at(angle).0).xy());
        Segment { start, end, arc: Some(Arc { conic, sweep: sweep * axes.determinant().signum() }) }
    }
}
