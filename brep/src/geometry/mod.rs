//! The curves and surfaces that faces lie on.
//!
//! Each has one canonical form, so that two which were made in different ways compare as the same.

mod conic;
mod frame;
mod loft;
mod meet;
mod surface;

pub use conic::{Conic, Profile};
pub use frame::Frame;
pub use loft::Loft;
pub use meet::meet;
pub(crate) use meet::{Meeting, touch};
pub use surface::Surface;

/// A point or a direction in a plane.
pub type V2 = nalgebra::Vector2<f64>;
/// A point or a direction in space.
pub type V3 = nalgebra::Vector3<f64>;

/// Curves and surfaces that are nowhere further apart than this are the same.
pub(crate) const SAME_PLACE: f64 = 1e-6;
/// Directions that differ by less than this many radians are the same.
pub(crate) const SAME_DIRECTION: f64 = 1e-7;

/// Removes the noise in the last digits, so that `0.1 + 0.2` is `0.3`. Faces that a script meant to be flush
/// then are, and files show the numbers that it meant.
pub fn tidy(number: f64) -> f64 {
    const STEPS: f64 = 1e11;
    // Adding zero turns -0 into 0.
    if number.abs() < 1e4 { (number * STEPS).round() / STEPS + 0.0 } else { number }
}
