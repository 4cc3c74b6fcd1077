//! The members that carry a building.

use crate::{AnyElement, element};

element! {
    /// A beam.
    pub struct Beam: AnyElement = "Objects.BuiltElements.Beam" in "BIM" / "Structure" {
        /// Its axis.
        base_line("baseLine"): Curve.main(),
        /// The level that it belongs to.
        level("level"): Level,
    }

    /// A column.
    pub struct Column: AnyElement = "Objects.BuiltElements.Column" in "BIM" / "Structure" {
        /// Its axis.
        base_line("baseLine"): Curve.main(),
        /// The level that it belongs to.
        level("level"): Level,
    }

    /// A diagonal that stiffens a frame.
    pub struct Brace: AnyElement = "Objects.BuiltElements.Brace" in "BIM" / "Structure" {
        /// Its axis.
        base_line("baseLine"): Curve.main(),
    }
}
