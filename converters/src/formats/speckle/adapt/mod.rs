//! What the writer changes for the sake of Speckle's viewer and connectors, and the reader changes back.
//!
//! Each change leaves a member whose name starts with `scadkit`, which says how to undo it. So a model
//! comes back as it was, also from a server, which reorders members and rewrites numbers.

pub mod additions;
pub mod aliases;
pub mod hosting;
pub mod material_names;
pub mod shading;
pub mod units;
