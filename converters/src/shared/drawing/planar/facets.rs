//! Decides how many straight segments stand for a circle or an arc, as OpenSCAD does.
//!
//! With the defaults `$fa = 12` and `$fs = 2`, a circle of radius 3 has 10 sides, and no circle has more
//! than 30.

use std::f64::consts::TAU;

/// The values of `$fn`, `$fa` and `$fs`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Facets {
    /// `$fn`: the number of sides of a circle. If it is zero, the other two fields decide.
    pub count: f64,
    /// `$fa`: the smallest angle that a side should span, in degrees.
    pub min_angle: f64,
    /// `$fs`: the smallest length that a side should have.
    pub min_length: f64,
}

impl Facets {
    /// A circle with a smaller radius than this counts as a point.
    pub const TINY: f64 = 1.0 / (1 << 20) as f64;

    /// The number of sides of a circle.
    pub fn circle(&self, radius: f64) -> u32 {
        self.sides_per_turn(radius) as u32
    }

    /// The number of segments of an arc that spans `angle` degrees.
    pub fn arc(&self, radius: f64, angle: f64) -> u32 {
        ((f64::from(self.circle(radius)) * angle.abs() / 360.0).ceil() as u32).max(1)
    }

    /// The number of sides of a circle, as a whole number that may be too large for a `u32`.
    pub(crate) fn sides_per_turn(&self, radius: f64) -> f64 {
        if radius < Self::TINY || !self.count.is_finite() {
            3.0
        } else if self.count > 0.0 {
            self.count.max(3.0).ceil()
        } else {
            (360.0 / self.min_angle).min(radius * TAU / self.min_length).max(5.0).ceil()
        }
    }
}
