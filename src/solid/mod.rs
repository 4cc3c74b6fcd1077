//! S

mod boolean;
mod cache;
mod compose;
mod convex;
mod decompose;
mod extrude;
mod flat;
mod geometry;
mod import;
mod mesher;
mod operate;
mod overlap;
mod piece;
mod plan;
mod primitives;
mod repair;
mod schedule;
mod shared_mesh;
mod triangles;
mod warnings;

pub use cache::Cache;
pub use geometry::BuiltShape;
pub use mesher::Mesher;
