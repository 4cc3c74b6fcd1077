//! What the writer changes for the sake of Speckle's viewer and connectors, and the reader changes back.
//!
//! Each change leaves a member whose name starts with `scadkit`, which says how to undo it. So a model
//! comes back as it was, also from a server, which reorders members and rewrites numbers.

pub mod additions;
pub mod aliases;
pub mod hosting;
pub mod material_names;
pub mod shading;

use scadkit_objects::Base;

use super::names;

/// Whether an object was read from another program's Speckle data. Its geometry is written as it came.
pub fn is_foreign(base: &Base) -> bool {
    let markers = [names::COPIES, names::ADDED];
    base.layout.as_ref().is_some_and(|layout| markers.iter().all(|marker| layout.find(marker).is_none()))
}
