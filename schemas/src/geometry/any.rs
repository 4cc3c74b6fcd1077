//! Defines [`Geometry`], which holds geometry of any type, and converts it from and to an object.

use super::stored::{self, MemberReader, Stored};
use super::{
    AnyCurve, Bounds, Brep, GeometryError, HasBounds, Interval, Mesh, NurbsSurface, OrientedBox, Plane,
    Point, Pointcloud, Solid, Transformable, Vector,
};
use crate::{Element, Object, Transform, Units};

macro_rules! geometry {
    ($($(#[$doc:meta])* $variant:ident($inner:ty),)*) => {
        /// Geometry of any type. Each type converts into it with `into()`.
        ///
        /// A model stores meshes and polylines as such, and all other geometry as an [`Element`] with the
        /// members that its file had. So nothing is lost or rounded until a shape is changed.
        ///
        /// ```
        /// use scadkit_objects::{Transform, Units, geometry::*};
        ///
        /// let circle = Circle::new(Plane::horizontal(Point([0.0; 3])), 2.0)?;
        /// let object = Geometry::from(circle).to_object(Units::Centimeters);
        ///
        /// let circle = Geometry::of(&object, Units::Millimeters)?.unwrap();
        /// let oval = circle.transformed(&Transform::scaling([2.0, 1.0, 1.0]))?;
        /// assert!(matches!(oval, Geometry::Curve(AnyCurve::Ellipse(it)) if it.radii() == [40.0, 20.0]));
        /// # Ok::<(), GeometryError>(())
        /// ```
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum Geometry {
            $($(#[$doc])* $variant($inner),)*
        }

        $(impl From<$inner> for Geometry {
            fn from(inner: $inner) -> Self {
                Self::$variant(inner)
            }
        })*
    };
}

geometry! {
    /// A position.
    Point(Point),
    /// A direction.
    Vector(Vector),
    /// A range of numbers.
    Interval(Interval),
    /// An origin with axes.
    Plane(Plane),
    /// A box.
    Box(OrientedBox),
    /// A curve of any type.
    Curve(AnyCurve),
    /// A free-form surface.
    Surface(NurbsSurface),
    /// Loose points.
    Pointcloud(Pointcloud),
    /// A surface of flat faces.
    Mesh(Mesh),
    /// A solid of trimmed surfaces.
    Brep(Brep),
    /// A solid whose exact faces and edges are known.
    Solid(Solid),
}

impl Geometry {
    /// The geometry that `object` is, by the nearest known link of its type chain. Its lengths are
    /// converted to `units`, which also apply if it has none.
    ///
    /// # Errors
    /// If its members are malformed. The error names the object.
    pub fn of(object: &Object, units: Units) -> Result<Option<Self>, GeometryError> {
        MemberReader::new(object, units, units)?.geometry()
    }

    /// An object with Speckle's type and members for it, declared to be in `units`.
    /// A Brep gives an untyped element with its display value, since its exact faces are not known here.
    pub fn to_object(&self, units: Units) -> Object {
        let mut object = match self {
            Self::Point(point) => point.store(units),
            Self::Vector(vector) => vector.store(units),
            Self::Interval(interval) => return interval.store(units),
            Self::Plane(plane) => plane.store(units),
            Self::Box(solid) => solid.store(units),
            Self::Curve(curve) => stored::store_curve(curve, units),
            Self::Surface(surface) => surface.store(units),
            Self::Pointcloud(cloud) => cloud.store(units),
            Self::Solid(solid) => solid.store(units),
            Self::Mesh(mesh) => mesh.clone().into(),
            Self::Brep(brep) => Element {
                display: brep.meshes.iter().cloned().map(Into::into).collect(),
                ..Element::default()
            }
            .into(),
        };
        object.base_mut().units = Some(units);
        object
    }
}

impl HasBounds for Geometry {
    fn bounds_after(&self, transform: &Transform) -> Option<Bounds> {
        match self {
            Self::Vector(_) | Self::Interval(_) | Self::Plane(_) => None,
            Self::Point(point) => point.bounds_after(transform),
            Self::Box(solid) => solid.bounds_after(transform),
            Self::Curve(curve) => curve.bounds_after(transform),
            Self::Surface(surface) => surface.bounds_after(transform),
            Self::Pointcloud(cloud) => cloud.bounds_after(transform),
            Self::Mesh(mesh) => mesh.bounds_after(transform),
            Self::Brep(brep) => brep.bounds_after(transform),
            Self::Solid(solid) => solid.bounds_after(transform),
        }
    }
}

impl Transformable for Geometry {
    type Output = Self;

    fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        Ok(match self {
            Self::Interval(interval) => (*interval).into(),
            Self::Point(point) => point.transformed(transform)?.into(),
            Self::Vector(vector) => vector.transformed(transform)?.into(),
            Self::Plane(plane) => plane.transformed(transform)?.into(),
            Self::Box(solid) => solid.transformed(transform)?,
            Self::Curve(curve) => curve.transformed(transform)?.into(),
            Self::Surface(surface) => surface.transformed(transform)?.into(),
            Self::Pointcloud(cloud) => cloud.transformed(transform)?.into(),
            Self::Mesh(mesh) => mesh.transformed(transform)?.into(),
            Self::Brep(brep) => brep.transformed(transform)?.into(),
            Self::Solid(solid) => solid.transformed(transform)?.into(),
        })
    }
}
