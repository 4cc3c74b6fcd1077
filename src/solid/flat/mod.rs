//! 2D shapes and their operations.
//!
//! `area` defines the type, `clip` adds its booleans, and `grow` adds offsets and Minkowski sums. Each may
//! import the ones before it, `tree`, `degrees`, `diagnostic` and the converters' plane geometry. They import
//! nothing else from `solid`.

mod area;
mod clip;
mod grow;

pub use area::{Area, contains};
pub use clip::{CLIPPER, too_large};
