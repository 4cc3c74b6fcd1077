//! Plane geometry that the drawing formats share with the `scadkit` crate. It is not part of the API.
//!
//! `ring` has polygons, `facets` decides how finely a curve is divided, and [`clipper`] has the booleans
//! and offsets of polygons. They import nothing from the rest of this crate.

pub mod clipper;
mod facets;
mod ring;

pub use facets::Facets;
pub use ring::{Ring, edges, signed_area};
