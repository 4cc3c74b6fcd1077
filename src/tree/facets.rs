//! How finely curves are drawn.

use std::f64::consts::TAU;

/// The values of `$fn`, `$fa` and `$fs`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Facets {
    /// Sides per circle. Where it is zero, the other two decide.
    pub count: f64,
    pub min_angle: f64,
    pub min_length: f64,
}

impl Facets {
    /// Radii below this are points.
    pub const TINY: f64 = 1.0 / (1 << 20) as f64;

    pub fn circle(&self, radius: f64) -> u32 {
        if radius < Self::TINY || !self.count.is_finite() {
            3
        } else if self.count > 0.0 {
            self.count.max(3.0).ceil() as u32
        } else {
            (360.0 / self.min_angle).min(radius * TAU / self.min_length).max(5.0).ceil() as u32
        }
    }

    pub fn arc(&self, radius: f64, angle: f64) -> u32 {
        ((f64::from(self.circle(radius)) * angle.abs() / 360.0).ceil() as u32).max(1)
    }
}
