//! The members that carry a building.

use crate::{AnyElement, element};

element! {
    /// A beam.
    pub struct Beam: AnyElement = "Objects.BuiltElements.Beam" in "BIM" / "Structure" {
        /// Its axis.
        base_line("baseLine"): Curve.main(),
        /// The level that it belongs to.
        level("level"): Level,
        /// The width of its section.
        width("width"): SectionWidth.appended(),
        /// The height of its section.
        height("height"): SectionHeight.appended(),
    }

    /// A column.
    pub struct Column: AnyElement = "Objects.BuiltElements.Column" in "BIM" / "Structure" {
        /// Its axis.
        base_line("baseLine"): Curve.main(),
        /// The level that it belongs to.
        level("level"): Level,
        /// The width of its section, along X if it stands upright.
        width("width"): SectionWidth.appended(),
        /// The height of its section, along Y if it stands upright.
        height("height"): SectionHeight.appended(),
    }

    /// A diagonal that stiffens a frame.
    pub struct Brace: AnyElement = "Objects.BuiltElements.Brace" in "BIM" / "Structure" {
        /// Its axis.
        base_line("baseLine"): Curve.main(),
        /// The width of its section.
        width("width"): SectionWidth.appended(),
        /// The height of its section.
        height("height"): SectionHeight.appended(),
    }
}
