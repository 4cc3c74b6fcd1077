//! Finds the exact faces and edges of a triangle mesh. This crate serves scadkit, and its items may change
//! with any release.
//!
//! Each triangle of a [`LabelledMesh`] names the [`Surface`] that it stands for. The mesh then gives the
//! topology: faces are its regions of one label, and edges are the chains between them. The surfaces give the
//! geometry, since each vertex and edge is solved on them. [`trace`] does both, and returns the model's
//! [`Solid`](scadkit_objects::geometry::Solid).
//!
//! A module may import only those above it in this table.
//!
//! | module | job |
//! |---|---|
//! | `geometry/` | conics, surfaces, and the points that several surfaces share |
//! | `mesh` | the labelled mesh, and its flat regions |
//! | `recognize/` | finds the curved surfaces of a mesh that has no labels |
//! | `trace/` | makes the solid |
//!
//! The tolerances are lengths in millimetres.

mod geometry;
mod mesh;
mod recognize;
mod trace;

pub use geometry::{Conic, Frame, Loft, Profile, Surface, V2, V3, meet, tidy};
pub use mesh::LabelledMesh;
pub use trace::{TraceError, Traced, trace};
