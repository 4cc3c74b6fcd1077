//! Converts between the types of geometry, and between them and objects, with `From` and `TryFrom`.
//!
//! No conversion scales a length. An object is read in its own units, and a new object has none, so that it
//! takes those of its parent. [`Geometry::of`] and [`Geometry::to_object`] convert and state units.

use std::sync;

use super::{
    AnyCurve, Arc, Brep, Circle, Ellipse, Geometry, GeometryError, Interval, Line, Mesh, NurbsCurve,
    NurbsSurface, OrientedBox, Plane, Point, Pointcloud, Polycurve, Polyline, Solid, Vector,
};
use crate::{Object, Units};

/// Why geometry or an object does not convert to a type of geometry.
///
/// ```
/// use scadkit_objects::{Object, geometry::*};
///
/// let line = Line::from([[0.0; 3], [3.0, 4.0, 0.0]]);
/// let object = Object::from(line);
/// assert_eq!(Line::try_from(&object), Ok(line));
/// assert_eq!(Circle::try_from(&object).unwrap_err().to_string(), "expected Circle, but found Line");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConversionError {
    /// It is of another type.
    #[error("expected {expected}, but found {found}")]
    #[non_exhaustive]
    WrongType {
        /// The type that was asked for.
        expected: &'static str,
        /// The type that it has.
        found: String,
    },
    /// The members of the object are malformed.
    #[error(transparent)]
    Malformed(#[from] GeometryError),
}

impl TryFrom<&Object> for Geometry {
    type Error = ConversionError;

    fn try_from(object: &Object) -> Result<Self, ConversionError> {
        read(object, "geometry")
    }
}

fn read(object: &Object, expected: &'static str) -> Result<Geometry, ConversionError> {
    Geometry::of(object, object.base().units.unwrap_or_default())?
        .ok_or_else(|| ConversionError::WrongType { expected, found: object.base().describe() })
}

impl From<Geometry> for Object {
    fn from(geometry: Geometry) -> Self {
        let mut object = geometry.to_object(Units::default());
        // A mesh or a polyline has a `Base` of its own, whose units hold.
        object.base_mut().units = match &geometry {
            Geometry::Mesh(Mesh { base, .. })
            | Geometry::Curve(AnyCurve::Polyline(Polyline { base, .. })) => base.units,
            _ => None,
        };
        forget_inner_units(&mut object);
        object
    }
}

/// The points of a line, for example, are objects that state units too.
fn forget_inner_units(object: &mut Object) {
    let Object::Element(element) = object else { return };
    let mut inner = Vec::new();
    if element.base.is_a(Solid::TYPE_NAME) {
        inner.extend(&mut element.display);
    }
    element.base.members.iter_mut().for_each(|(_, value)| value.collect_objects_mut(&mut inner));
    for object in inner.into_iter().map(sync::Arc::make_mut) {
        object.base_mut().units = None;
        forget_inner_units(object);
    }
}

macro_rules! narrowing {
    ($($target:ident: $pattern:pat => $inner:ident,)*) => {
        fn type_name(geometry: &Geometry) -> &'static str {
            #[allow(unused_variables, unreachable_patterns, reason = "the patterns also serve `try_from`")]
            match geometry {
                $($pattern => stringify!($target),)*
            }
        }

        $(
            impl TryFrom<Geometry> for $target {
                type Error = ConversionError;

                fn try_from(geometry: Geometry) -> Result<Self, ConversionError> {
                    match geometry {
                        $pattern => Ok($inner),
                        other => Err(ConversionError::WrongType {
                            expected: stringify!($target),
                            found: type_name(&other).to_owned(),
                        }),
                    }
                }
            }

            impl TryFrom<&Object> for $target {
                type Error = ConversionError;

                fn try_from(object: &Object) -> Result<Self, ConversionError> {
                    read(object, stringify!($target))?.try_into()
                }
            }
        )*
    };
}

narrowing! {
    Point: Geometry::Point(it) => it,
    Vector: Geometry::Vector(it) => it,
    Interval: Geometry::Interval(it) => it,
    Plane: Geometry::Plane(it) => it,
    OrientedBox: Geometry::Box(it) => it,
    NurbsSurface: Geometry::Surface(it) => it,
    Pointcloud: Geometry::Pointcloud(it) => it,
    Mesh: Geometry::Mesh(it) => it,
    Brep: Geometry::Brep(it) => it,
    Solid: Geometry::Solid(it) => it,
    Line: Geometry::Curve(AnyCurve::Line(it)) => it,
    Polyline: Geometry::Curve(AnyCurve::Polyline(it)) => it,
    Arc: Geometry::Curve(AnyCurve::Arc(it)) => it,
    Circle: Geometry::Curve(AnyCurve::Circle(it)) => it,
    Ellipse: Geometry::Curve(AnyCurve::Ellipse(it)) => it,
    Polycurve: Geometry::Curve(AnyCurve::Polycurve(it)) => it,
    NurbsCurve: Geometry::Curve(AnyCurve::Nurbs(it)) => it,
    AnyCurve: Geometry::Curve(it) => it,
}

macro_rules! from_any_curve {
    ($($target:ty),*) => {$(
        impl TryFrom<AnyCurve> for $target {
            type Error = ConversionError;

            fn try_from(curve: AnyCurve) -> Result<Self, ConversionError> {
                Geometry::from(curve).try_into()
            }
        }
    )*};
}

from_any_curve!(Line, Polyline, Arc, Circle, Ellipse, Polycurve, NurbsCurve);

macro_rules! into_object {
    ($($source:ty),*) => {$(
        impl From<$source> for Object {
            fn from(geometry: $source) -> Self {
                Geometry::from(geometry).into()
            }
        }

        impl From<$source> for sync::Arc<Object> {
            fn from(geometry: $source) -> Self {
                Self::new(geometry.into())
            }
        }
    )*};
}

into_object! {
    Point, Vector, Interval, Plane, OrientedBox, NurbsSurface, Pointcloud, Brep, Line, Arc, Circle, Ellipse,
    Polycurve, NurbsCurve, AnyCurve, Solid
}

macro_rules! coordinates {
    ($($triple:ident),*) => {$(
        impl From<[f64; 3]> for $triple {
            fn from(coordinates: [f64; 3]) -> Self {
                Self(coordinates)
            }
        }

        impl From<$triple> for [f64; 3] {
            fn from(triple: $triple) -> Self {
                triple.0
            }
        }
    )*};
}

coordinates!(Point, Vector);

impl From<[[f64; 3]; 2]> for Line {
    fn from([start, end]: [[f64; 3]; 2]) -> Self {
        Self { start: Point(start), end: Point(end) }
    }
}
