//! Curves as Speckle stores them.

use std::f64::consts::TAU;
use std::sync;

use super::{Declared, Depiction, MemberReader, Stored, Type, flat, stored_points};
use crate::geometry::sampling::MOST_POINTS;
use crate::geometry::sampling::polyline;
use crate::geometry::{
    AnyCurve, Arc, Circle, Curve, Ellipse, Geometry, GeometryError, HasLength, Interval, Knots, Line,
    NurbsCurve, Point, Polycurve,
};
use crate::{Kind, Object, Units, Value};

/// The most segments that a polycurve may expand to. Nested polycurves that share their parts could otherwise
/// make a small file expand without bound.
const MOST_SEGMENTS: usize = 100_000;

const PLANE: (&str, Kind, &str) = ("plane", Kind::Object, "Its plane, with the centre as the origin.");
const RADIUS: (&str, Kind, &str) = ("radius", Kind::Length, "Its radius.");
const DOMAIN: (&str, Kind, &str) = ("domain", Kind::Object, "The interval of its parameter.");
const CLOSED: (&str, Kind, &str) = ("closed", Kind::Bool, "Whether it ends where it starts.");

pub fn store_curve(curve: &AnyCurve, units: Units) -> Object {
    let mut object = match curve {
        AnyCurve::Polyline(polyline) => polyline.clone().into(),
        AnyCurve::Line(line) => line.store(units),
        AnyCurve::Arc(arc) => arc.store(units),
        AnyCurve::Circle(circle) => circle.store(units),
        AnyCurve::Ellipse(ellipse) => ellipse.store(units),
        AnyCurve::Polycurve(chain) => chain.store(units),
        AnyCurve::Nurbs(spline) => spline.store(units),
    };
    object.base_mut().units = Some(units);
    object
}

impl Stored for Line {
    const TYPE_NAME: &'static str = "Objects.Geometry.Line";
    const DESCRIPTION: &'static str = "A straight line.";
    const DEPICTION: Depiction = Depiction::Curve;
    const MEMBERS: Declared =
        &[("start", Kind::Point, "Where it starts."), ("end", Kind::Point, "Where it ends.")];
    const VARIANTS: &'static [&'static str] = &["value"];

    fn read(reader: &MemberReader<'_>) -> Result<Self, GeometryError> {
        if reader.spelling("start", "value") == "value" {
            return reader.early_points().map(|[start, end]| Self { start: Point(start), end: Point(end) });
        }
        Ok(Self { start: reader.part("start")?, end: reader.part("end")? })
    }

    fn values(&self, units: Units) -> Vec<Value> {
        vec![self.start.nested(units), self.end.nested(units)]
    }
}

impl Stored for Arc {
    const TYPE_NAME: &'static str = "Objects.Geometry.Arc";
    const DESCRIPTION: &'static str = "A part of a circle.";
    const DEPICTION: Depiction = Depiction::Curve;
    const MEMBERS: Declared = &[
        ("startPoint", Kind::Point, "Where it starts."),
        ("midPoint", Kind::Point, "The point halfway along it."),
        ("endPoint", Kind::Point, "Where it ends."),
        PLANE,
        RADIUS,
        ("startAngle", Kind::Number, "Where it starts, in radians from the X axis of its plane."),
        ("endAngle", Kind::Number, "Where it ends, likewise."),
        ("angleRadians", Kind::Number, "The angle that it spans."),
    ];
    const VARIANTS: &'static [&'static str] = &["measure"];

    /// The points come first: current SDKs write no angles, and connectors disagree on them.
    fn read(reader: &MemberReader<'_>) -> Result<Self, GeometryError> {
        let by_angles = || {
            let (start, end): (f64, f64) = (reader.get("startAngle")?, reader.get("endAngle")?);
            let end = if end < start { end + TAU } else { end };
            Self::new(reader.part("plane")?, reader.length("radius")?, Interval::new(start, end))
        };
        if !reader.has("midPoint") {
            return by_angles();
        }
        // Three points cannot tell the plane of a full turn.
        Self::through(reader.part("startPoint")?, reader.part("midPoint")?, reader.part("endPoint")?)
            .or_else(|error| by_angles().ok().filter(Self::is_closed).ok_or(error))
    }

    fn values(&self, units: Units) -> Vec<Value> {
        let angles = self.angles();
        let parts =
            self.points().map(|point| point.nested(units)).into_iter().chain([self.plane().nested(units)]);
        parts.chain([self.radius(), angles.start, angles.end, angles.length()].map(Value::Float)).collect()
    }
}

impl Stored for Circle {
    const TYPE_NAME: &'static str = "Objects.Geometry.Circle";
    const DESCRIPTION: &'static str = "A circle.";
    const DEPICTION: Depiction = Depiction::Curve;
    const MEMBERS: Declared = &[PLANE, RADIUS];
    const VARIANTS: &'static [&'static str] = &["center"];

    fn read(reader: &MemberReader<'_>) -> Result<Self, GeometryError> {
        let mut plane: crate::geometry::Plane = reader.part("plane")?;
        if reader.has("center") {
            plane.origin = reader.part::<Point>("center")?.0.into();
        }
        Self::new(plane, reader.length("radius")?)
    }

    fn values(&self, units: Units) -> Vec<Value> {
        vec![self.plane().nested(units), self.radius().into()]
    }
}

impl Stored for Ellipse {
    const TYPE_NAME: &'static str = "Objects.Geometry.Ellipse";
    const DESCRIPTION: &'static str = "An ellipse, or a part of one.";
    const DEPICTION: Depiction = Depiction::Curve;
    const MEMBERS: Declared = &[
        PLANE,
        ("firstRadius", Kind::Length, "Its radius along the X axis of its plane."),
        ("secondRadius", Kind::Length, "Its radius along the Y axis of its plane."),
        DOMAIN,
        ("trimDomain", Kind::Object, "The part of the domain that is drawn, unless it all is."),
    ];
    const VARIANTS: &'static [&'static str] = &["first_radius", "second_radius"];

    fn read(reader: &MemberReader<'_>) -> Result<Self, GeometryError> {
        let first = reader.length(reader.spelling("firstRadius", "first_radius"))?;
        let second = reader.length(reader.spelling("secondRadius", "second_radius"))?;
        let whole = Self::new(reader.part("plane")?, [first, second])?;
        if !reader.has("trimDomain") {
            return Ok(whole);
        }
        let domain = reader.has("domain").then(|| reader.part::<Interval>("domain")).transpose()?;
        let domain = domain.filter(|domain| domain.length() > 0.0).unwrap_or(Interval::new(0.0, TAU));
        let angle = |parameter: f64| (parameter - domain.start) * (TAU / (domain.end - domain.start));
        let trim: Interval = reader.part("trimDomain")?;
        whole.trimmed(Interval::new(angle(trim.start), angle(trim.end)))
    }

    fn values(&self, units: Units) -> Vec<Value> {
        let [first, second] = self.radii().map(Value::Float);
        let trim = if self.is_closed() { Value::Null } else { self.angles().nested(units) };
        vec![self.plane().nested(units), first, second, Interval::new(0.0, TAU).nested(units), trim]
    }
}

impl Stored for Polycurve {
    const TYPE_NAME: &'static str = "Objects.Geometry.Polycurve";
    const DESCRIPTION: &'static str = "Curves that follow one another.";
    const DEPICTION: Depiction = Depiction::Curve;
    const MEMBERS: Declared = &[("segments", Kind::Objects, "The curves, in order."), CLOSED];

    /// The segments of nested chains become its own.
    fn read(reader: &MemberReader<'_>) -> Result<Self, GeometryError> {
        let mut segments = Vec::new();
        let mut pending = vec![reader.inside(reader.object)?];
        let (mut met, mut points) = (0, 0);
        while let Some(next) = pending.pop() {
            if Type::of(next.object.base()).is_some_and(|known| known.name == Self::TYPE_NAME) {
                let nested: Vec<&Object> = next.get("segments")?;
                met += nested.len();
                if met > MOST_SEGMENTS {
                    return Err(GeometryError::Degenerate("number of segments"));
                }
                for segment in nested.into_iter().rev() {
                    pending.push(next.inside(segment)?);
                }
            } else if let Some(Geometry::Curve(curve)) = next.geometry()? {
                // Points are counted too, because a polycurve can list one long curve any number of times.
                points += stored_points(next.object);
                if points > MOST_POINTS {
                    return Err(GeometryError::Degenerate("number of points"));
                }
                segments.push(curve);
            } else {
                return Err(reader.malformed("segments"));
            }
        }
        Ok(Self::new(segments))
    }

    fn values(&self, units: Units) -> Vec<Value> {
        let segments = self.segments().iter().map(|curve| sync::Arc::new(store_curve(curve, units)));
        vec![segments.collect::<Vec<_>>().into(), self.is_closed().into()]
    }
}

impl Stored for NurbsCurve {
    const TYPE_NAME: &'static str = "Objects.Geometry.Curve";
    const DESCRIPTION: &'static str = "A NURBS curve.";
    const DEPICTION: Depiction = Depiction::Curve;
    const MEMBERS: Declared = &[
        ("degree", Kind::Integer, "The degree of its polynomials."),
        ("points", Kind::Numbers, "Three coordinates for each control point."),
        ("weights", Kind::Numbers, "The weight of each control point."),
        ("knots", Kind::Numbers, "As many values as control points, plus the degree, plus one."),
        ("rational", Kind::Bool, "Whether the weights differ."),
        CLOSED,
        DOMAIN,
        ("displayValue", Kind::Object, "A polyline that shows it."),
    ];

    fn read(reader: &MemberReader<'_>) -> Result<Self, GeometryError> {
        let points = reader.points("points")?;
        let knots = Knots::new(reader.get("degree")?, points.len(), reader.get("knots")?)?;
        Self::new(knots, points, reader.list("weights")?)
    }

    fn values(&self, units: Units) -> Vec<Value> {
        let (knots, weights) = (self.knots(), self.weights());
        // Speckle's viewer draws a NURBS curve only through its display value.
        let display = polyline(self.sample(4 * knots.degree()), self.is_closed());
        vec![
            (knots.degree() as i64).into(),
            flat(self.points()),
            weights.to_vec().into(),
            knots.values().to_vec().into(),
            weights.iter().any(|&weight| weight != weights[0]).into(),
            self.is_closed().into(),
            knots.domain().nested(units),
            display.map_or(Value::Null, |lines| sync::Arc::new(store_curve(&lines.into(), units)).into()),
        ]
    }
}
