//! The object tree, which is what evaluating a script yields: shapes, transforms and operations with their
//! arguments resolved, and marks for where calls and their children begin.
//!
//! A file may import only the files above it in this table.
//!
//! | file | job |
//! |---|---|
//! | `hash` | hashes floating-point numbers |
//! | `data` | plain values, such as the arguments of a call |
//! | `listing` | how a call stands in the bill of materials |
//! | `call` | the record of a module call |
//! | `color` | colours |
//! | `measurement` | the bounds, volume and area of a subtree |
//! | `shape` | primitives, the leaves of the tree |
//! | `operation` | booleans, extrusions and the other operations |
//! | `node` | [`NodeKind`], the choice among all of those |
//! | `arena` | [`Tree`], which stores and simplifies the nodes |
//!
//! From outside this folder, they may import `syntax`, the model's types and the converters' plane geometry.

mod arena;
mod call;
mod color;
mod data;
mod hash;
mod listing;
mod measurement;
mod node;
mod operation;
mod shape;

pub use arena::{NodeId, Tree};
pub use call::{Call, Origin};
pub use color::Color;
pub use data::{Data, Parameters};
pub use hash::hash_numbers;
pub use listing::{Claim, Listing};
pub use measurement::Measurement;
pub use node::NodeKind;
pub use operation::{Corners, LinearExtrude, Operation, Resize, RoofMethod};
pub use scadkit_converters::planar::{Facets, Ring, edges, signed_area};
pub use shape::{Dimension, Polyhedron, Shape, Sides};
