//! The parts and spaces of a building.

use crate::{AnyElement, Value, element};

element! {
    /// A storey: a named height that other elements refer to.
    pub struct Level: AnyElement = "Objects.BuiltElements.Level" in "BIM" / "Architecture" {
        /// Its name.
        name("name"): Text.required(),
        /// How high it lies.
        elevation("elevation"): Elevation.required(),
    }

    /// A wall that rises from a curve.
    pub struct Wall: AnyElement = "Objects.BuiltElements.Wall" in "BIM" / "Architecture" {
        /// The curve along its foot.
        base_line("baseLine"): Curve.main(),
        /// How far it rises.
        height("height"): Height.required(),
        /// The level that it belongs to.
        level("level"): Level,
        /// How thick it is. Half of that lies on each side of its curve.
        thickness("thickness"): Thickness.appended(),
    }

    /// A floor slab.
    pub struct Floor: AnyElement = "Objects.BuiltElements.Floor" in "BIM" / "Architecture" {
        /// The curve around it.
        outline("outline"): Outline.main(),
        /// The curves around its holes.
        voids("voids"): Outlines.or(Value::List(Vec::new())),
        /// The level that it belongs to.
        level("level"): Level,
        /// How far it reaches below its outline.
        thickness("thickness"): Thickness.appended(),
    }

    /// A ceiling.
    pub struct Ceiling: AnyElement = "Objects.BuiltElements.Ceiling" in "BIM" / "Architecture" {
        /// The curve around it.
        outline("outline"): Outline.main(),
        /// The curves around its holes.
        voids("voids"): Outlines.or(Value::List(Vec::new())),
        /// How far it reaches above its outline.
        thickness("thickness"): Thickness.appended(),
    }

    /// A roof.
    pub struct Roof: AnyElement = "Objects.BuiltElements.Roof" in "BIM" / "Architecture" {
        /// The curve around it.
        outline("outline"): Outline.main(),
        /// The curves around its holes.
        voids("voids"): Outlines.or(Value::List(Vec::new())),
        /// The level that it belongs to.
        level("level"): Level,
        /// How far it reaches above its outline, at right angles to that.
        thickness("thickness"): Thickness.appended(),
    }

    /// A hole in the element that hosts it.
    pub struct Opening: AnyElement = "Objects.BuiltElements.Opening" in "BIM" / "Architecture" {
        /// The curve around it.
        outline("outline"): Outline.main(),
    }

    /// A named and numbered space.
    pub struct Room: AnyElement = "Objects.BuiltElements.Room" in "BIM" / "Architecture" {
        /// A point inside it.
        base_point("basePoint"): Point.main(),
        /// Its name.
        name("name"): Text.required(),
        /// Its number, which may have letters.
        number("number"): Text.required(),
        /// The level that it belongs to.
        level("level"): Level,
        /// How high it is.
        height("height"): Height,
        /// The curve around it.
        outline("outline"): Outline,
        /// The curves around its holes.
        voids("voids"): Outlines.or(Value::List(Vec::new())),
        /// The area of its floor.
        area("area"): Area,
        /// The space that it encloses.
        volume("volume"): Volume,
    }

    /// The surface of the ground.
    pub struct Topography: AnyElement = "Objects.BuiltElements.Topography" in "BIM" / "Architecture" {
        /// The mesh that defines it.
        base_geometry("baseGeometry"): Object.stored(),
    }
}
