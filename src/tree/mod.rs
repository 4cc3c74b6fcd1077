//! T

mod arena;
mod call;
mod color;
mod data;
mod hash;
mod node;
mod operation;
mod shape;

pub use arena::{NodeId, Tree};
pub use call::{Call, Origin};
pub use color::Color;
pub use data::{Data, Parameters};
pub use hash::hash_numbers;
pub use node::Kind;
pub use operation::{Corners, LinearExtrude, Operation, Resize};
pub use scadkit_converters::planar::{Facets, Ring, edges, signed_area};
pub use shape::{Dimension, Polyhedron, Shape};
