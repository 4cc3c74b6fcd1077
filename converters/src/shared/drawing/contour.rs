//! Reduces the kit's curves to chains of the three kinds of segment that drawings are written with.
//!
//! Each kind stays exact under any affine transform, even one that flattens it: a circle that an instance
//! shears is still one [`Conic`].

use std::f64::consts::{PI, TAU};

use kurbo::{CubicBez, ParamCurveExtrema, Point, Rect};
use nalgebra::Vector3;
use scadkit_objects::geometry::{AnyCurve, Curve, HasBounds, Interval, NurbsCurve, Plane, Transformable};
use scadkit_objects::{GeometryError, Transform};

use super::regions::NEGLIGIBLE;

pub(crate) type Xyz = Vector3<f64>;

/// A difference below this fraction of a size is taken for a rounding error.
pub(crate) const ROUNDING: f64 = 1e-9;

/// One or more segments, each of which starts where the one before it ends.
pub(crate) struct Contour {
    pub segments: Vec<Segment>,
    pub is_closed: bool,
}

pub(crate) enum Segment {
    Line([Xyz; 2]),
    Conic(Conic),
    Spline(NurbsCurve),
}

/// The points `center + major cos t + minor sin t`, for `t` from `start` to `start + sweep`. The two
/// semi-axes are perpendicular, and the sweep is positive.
#[derive(Clone, Copy)]
pub(crate) struct Conic {
    pub center: Xyz,
    pub major: Xyz,
    pub minor: Xyz,
    pub start: f64,
    pub sweep: f64,
}

impl Contour {
    /// The contours of a curve at its place: one, unless it is empty or its segments do not meet.
    pub fn of_curve(curve: &AnyCurve, transform: &Transform) -> Result<Vec<Self>, GeometryError> {
        let mut chains = Vec::<Vec<Segment>>::new();
        for segment in segments_of(curve, transform)? {
            match chains.last_mut().filter(|it| it.last().is_some_and(|last| last.gap_to(&segment).is_none()))
            {
                Some(chain) => chain.push(segment),
                None => chains.push(vec![segment]),
            }
        }
        let contour = |segments: Vec<Segment>| {
            let is_closed = segments[segments.len() - 1].gap_to(&segments[0]).is_none();
            Self { segments, is_closed }
        };
        Ok(chains.into_iter().map(contour).collect())
    }

    /// The boundary of an area, with a line across each gap, or `None` if the curve is empty.
    pub fn of_boundary(curve: &AnyCurve, transform: &Transform) -> Result<Option<Self>, GeometryError> {
        let mut segments = Vec::<Segment>::new();
        for segment in segments_of(curve, transform)? {
            segments.extend(segments.last().and_then(|last| last.gap_to(&segment)));
            segments.push(segment);
        }
        let Some((last, first)) = segments.last().zip(segments.first()) else { return Ok(None) };
        segments.extend(last.gap_to(first));
        Ok(Some(Self { segments, is_closed: true }))
    }
}

fn segments_of(curve: &AnyCurve, transform: &Transform) -> Result<Vec<Segment>, GeometryError> {
    let place = |point: [f64; 3]| Xyz::from(transform.apply(point));
    let conic = |plane: Plane, radii: [f64; 2], Interval { start, end }| {
        let linear = transform.matrix().fixed_view::<3, 3>(0, 0).into_owned();
        let [u, v] = [0, 1].map(|axis| linear * Xyz::from(plane.axes()[axis].0) * radii[axis]);
        let sense = (end - start).signum();
        let conic = Conic::new(place(plane.origin().0), [u, v * sense], start * sense, (end - start).abs());
        conic.segments()
    };
    Ok(match curve {
        AnyCurve::Line(line) => vec![Segment::Line([line.start.0, line.end.0].map(place))],
        AnyCurve::Polyline(polyline) => {
            let points = polyline.points();
            let ends = points.iter().skip(1).chain(points.first().filter(|_| polyline.is_closed()));
            let lines = points.iter().zip(ends).filter(|(from, to)| from != to);
            lines.map(|(&from, &to)| Segment::Line([from, to].map(place))).collect()
        }
        AnyCurve::Arc(arc) => conic(arc.plane(), [arc.radius(); 2], arc.angles()),
        AnyCurve::Circle(circle) => conic(circle.plane(), [circle.radius(); 2], Interval::new(0.0, TAU)),
        AnyCurve::Ellipse(ellipse) => conic(ellipse.plane(), ellipse.radii(), ellipse.angles()),
        AnyCurve::Nurbs(spline) => vec![Segment::Spline(spline.transformed(transform)?)],
        AnyCurve::Polycurve(chain) => {
            let parts = chain.segments().iter().map(|part| segments_of(part, transform));
            parts.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect()
        }
        _ => return Err(GeometryError::Degenerate("type of curve")),
    })
}

impl Segment {
    /// Its start and its end.
    pub fn ends(&self) -> [Xyz; 2] {
        match self {
            Self::Line(ends) => *ends,
            Self::Conic(conic) => [0.0, 1.0].map(|share| conic.at(share)),
            Self::Spline(spline) => [f64::MIN, f64::MAX].map(|at| spline.point_at(at).0.into()),
        }
    }

    /// Points whose convex hull holds it.
    pub fn hull(&self) -> Vec<Xyz> {
        match self {
            Self::Line(ends) => ends.to_vec(),
            Self::Conic(Conic { center, major, minor, .. }) => {
                [major + minor, major - minor].iter().flat_map(|it| [center + it, center - it]).collect()
            }
            Self::Spline(spline) => spline.points().iter().map(|&point| point.into()).collect(),
        }
    }

    /// The box around it, seen from above.
    pub fn bounds(&self) -> Rect {
        let [start, end] = self.ends().map(from_above);
        let around_ends = Rect::from_points(start, end);
        match self {
            Self::Line(_) => around_ends,
            Self::Conic(conic) => {
                // Each coordinate is a sine wave, with its extremes half a turn apart.
                let peaks = [0, 1].map(|axis| conic.minor[axis].atan2(conic.major[axis]));
                let extremes = peaks.into_iter().flat_map(|peak| conic.passes(peak));
                extremes.fold(around_ends, |bounds, point| bounds.union_pt(from_above(point)))
            }
            Self::Spline(spline) => match beziers(spline) {
                Some(pieces) => pieces.iter().fold(around_ends, |all, it| all.union(it.bounding_box())),
                None => spline
                    .bounds()
                    .map_or(around_ends, |it| Rect::new(it.min[0], it.min[1], it.max[0], it.max[1])),
            },
        }
    }

    /// Points after its start, such that the lines through them stay within `tolerance` of it.
    pub fn flattened(&self, tolerance: f64) -> Result<Vec<Point>, GeometryError> {
        Ok(match self {
            Self::Line([_, end]) => vec![from_above(*end)],
            Self::Conic(conic) => {
                // A chord over a small step lies at most radius × step² / 8 from the curve.
                let step = (8.0 * tolerance / conic.major.norm()).sqrt().clamp(1e-3, PI / 12.0);
                conic.split(step).map(|piece| from_above(piece.at(1.0))).collect()
            }
            Self::Spline(spline) => {
                let line = spline.tessellate(tolerance)?;
                let again = line.points().first().filter(|_| line.is_closed());
                line.points().iter().skip(1).chain(again).map(|&point| from_above(point.into())).collect()
            }
        })
    }

    /// The line from its end to the start of `next`, unless they meet.
    fn gap_to(&self, next: &Self) -> Option<Self> {
        let (end, start) = (self.ends()[1], next.ends()[0]);
        ((end - start).norm() > NEGLIGIBLE).then_some(Self::Line([end, start]))
    }
}

impl Conic {
    /// The curve `center + u cos t + v sin t`, for any two vectors.
    fn new(center: Xyz, [u, v]: [Xyz; 2], start: f64, sweep: f64) -> Self {
        // The major axis lies at the parameter where the curve is furthest from its centre.
        let (sine, cosine) = (2.0 * u.dot(&v), u.norm_squared() - v.norm_squared());
        let is_round = sine.hypot(cosine) <= ROUNDING * u.norm_squared();
        let turn = if is_round { 0.0 } else { sine.atan2(cosine) / 2.0 };
        let (sin, cos) = turn.sin_cos();
        Self { center, major: u * cos + v * sin, minor: v * cos - u * sin, start: start - turn, sweep }
    }

    /// The point after a `share` of the sweep.
    pub fn at(&self, share: f64) -> Xyz {
        let (sin, cos) = (self.start + share * self.sweep).sin_cos();
        self.center + self.major * cos + self.minor * sin
    }

    pub fn is_round(&self) -> bool {
        self.major.norm() - self.minor.norm() <= ROUNDING * self.major.norm()
    }

    pub fn is_whole(&self) -> bool {
        self.sweep >= TAU - ROUNDING
    }

    /// The direction from which it is seen to run counter-clockwise.
    pub fn normal(&self) -> Xyz {
        self.major.normalize().cross(&self.minor.normalize())
    }

    /// The same points in the opposite order.
    pub fn reversed(self) -> Self {
        Self { minor: -self.minor, start: -self.start - self.sweep, ..self }
    }

    /// Its shadow on the XY plane.
    pub fn seen_from_above(&self) -> Self {
        let [center, u, v] = [self.center, self.major, self.minor].map(|it| it.xy().push(0.0));
        Self::new(center, [u, v], self.start, self.sweep)
    }

    /// The fewest equal pieces that each sweep at most `widest`.
    pub fn split(self, widest: f64) -> impl Iterator<Item = Self> {
        let count = (self.sweep / widest - ROUNDING).ceil().max(1.0);
        let sweep = self.sweep / count;
        (0..count as u32).map(move |index| Self {
            start: self.start + sweep * f64::from(index),
            sweep,
            ..self
        })
    }

    /// Itself, or if it has no width, the lines along which it runs to and fro.
    pub fn segments(self) -> Vec<Segment> {
        if self.minor.norm() > ROUNDING * self.major.norm() {
            return vec![Segment::Conic(self)];
        }
        let points: Vec<_> =
            [self.at(0.0)].into_iter().chain(self.passes(0.0)).chain([self.at(1.0)]).collect();
        points.windows(2).map(|ends| Segment::Line([ends[0], ends[1]])).collect()
    }

    /// Those of the points at `angle` and opposite it that the sweep reaches, in its order.
    fn passes(self, angle: f64) -> impl Iterator<Item = Xyz> {
        let first = (angle - self.start).rem_euclid(PI);
        [first, first + PI]
            .into_iter()
            .filter(move |&it| it < self.sweep)
            .map(move |it| self.at(it / self.sweep))
    }
}

pub(crate) fn from_above(point: Xyz) -> Point {
    Point::new(point.x, point.y)
}

/// Whether its weights differ, so that its pieces are no polynomials.
pub(crate) fn is_rational(spline: &NurbsCurve) -> bool {
    spline.weights().windows(2).any(|pair| (pair[0] - pair[1]).abs() > ROUNDING * pair[0])
}

/// The pieces of a spline as seen from above, if cubic Bézier curves can hold them exactly.
pub(crate) fn beziers(spline: &NurbsCurve) -> Option<Vec<CubicBez>> {
    let knots = spline.knots();
    let spans = knots.values()[knots.degree()..=knots.count()].windows(2).filter(|span| span[0] < span[1]);
    // Four points determine a cubic polynomial, so its control points follow from them.
    let piece = |span: &[f64]| {
        let at = |thirds: f64| Xyz::from(spline.point_at(span[0] + (span[1] - span[0]) * thirds / 3.0).0);
        let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(at);
        let control = |a: Xyz, b: Xyz, c: Xyz, d: Xyz| (a * -5.0 + b * 18.0 - c * 9.0 + d * 2.0) / 6.0;
        let [a, b, c, d] = [a, control(a, b, c, d), control(d, c, b, a), d].map(from_above);
        CubicBez::new(a, b, c, d)
    };
    (knots.degree() <= 3 && !is_rational(spline)).then(|| spans.map(piece).collect())
}
