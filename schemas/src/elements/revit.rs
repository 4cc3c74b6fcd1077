//! The subtypes that carry what Revit knows about an element.

use super::{AnyInstance, Beam, Column, Floor, Level, Wall};
use crate::{AnyElement, Deprecated, element};

element! {
    /// A level in Revit.
    pub struct RevitLevel: Level = "Objects.BuiltElements.Revit.RevitLevel" in "Revit" / "Architecture" {
        /// Whether Revit makes a plan view of it.
        create_view("createView"): Bool.or(false),
        /// Whether it only names a level that the document has.
        reference_only("referenceOnly"): Bool.or(false),
        /// Its Revit parameters, by name.
        parameters("parameters"): Parameters,
        /// Its id in the Revit document.
        element_id("elementId"): Text.stored(),
    }

    /// A wall of a Revit family.
    pub struct RevitWall: Wall = "Objects.BuiltElements.Revit.RevitWall" in "Revit" / "Architecture" {
        /// The name of its family.
        family("family"): Text.required(),
        /// The name of its type within the family.
        family_type("type"): Text.required(),
        /// The level that it reaches.
        top_level("topLevel"): Level,
        /// How far above its level it starts.
        base_offset("baseOffset"): Height.or(0.0),
        /// How far above its top level it ends.
        top_offset("topOffset"): Height.or(0.0),
        /// Whether its inside and outside are swapped.
        flipped("flipped"): Bool.or(false),
        /// Whether it bears load.
        structural("structural"): Bool.or(false),
        /// Its Revit parameters, by name.
        parameters("parameters"): Parameters,
        /// Its id in the Revit document.
        element_id("elementId"): Text.stored(),
    }

    /// A floor of a Revit family.
    pub struct RevitFloor: Floor = "Objects.BuiltElements.Revit.RevitFloor" in "Revit" / "Architecture" {
        /// The name of its family.
        family("family"): Text.required(),
        /// The name of its type within the family.
        family_type("type"): Text.required(),
        /// Whether it bears load.
        structural("structural"): Bool.or(false),
        /// How steep it is.
        slope("slope"): Number.or(0.0),
        /// The line along which it slopes.
        slope_direction("slopeDirection"): Curve,
        /// Its Revit parameters, by name.
        parameters("parameters"): Parameters,
        /// Its id in the Revit document.
        element_id("elementId"): Text.stored(),
    }

    /// A beam of a Revit family.
    pub struct RevitBeam: Beam = "Objects.BuiltElements.Revit.RevitBeam" in "Revit" / "Structure" {
        /// The name of its family.
        family("family"): Text.required(),
        /// The name of its type within the family.
        family_type("type"): Text.required(),
        /// Its Revit parameters, by name.
        parameters("parameters"): Parameters,
        /// Its id in the Revit document.
        element_id("elementId"): Text.stored(),
    }

    /// A column of a Revit family.
    pub struct RevitColumn: Column = "Objects.BuiltElements.Revit.RevitColumn" in "Revit" / "Structure" {
        /// The name of its family.
        family("family"): Text.required(),
        /// The name of its type within the family.
        family_type("type"): Text.required(),
        /// The level that it reaches.
        top_level("topLevel"): Level,
        /// How far above its level it starts.
        base_offset("baseOffset"): Height.or(0.0),
        /// How far above its top level it ends.
        top_offset("topOffset"): Height.or(0.0),
        /// Whether it is flipped front to back.
        facing_flipped("facingFlipped"): Bool.or(false),
        /// Whether it is flipped left to right.
        hand_flipped("handFlipped"): Bool.or(false),
        /// Its turn about its axis, in radians.
        rotation("rotation"): Angle.or(0.0),
        /// Whether it follows its axis instead of standing upright.
        is_slanted("isSlanted"): Bool.or(false),
        /// Its Revit parameters, by name.
        parameters("parameters"): Parameters,
        /// Its id in the Revit document.
        element_id("elementId"): Text.stored(),
    }
    deprecated [Deprecated::new("RevitColumnSlanted").filling("isSlanted", true)]

    /// One placement of a Revit family type.
    pub struct RevitInstance: AnyInstance = "Objects.Other.Revit.RevitInstance" {
        /// The level that it belongs to.
        level("level"): Level,
        /// Whether it is flipped front to back.
        facing_flipped("facingFlipped"): Bool,
        /// Whether it is flipped left to right.
        hand_flipped("handFlipped"): Bool,
        /// Whether it is a mirror image.
        mirrored("mirrored"): Bool,
        /// Its Revit parameters, by name.
        parameters("parameters"): Parameters,
        /// Its id in the Revit document.
        element_id("elementId"): Text.stored(),
    }

    /// A type within a Revit family.
    pub struct RevitElementType: AnyElement = "Objects.BuiltElements.Revit.RevitElementType" {
        /// The name of its family.
        family("family"): Text.required(),
        /// The name of its type within the family.
        family_type("type"): Text.required(),
        /// The Revit category of the family.
        category("category"): Text,
    }

    /// A Revit type with geometry: the definition that a Revit instance places.
    pub struct RevitSymbolElementType: RevitElementType = "Objects.BuiltElements.Revit.RevitSymbolElementType" {
        /// How Revit places its instances.
        placement_type("placementType"): Text,
    }

    /// One parameter of a Revit element.
    pub struct RevitParameter: AnyElement = "Objects.BuiltElements.Revit.Parameter" {
        /// The name that Revit shows.
        name("name"): Text,
        /// Its value.
        value("value"): Any,
        /// Its built-in name, or the GUID of a shared parameter.
        internal_name("applicationInternalName"): Text,
        /// Whether it is a shared parameter.
        is_shared("isShared"): Bool,
        /// Whether Revit refuses to change it.
        is_read_only("isReadOnly"): Bool,
        /// Whether it belongs to the type and not to one element.
        is_type_parameter("isTypeParameter"): Bool,
    }
}
