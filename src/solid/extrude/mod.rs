//! Solids swept by an area.

mod linear;
mod profile;
mod rotary;
mod slices;
mod subdivide;

pub use linear::linear;
pub use rotary::rotary;
