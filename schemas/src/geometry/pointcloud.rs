//! Defines [`Pointcloud`], a set of unconnected points.

use super::traits::bounds_of;
use super::{Bounds, GeometryError, HasBounds, Transformable, check_finite};
use crate::{Color, Transform};

/// Loose points, as from a scan.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pointcloud {
    points: Vec<[f64; 3]>,
    colors: Vec<Color>,
    sizes: Vec<f64>,
}

impl Pointcloud {
    /// A cloud of `points`. The other two lists are empty or have an entry for each.
    ///
    /// # Errors
    /// If a coordinate is not finite, or a list has another length.
    pub fn new(points: Vec<[f64; 3]>, colors: Vec<Color>, sizes: Vec<f64>) -> Result<Self, GeometryError> {
        check_finite(&points)?;
        match [colors.len(), sizes.len()].into_iter().find(|&found| found != 0 && found != points.len()) {
            Some(found) => Err(GeometryError::WrongLength { found, vertices: points.len() }),
            None => Ok(Self { points, colors, sizes }),
        }
    }

    /// Its points.
    pub fn points(&self) -> &[[f64; 3]] {
        &self.points
    }

    /// A colour for each point, or none.
    pub fn colors(&self) -> &[Color] {
        &self.colors
    }

    /// How large to draw each point, or nothing.
    pub fn sizes(&self) -> &[f64] {
        &self.sizes
    }
}

impl HasBounds for Pointcloud {
    fn bounds_after(&self, transform: &Transform) -> Option<Bounds> {
        bounds_of(&self.points, transform)
    }
}

impl Transformable for Pointcloud {
    type Output = Self;

    fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        let points = self.points.iter().map(|&point| transform.apply(point)).collect();
        Self::new(points, self.colors.clone(), self.sizes.clone())
    }
}
