//! Solids swept by an area.

mod fineness;
mod linear;
mod profile;
mod rotary;

pub use linear::linear;
pub use rotary::rotary;
