//! 2D shapes.

mod area;
mod clip;
mod grow;

pub use area::Area;
