//! Defines the traits that geometry of any type implements: length, area, volume, bounds, tessellation and
//! transformation.

use super::{Bounds, GeometryError, Mesh, Polyline};
use crate::Transform;

/// Geometry that runs from a start to an end.
pub trait Curve: HasLength + HasBounds {
    /// Whether it ends where it starts.
    fn is_closed(&self) -> bool;

    /// Straight lines that stay within `tolerance` of it, in its own units.
    ///
    /// # Errors
    /// If that takes too many points, or a coordinate overflows.
    fn tessellate(&self, tolerance: f64) -> Result<Polyline, GeometryError>;
}

/// Geometry that has a length.
pub trait HasLength {
    /// Its length.
    fn length(&self) -> f64;
}

/// Geometry that has an area.
pub trait HasArea {
    /// The area of its surface, or that which a flat, closed curve encloses. An open curve has none.
    fn area(&self) -> f64;
}

/// Geometry that encloses a volume.
pub trait HasVolume {
    /// Its volume.
    fn volume(&self) -> f64;
}

/// Geometry that lies somewhere.
pub trait HasBounds {
    /// The box around it as `transform` places it, unless it is empty.
    fn bounds_after(&self, transform: &Transform) -> Option<Bounds>;

    /// The box around it, unless it is empty.
    fn bounds(&self) -> Option<Bounds> {
        self.bounds_after(&Transform::identity())
    }
}

/// Geometry that a transform can be baked into.
pub trait Transformable {
    /// The type of the result, which may differ from `Self`: a stretched circle is an ellipse.
    type Output;

    /// A copy with `transform` baked in.
    ///
    /// # Errors
    /// If a coordinate overflows, or the transform flattens what cannot be flat.
    fn transformed(&self, transform: &Transform) -> Result<Self::Output, GeometryError>;
}

pub(super) fn bounds_of(points: &[[f64; 3]], transform: &Transform) -> Option<Bounds> {
    Bounds::around(points.iter().map(|&point| transform.apply(point)))
}

impl HasArea for Mesh {
    fn area(&self) -> f64 {
        self.area()
    }
}

impl HasVolume for Mesh {
    fn volume(&self) -> f64 {
        self.volume()
    }
}

impl HasBounds for Mesh {
    fn bounds_after(&self, transform: &Transform) -> Option<Bounds> {
        bounds_of(self.vertices(), transform)
    }
}

impl Transformable for Mesh {
    type Output = Self;

    fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        self.transformed(transform)
    }
}

impl Curve for Polyline {
    fn is_closed(&self) -> bool {
        self.is_closed()
    }

    fn tessellate(&self, _: f64) -> Result<Self, GeometryError> {
        Ok(self.clone())
    }
}

impl HasLength for Polyline {
    fn length(&self) -> f64 {
        self.length()
    }
}

impl HasBounds for Polyline {
    fn bounds_after(&self, transform: &Transform) -> Option<Bounds> {
        bounds_of(self.points(), transform)
    }
}

impl Transformable for Polyline {
    type Output = Self;

    fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        self.transformed(transform)
    }
}
