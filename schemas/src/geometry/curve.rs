//! Defines lines, polycurves, and [`AnyCurve`], which holds a curve of any type.

use super::sampling::{Xyz, coincide, enclosed_area, extrapolate, polyline};
use super::traits::bounds_of;
use super::{
    Arc, Bounds, Circle, Curve, Ellipse, GeometryError, HasArea, HasBounds, HasLength, NurbsCurve, Point,
    Polyline, Transformable,
};
use crate::Transform;

/// A straight line between two points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    /// Where it starts.
    pub start: Point,
    /// Where it ends.
    pub end: Point,
}

impl Curve for Line {
    fn is_closed(&self) -> bool {
        false
    }

    fn tessellate(&self, _: f64) -> Result<Polyline, GeometryError> {
        Polyline::open(vec![self.start.0, self.end.0])
    }
}

impl HasLength for Line {
    fn length(&self) -> f64 {
        (Xyz::from(self.end.0) - Xyz::from(self.start.0)).norm()
    }
}

impl HasBounds for Line {
    fn bounds_after(&self, transform: &Transform) -> Option<Bounds> {
        bounds_of(&[self.start.0, self.end.0], transform)
    }
}

impl Transformable for Line {
    type Output = Self;

    fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        Ok(Self { start: self.start.transformed(transform)?, end: self.end.transformed(transform)? })
    }
}

/// Curves that follow one another.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polycurve {
    segments: Vec<AnyCurve>,
}

impl Polycurve {
    /// The chain of `segments`, each of which should start where the one before it ends.
    pub fn new(segments: Vec<AnyCurve>) -> Self {
        Self { segments }
    }

    /// Its segments.
    pub fn segments(&self) -> &[AnyCurve] {
        &self.segments
    }

    fn sample(&self, pieces: usize) -> Vec<Xyz> {
        self.segments.iter().flat_map(|segment| segment.sample(pieces)).collect()
    }
}

impl Curve for Polycurve {
    fn is_closed(&self) -> bool {
        matches!(*self.sample(1), [first, .., last] if coincide(first, last))
    }

    fn tessellate(&self, tolerance: f64) -> Result<Polyline, GeometryError> {
        let mut points = Vec::new();
        for segment in &self.segments {
            points.extend(corners(&segment.tessellate(tolerance)?));
            if points.len() > super::sampling::MOST_POINTS {
                return Err(GeometryError::TooFine);
            }
        }
        points.dedup_by(|a, b| coincide(*a, *b));
        polyline(points, self.is_closed())
    }
}

impl HasLength for Polycurve {
    fn length(&self) -> f64 {
        self.segments.iter().map(AnyCurve::length).sum()
    }
}

impl HasBounds for Polycurve {
    fn bounds_after(&self, transform: &Transform) -> Option<Bounds> {
        self.segments.iter().filter_map(|segment| segment.bounds_after(transform)).reduce(Bounds::union)
    }
}

impl Transformable for Polycurve {
    type Output = Self;

    fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        let segments = self.segments.iter().map(|segment| segment.transformed(transform));
        segments.collect::<Result<_, _>>().map(Self::new)
    }
}

/// The points of a polyline, the first one again at the end if it is closed.
fn corners(polyline: &Polyline) -> impl Iterator<Item = Xyz> {
    let again = polyline.points().first().filter(|_| polyline.is_closed());
    polyline.points().iter().chain(again).map(|&point| point.into())
}

macro_rules! any_curve {
    ($($(#[$doc:meta])* $variant:ident($curve:ty),)*) => {
        /// A curve of any type. Each type converts into one with `into()`.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum AnyCurve {
            $($(#[$doc])* $variant($curve),)*
        }

        impl AnyCurve {
            fn inner(&self) -> &dyn Curve {
                match self {
                    $(Self::$variant(curve) => curve,)*
                }
            }
        }

        impl Transformable for AnyCurve {
            type Output = Self;

            fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
                match self {
                    $(Self::$variant(curve) => curve.transformed(transform).map(Into::into),)*
                }
            }
        }

        $(
            impl From<$curve> for AnyCurve {
                fn from(curve: $curve) -> Self {
                    Self::$variant(curve)
                }
            }

            impl From<$curve> for super::Geometry {
                fn from(curve: $curve) -> Self {
                    Self::Curve(curve.into())
                }
            }
        )*
    };
}

any_curve! {
    /// A straight line.
    Line(Line),
    /// A chain of straight lines.
    Polyline(Polyline),
    /// A part of a circle.
    Arc(Arc),
    /// A circle.
    Circle(Circle),
    /// An ellipse, or a part of one.
    Ellipse(Ellipse),
    /// A chain of curves.
    Polycurve(Polycurve),
    /// A free-form curve.
    Nurbs(NurbsCurve),
}

impl AnyCurve {
    /// Points from its start to its end, with each bend cut into `pieces`.
    fn sample(&self, pieces: usize) -> Vec<Xyz> {
        match self {
            Self::Line(line) => vec![line.start.0.into(), line.end.0.into()],
            Self::Polyline(polyline) => corners(polyline).collect(),
            Self::Arc(Arc(curve)) | Self::Circle(Circle(curve)) | Self::Ellipse(curve) => {
                curve.sample(pieces)
            }
            Self::Polycurve(curve) => curve.sample(pieces),
            Self::Nurbs(curve) => curve.sample(pieces),
        }
    }
}

impl Curve for AnyCurve {
    fn is_closed(&self) -> bool {
        self.inner().is_closed()
    }

    fn tessellate(&self, tolerance: f64) -> Result<Polyline, GeometryError> {
        self.inner().tessellate(tolerance)
    }
}

impl HasLength for AnyCurve {
    fn length(&self) -> f64 {
        self.inner().length()
    }
}

impl HasBounds for AnyCurve {
    fn bounds_after(&self, transform: &Transform) -> Option<Bounds> {
        self.inner().bounds_after(transform)
    }
}

impl HasArea for AnyCurve {
    fn area(&self) -> f64 {
        if self.is_closed() { extrapolate(256, |pieces| enclosed_area(&self.sample(pieces))) } else { 0.0 }
    }
}
