//! 2D shapes of lines and arcs.
//!
//! An operation follows its operands with fine polygons, has those clipped, and then finds out which line or arc
//! each edge of the result came from. So every result is exact again, and errors do not add up.
//!
//! | file | job |
//! |---|---|
//! | `figure` | the shape, and its fine polygons |
//! | `runs` | makes an outline of stretches of lines and conics, by finding where they meet |
//! | `boxes` | finds the boxes that touch another |
//! | `boolean` | union, difference and intersection |
//! | `arcs` | finds the arcs among computed points |
//! | `offset`, `hull` | those operations |
//! | `nesting` | finds out which outline lies in which |
//! | `curves` | converts from and to the curves of the model |

mod arcs;
mod boolean;
mod boxes;
mod curves;
mod figure;
mod hull;
mod nesting;
mod offset;
mod runs;

pub use figure::{Affine, Arc, Figure, Segment, polygon};
pub use nesting::parents;
pub use offset::Join;
