//! The geometry kernel of scadkit: booleans, hulls and sections of polyhedra. It is not part of scadkit's API.
//!
//! ```
//! use nalgebra::Matrix4;
//! use scadkit_kernel::{Operation, Polyhedron, Vector};
//!
//! let corners = (0..8).map(|bits| Vector::from_fn(|axis, _| f64::from(bits >> axis & 1)));
//! let cube = Polyhedron::hull(&corners.collect::<Vec<_>>());
//! let moved = Polyhedron::compose(&[(&cube, [Matrix4::new_translation(&Vector::new(0.5, 0.0, 0.0))])]);
//! let bar = cube.boolean(&moved, Operation::Union)?;
//! assert_eq!((bar.volume(), bar.face_count()), (1.5, 6));
//! # Ok::<(), scadkit_kernel::Declined>(())
//! ```
//!
//! A [`Polyhedron`] keeps its faces whole from one operation to the next, and is cut into triangles only for the output.
//!
//! | file | job |
//! |---|---|
//! | `aabb`, `groups`, `parallel`, `bvh` | boxes, lists of lists, threads, and the search among boxes |
//! | `exact` | the side of a plane that a point is on |
//! | `polyhedron` | the type, and its transforms |
//! | `straighten` | removes the vertices that divide a straight edge |
//! | `loops` | links the sides of a face into loops |
//! | `triangles` | the triangle mesh, and its adjacency |
//! | `coplanar` | from triangles to a polyhedron |
//! | `boolean/` | union, difference and intersection |
//! | `triangulate/` | from a polyhedron to triangles |
//! | `fallback` | what is left to `manifold-rust` |
//! | `section` | shadows and sections in the XY plane |
//! | `hull` | convex hulls |
//! | `minkowski` | Minkowski sums of convex polyhedra |
//! | `decompose` | cuts a solid into convex cells |

mod aabb;
mod boolean;
mod bvh;
mod coplanar;
mod decompose;
mod exact;
mod fallback;
mod groups;
mod hull;
mod loops;
mod minkowski;
mod parallel;
mod polyhedron;
mod section;
mod straighten;
mod triangles;
mod triangulate;

pub use aabb::Vector;
pub use boolean::{Declined, KeptGaps, Leeway, Operation};
pub use polyhedron::{Polyhedron, place};
pub use triangles::Triangles;
pub use triangulate::fill_rings;
