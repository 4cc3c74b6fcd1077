//! Turns nodes of the object tree into meshes and 2D regions. This is the only module that uses the geometry
//! kernel, `scadkit-kernel`.
//!
//! [`Mesher::build`] reduces the nodes to a graph of jobs, one for each distinct primitive or operation, and
//! runs the jobs on all cores. A solid is a list of pieces that do not touch, so only pieces whose bounding
//! boxes meet go through a boolean.
//!
//! A file may import only the files above it in this table.
//!
//! | file | job |
//! |---|---|
//! | `warnings` | collects warnings from all threads |
//! | `triangles` | plain lists of triangles |
//! | `repair` | welds seams, orients faces and closes holes |
//! | `import` | converts a list of triangles to the kernel's polyhedron |
//! | `precision` | how far the vertices of a mesh can be trusted |
//! | `shared_mesh` | a mesh in either form, shared by all its placements |
//! | `piece` | a shared mesh with its transforms |
//! | `flat/` | 2D shapes and their operations |
//! | `extrude/` | `linear_extrude`, `rotate_extrude` and `roof` |
//! | `geometry` | the result of a job: pieces, or a 2D area |
//! | `primitives` | cubes, spheres, polygons and the other leaves of the tree |
//! | `overlap` | groups pieces by their bounding boxes |
//! | `boolean` | union, difference, intersection and projection of solids |
//! | `convex` | hulls and Minkowski sums of solids |
//! | `cache` | keeps the results of jobs from one build to the next |
//! | `plan` | reduces the tree to a graph of jobs |
//! | `operate` | computes one job |
//! | `schedule` | runs the graph of jobs in parallel |
//! | `mesher` | the entry point |
//! | `exact/` | builds true circles and cylinders in place of facets |
//! | `measure` | finds the bounds, volume and area of a node, for a running script |
//!
//! From outside this folder, they may import `tree`, `degrees`, `diagnostic`, the spans of `syntax`, the
//! model's types, and the converters' limits and plane geometry. They never import `eval` or `structure`.

mod boolean;
mod cache;
mod convex;
pub mod exact;
mod extrude;
mod flat;
mod geometry;
mod import;
mod measure;
mod mesher;
mod operate;
mod overlap;
mod piece;
mod plan;
mod precision;
mod primitives;
mod repair;
mod schedule;
mod shared_mesh;
mod triangles;
mod warnings;

pub use cache::Cache;
pub use geometry::BuiltShape;
pub use mesher::Mesher;
