//! Defines [`Polyline`], an open or closed chain of straight lines.

use nalgebra::Vector3;

use super::{Bounds, GeometryError, check_finite};
use crate::{Base, Transform};

/// A chain of straight lines.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polyline {
    points: Vec<[f64; 3]>,
    closed: bool,
    /// The fields that every object has, such as its units and its dynamic members.
    pub base: Base,
}

impl Polyline {
    /// A chain that ends at its last point.
    ///
    /// # Errors
    /// If a coordinate is not finite.
    pub fn open(points: Vec<[f64; 3]>) -> Result<Self, GeometryError> {
        check_finite(&points)?;
        Ok(Self { points, ..Self::default() })
    }

    /// A chain that goes on from its last point to its first.
    ///
    /// # Errors
    /// If a coordinate is not finite.
    pub fn closed(points: Vec<[f64; 3]>) -> Result<Self, GeometryError> {
        Ok(Self { closed: true, ..Self::open(points)? })
    }

    /// Its corners.
    pub fn points(&self) -> &[[f64; 3]] {
        &self.points
    }

    /// Whether a line joins the last point to the first.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The length of all its lines.
    pub fn length(&self) -> f64 {
        let ends = self.points.iter().skip(1).chain(self.points.first().filter(|_| self.closed));
        let lines = self.points.iter().zip(ends);
        lines.fold(0.0, |sum, (&from, &to)| sum + (Vector3::from(to) - Vector3::from(from)).norm())
    }

    /// The box around its points, if it has any.
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::around(self.points.iter().copied())
    }

    /// A copy with `transform` baked in.
    ///
    /// # Errors
    /// If a coordinate overflows.
    pub fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        let moved = Self::open(self.points.iter().map(|&point| transform.apply(point)).collect())?;
        Ok(Self { closed: self.closed, base: self.base.clone(), ..moved })
    }
}
