//! Defines [`Path`], a chain of exact segments that can be reversed, joined and flattened.

use scadkit_objects::geometry::{
    AnyCurve, Arc, Circle, Curve, Ellipse, HasLength, Interval, Knots, Line, NurbsCurve, Plane, Point,
    Polycurve, Transformable, Vector,
};
use scadkit_objects::{Bounds, GeometryError, Polyline, Transform};

use super::fields::{Fault, Xyz};
use crate::shared::drawing::Flattener;

/// The fewest straight pieces for one polynomial piece of a spline, in a script.
const SPLINE_PIECES: u32 = 8;

/// A piece of a path.
#[derive(Clone)]
pub(super) enum Segment {
    Line(Xyz, Xyz),
    /// A circle or an ellipse, or a part of one.
    Conic(Ellipse),
    Spline(NurbsCurve),
}

impl Segment {
    /// The point at a share of the range of its parameter.
    pub fn at(&self, share: f64) -> Xyz {
        let within = |range: Interval| range.start * (1.0 - share) + range.end * share;
        match self {
            Self::Line(start, end) => start.lerp(end, share),
            Self::Conic(conic) => conic.point_at(within(conic.angles())).0.into(),
            Self::Spline(spline) => spline.point_at(within(spline.knots().domain())).0.into(),
        }
    }

    fn reversed(&self) -> Result<Self, GeometryError> {
        Ok(match self {
            Self::Line(start, end) => Self::Line(*end, *start),
            Self::Conic(conic) => {
                let ([x, y, _], angles) = (conic.plane().axes(), conic.angles());
                let plane = Plane::new(conic.plane().origin(), x, Vector(y.0.map(|it| -it)))?;
                let angles = Interval::new(-angles.end, -angles.start);
                Self::Conic(Ellipse::new(plane, conic.radii())?.trimmed(angles)?)
            }
            Self::Spline(spline) => {
                let (knots, Interval { start, end }) = (spline.knots(), spline.knots().domain());
                let values = knots.values().iter().rev().map(|knot| start + end - knot).collect();
                Self::Spline(NurbsCurve::new(
                    Knots::new(knots.degree(), knots.count(), values)?,
                    spline.points().iter().rev().copied().collect(),
                    spline.weights().iter().rev().copied().collect(),
                )?)
            }
        })
    }

    fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        let moved = |point: &Xyz| Point((*point).into()).transformed(transform).map(|it| it.0.into());
        Ok(match self {
            Self::Line(start, end) => Self::Line(moved(start)?, moved(end)?),
            Self::Conic(conic) => Self::Conic(conic.transformed(transform)?),
            Self::Spline(spline) => Self::Spline(spline.transformed(transform)?),
        })
    }

    fn to_curve(&self) -> Result<AnyCurve, GeometryError> {
        Ok(match self {
            Self::Line(start, end) => {
                Line { start: Point((*start).into()), end: Point((*end).into()) }.into()
            }
            Self::Conic(conic) => match conic.radii() {
                [a, b] if (a - b).abs() > 1e-9 * a => (*conic).into(),
                [radius, _] if conic.is_closed() => Circle::new(conic.plane(), radius)?.into(),
                [radius, _] => Arc::new(conic.plane(), radius, conic.angles())?.into(),
            },
            Self::Spline(spline) => spline.clone().into(),
        })
    }

    /// Its corners when it is cut as `$fn`, `$fa` and `$fs` say. A unit is `scale` millimetres.
    pub fn facets(&self, flattener: &mut Flattener, scale: f64) -> Result<Vec<Xyz>, Fault> {
        let shares = |pieces: u32| (1..=pieces).map(move |piece| f64::from(piece) / f64::from(pieces));
        let mut points = vec![self.at(0.0)];
        match self {
            Self::Line(_, end) => points.push(*end),
            Self::Conic(conic) => {
                let ([a, b], degrees) = (conic.radii(), conic.angles().length().to_degrees());
                // A rounding error in the angle must not add a side.
                let pieces = flattener.arc(a.max(b) * scale, degrees * (1.0 - 1e-12), 1)?;
                points.extend(shares(pieces).map(|share| self.at(share)));
            }
            Self::Spline(spline) => {
                let knots = spline.knots();
                let spans = knots.values()[knots.degree()..=knots.count()].windows(2);
                for span in spans.filter(|span| span[0] < span[1]) {
                    let pieces = if knots.degree() == 1 { 1 } else { flattener.curve(SPLINE_PIECES)? };
                    let parameters = shares(pieces).map(|share| span[0] + share * (span[1] - span[0]));
                    points.extend(parameters.map(|parameter| Xyz::from(spline.point_at(parameter).0)));
                }
            }
        }
        Ok(points)
    }
}

/// At least one segment. Each starts where the one before it ends.
#[derive(Clone)]
pub(super) struct Path(Vec<Segment>);

impl From<Segment> for Path {
    fn from(segment: Segment) -> Self {
        Self(vec![segment])
    }
}

impl Path {
    pub fn new(segments: Vec<Segment>) -> Result<Self, GeometryError> {
        if segments.is_empty() {
            Err(GeometryError::Degenerate("list of points"))
        } else {
            Ok(Self(segments))
        }
    }

    /// The straight lines through `points`.
    pub fn through(points: &[Xyz]) -> Result<Self, GeometryError> {
        let sides = points.windows(2).filter(|side| side[0] != side[1]);
        Self::new(sides.map(|side| Segment::Line(side[0], side[1])).collect())
    }

    /// The closed path of `parts`, each of which runs on from the one before it, across any gap.
    pub fn around(parts: impl IntoIterator<Item = Self>, slack: f64) -> Result<Self, GeometryError> {
        let mut segments: Vec<_> = parts.into_iter().flat_map(|part| part.0).collect();
        let mut bridges = vec![None; segments.len()];
        for (index, bridge) in bridges.iter_mut().enumerate() {
            let next = (index + 1) % segments.len();
            let (end, start) = (segments[index].at(1.0), segments[next].at(0.0));
            let gap = (end - start).norm();
            let is_line = |index: usize| matches!(segments[index], Segment::Line(..));
            // A curve's computed end is off by a rounding error, which a line should not take on.
            if gap <= 1e-10 * end.norm().max(1.0) && !(is_line(index) && is_line(next)) {
                continue;
            }
            // The end of a line can move by a hair. That of a curve cannot, and so gets a line.
            if let (Segment::Line(_, end), true) = (&mut segments[index], gap <= slack) {
                *end = start;
            } else if let (Segment::Line(start, _), true) = (&mut segments[next], gap <= slack) {
                *start = end;
            } else {
                *bridge = Some(Segment::Line(end, start));
            }
        }
        Self::new(
            segments.into_iter().zip(bridges).flat_map(|(it, bridge)| [Some(it), bridge]).flatten().collect(),
        )
    }

    pub fn segments(&self) -> &[Segment] {
        &self.0
    }

    pub fn ends(&self) -> [Xyz; 2] {
        [self.0[0].at(0.0), self.0[self.0.len() - 1].at(1.0)]
    }

    /// A few points of each segment, for rough sizes.
    pub fn samples(&self) -> impl Iterator<Item = Xyz> {
        self.0.iter().flat_map(|segment| [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| segment.at(share)))
    }

    pub fn reversed(&self) -> Result<Self, GeometryError> {
        self.0.iter().rev().map(Segment::reversed).collect::<Result<_, _>>().map(Self)
    }

    pub fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        self.0.iter().map(|segment| segment.transformed(transform)).collect::<Result<_, _>>().map(Self)
    }

    /// The same path in straight lines, as `$fn`, `$fa` and `$fs` say.
    pub fn faceted(self, flattener: &mut Flattener) -> Result<Self, Fault> {
        if let [Segment::Line(..)] = *self.0 {
            return Ok(self);
        }
        let mut points = vec![self.ends()[0]];
        for segment in &self.0 {
            points.extend(&segment.facets(flattener, 1.0)?[1..]);
        }
        Ok(Self::through(&points)?)
    }

    /// Points from its start to its end. The lines between them are so close to the path that a circle loses
    /// less than a ten-thousandth of its area, or `coarseness` times that.
    pub fn flatten(&self, coarseness: f64) -> Result<Vec<Xyz>, GeometryError> {
        let tolerance = 5e-6 * coarseness * diagonal(self.samples()).max(1e-6);
        let mut points = vec![self.ends()[0]];
        for segment in &self.0 {
            if !matches!(segment, Segment::Line(..)) {
                let flat = segment.to_curve()?.tessellate(tolerance)?;
                let inner = flat.points().len().saturating_sub(usize::from(!flat.is_closed()));
                points.extend(flat.points().iter().take(inner).skip(1).map(|&point| Xyz::from(point)));
            }
            points.push(segment.at(1.0));
        }
        Ok(points)
    }

    /// The simplest curve of the kit that has its shape.
    pub fn to_curve(&self) -> Result<AnyCurve, GeometryError> {
        let are_lines = |a: &Segment, b: &Segment| matches!((a, b), (Segment::Line(..), Segment::Line(..)));
        let run_to_curve = |run: &[Segment]| {
            if let [segment] = run {
                return segment.to_curve();
            }
            let mut points: Vec<[f64; 3]> = run.iter().map(|line| line.at(0.0).into()).collect();
            let end = run[run.len() - 1].at(1.0).into();
            if run.len() == self.0.len() && points[0] == end {
                return Polyline::closed(points).map(Into::into);
            }
            points.push(end);
            Polyline::open(points).map(Into::into)
        };
        let mut curves = self.0.chunk_by(are_lines).map(run_to_curve).collect::<Result<Vec<_>, _>>()?;
        Ok(if curves.len() == 1 { curves.remove(0) } else { Polycurve::new(curves).into() })
    }
}

/// The length of the diagonal of the box around `points`.
pub(super) fn diagonal(points: impl IntoIterator<Item = Xyz>) -> f64 {
    Bounds::around(points.into_iter().map(Into::into)).map_or(0.0, |bounds| Xyz::from(bounds.size()).norm())
}
