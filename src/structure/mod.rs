//! S

mod appearance;
mod assemble;
mod collect;
mod colors;
mod depth;
mod disjoint;
mod fuse;
mod mode;
mod part;
mod restructure;
mod split;
mod unused;

pub use assemble::{EvaluatedScript, assemble};
pub use mode::Structure;
pub use restructure::restructure;
pub use split::split;
