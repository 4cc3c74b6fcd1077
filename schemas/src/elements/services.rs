//! What carries air and water through a building.

use crate::{AnyElement, Deprecated, element};

element! {
    /// An air duct, rectangular or round.
    pub struct Duct: AnyElement = "Objects.BuiltElements.Duct" in "BIM" / "MEP" {
        /// Its centre line.
        base_curve("baseCurve"): Curve.main(),
        /// The width of a rectangular section.
        width("width"): Length.or(0.0),
        /// The height of a rectangular section.
        height("height"): Length.or(0.0),
        /// The diameter of a round section.
        diameter("diameter"): Length.or(0.0),
        /// The length of its centre line.
        length("length"): Span,
        /// How fast the air flows.
        velocity("velocity"): Number.or(0.0),
    }
    deprecated [Deprecated::new("DuctByLine").renaming("baseLine", "baseCurve")]

    /// A pipe.
    pub struct Pipe: AnyElement = "Objects.BuiltElements.Pipe" in "BIM" / "MEP" {
        /// Its centre line.
        base_curve("baseCurve"): Curve.main(),
        /// Its diameter.
        diameter("diameter"): Length.required(),
        /// The length of its centre line.
        length("length"): Span,
    }
}
