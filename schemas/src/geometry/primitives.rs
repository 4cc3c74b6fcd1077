//! Defines points, vectors, intervals and planes, from which the exact curves and solids are built.

use nalgebra::Matrix4;

use super::sampling::{ROUNDING, Xyz};
use super::traits::bounds_of;
use super::{Bounds, GeometryError, HasBounds, HasLength, Transformable, check_finite};
use crate::Transform;

/// A position: x, y and z.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point(pub [f64; 3]);

impl HasBounds for Point {
    fn bounds_after(&self, transform: &Transform) -> Option<Bounds> {
        bounds_of(&[self.0], transform)
    }
}

impl Transformable for Point {
    type Output = Self;

    fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        let moved = transform.apply(self.0);
        check_finite(&[moved]).map(|()| Self(moved))
    }
}

/// A direction with a length. No translation changes it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vector(pub [f64; 3]);

impl HasLength for Vector {
    fn length(&self) -> f64 {
        Xyz::from(self.0).norm()
    }
}

impl Transformable for Vector {
    type Output = Self;

    fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        let turned = (transform.linear() * Xyz::from(self.0)).into();
        check_finite(&[turned]).map(|()| Self(turned))
    }
}

/// A range of numbers, which may run downward.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Interval {
    /// Where it starts.
    pub start: f64,
    /// Where it ends.
    pub end: f64,
}

impl Interval {
    /// The range from `start` to `end`.
    pub const fn new(start: f64, end: f64) -> Self {
        Self { start, end }
    }

    pub(super) fn scaled(self, factor: f64) -> Self {
        Self::new(self.start * factor, self.end * factor)
    }
}

impl HasLength for Interval {
    fn length(&self) -> f64 {
        (self.end - self.start).abs()
    }
}

/// An origin and three axes of length one, at right angles to each other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    pub(super) origin: Xyz,
    pub(super) axes: [Xyz; 3],
}

impl Plane {
    /// The plane with its X axis along `x`, and its Y axis on the side where `y` points.
    ///
    /// # Errors
    /// If the directions are parallel, or a coordinate is not finite.
    pub fn new(origin: Point, x: Vector, y: Vector) -> Result<Self, GeometryError> {
        check_finite(&[origin.0, x.0, y.0])?;
        let unit = |axis: Xyz, least| axis.try_normalize(least).ok_or(GeometryError::Degenerate("plane"));
        let x = unit(x.0.into(), 0.0)?;
        let normal = unit(x.cross(&unit(y.0.into(), 0.0)?), ROUNDING)?;
        Ok(Self { origin: origin.0.into(), axes: [x, normal.cross(&x), normal] })
    }

    /// The plane through `origin` with the axes of the world.
    pub fn horizontal(origin: Point) -> Self {
        Self { origin: origin.0.into(), axes: [Xyz::x(), Xyz::y(), Xyz::z()] }
    }

    /// Its origin.
    pub fn origin(&self) -> Point {
        Point(self.origin.into())
    }

    /// Its X axis, its Y axis and its normal. In a mirror image they are left-handed.
    pub fn axes(&self) -> [Vector; 3] {
        self.axes.map(|axis| Vector(axis.into()))
    }

    /// The transform from the plane's own coordinates to those in which it lies.
    pub(crate) fn to_transform(self) -> Transform {
        let [x, y, z] = self.axes.map(|axis| axis.push(0.0));
        Matrix4::from_columns(&[x, y, z, self.origin.push(1.0)]).into()
    }

    /// The same plane with the same X axis and normal, and the Y axis that makes them right-handed.
    pub(super) fn right_handed(mut self) -> Self {
        self.axes[1] = self.axes[2].cross(&self.axes[0]);
        self
    }

    /// The same plane with its normal on the side where `direction` points.
    pub(super) fn facing(mut self, direction: Vector) -> Self {
        if self.axes[2].dot(&Xyz::from(direction.0)) < 0.0 {
            self.axes[2] = -self.axes[2];
        }
        self
    }
}

impl Transformable for Plane {
    type Output = Self;

    fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        let [x, y, normal] = self.axes().map(|axis| axis.transformed(transform));
        Ok(Self::new(self.origin().transformed(transform)?, x?, y?)?.facing(normal?))
    }
}
