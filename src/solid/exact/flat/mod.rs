//! 2D shapes of lines and arcs.
//!
//! An operation follows its operands with fine polygons, has those clipped, and then finds out which line or arc
//! each edge of the result came from. So every result is exact again, and errors do not add up.
//!
//! | file | job |
//! |---|---|
//! | `figure` | the shape, and its fine polygons |
//! | `runs` | makes an outline of stretches of lines and conics, by finding where they meet |
//! | `boolean` | union, difference and intersection |
//! | `arcs` | finds the arcs among computed points |
//! | `offset`, `hull` | those operations |
//! | `curves` | converts from and to the curves of the model |

mod arcs;
mod boolean;
mod curves;
mod figure;
mod hull;
mod offset;
mod runs;

pub use figure::{Affine, Arc, Figure, Segment, polygon};
pub use offset::Join;
