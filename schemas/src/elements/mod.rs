//! The element types of the Objects kit, as typed views of a [`Base`](crate::Base).
//!
//! An accessor gives `None` for a member that is absent or null, and an error for one that holds
//! something else. Lengths are in the units of the element, or in millimetres if it has none.
//! [`Buildable`](crate::Buildable) gives each type a builder and setters.
//!
//! The files `architecture`, `structure` and `services` declare the types of one trade each, and `revit`
//! declares Revit's subtypes of them. They may import `schema` and the data types.

mod architecture;
mod revit;
mod services;
mod structure;

pub use architecture::{Ceiling, Floor, Level, Opening, Roof, Room, Topography, Wall};
pub use revit::{
    RevitBeam, RevitColumn, RevitElementType, RevitFloor, RevitInstance, RevitLevel, RevitParameter,
    RevitSymbolElementType, RevitWall,
};
pub use services::{Duct, Pipe};
pub use structure::{Beam, Brace, Column};

use crate::{AnyElement, ElementType, Members, Schema, element};

element! {
    /// Any object with a name and properties, as current connectors send them.
    pub struct DataObject: AnyElement = "Objects.Data.DataObject" in "Data" / "General" {
        /// Its name.
        name("name"): Text.required(),
        /// Its data, nested to any depth.
        properties("properties"): Map.or(Members::new()),
    }

    /// One placement of a definition.
    pub struct AnyInstance: AnyElement = "Objects.Other.Instance" {}
}

macro_rules! schemas_of {
    ($($element:ident),*) => { vec![$($element::schema()),*] };
}

pub(crate) fn schemas() -> Vec<Schema> {
    schemas_of! {
        Level, Wall, Floor, Ceiling, Roof, Opening, Room, Topography, Beam, Column, Brace, Duct, Pipe,
        DataObject, RevitLevel, RevitWall, RevitFloor, RevitBeam, RevitColumn, RevitInstance,
        RevitElementType, RevitSymbolElementType, RevitParameter
    }
}
