//! Sweeps a 2D profile into a solid.
//!
//! | file | job |
//! |---|---|
//! | `profile` | numbers the corners of a profile and its edges |
//! | `slices` | chooses the number of slices of a linear extrusion |
//! | `subdivide` | adds corners along the edges of its profile |
//! | `linear` | `linear_extrude` |
//! | `rotary` | `rotate_extrude` |
//! | `roof/` | `roof` |
//!
//! A file may import those above it, `flat` and `triangles` from `solid`, `tree`, `degrees`, `diagnostic` and
//! the converters' limits.

mod linear;
mod profile;
mod roof;
mod rotary;
mod slices;
mod subdivide;

pub use linear::linear;
pub use roof::roof;
pub use rotary::rotary;
