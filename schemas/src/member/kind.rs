//! The kinds of value that a member can be declared to hold.

use std::fmt;

/// What a member holds. The kind of a number decides what a transform does to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// True or false.
    Bool,
    /// Text.
    Text,
    /// A whole number.
    Integer,
    /// A number that no transform changes.
    Number,
    /// A length across the main curve, such as a diameter.
    Length,
    /// The length of the main curve. A constructor measures it unless it is given.
    Span,
    /// A length along the Z axis.
    Height,
    /// A position on the Z axis.
    Elevation,
    /// A turn about the Z axis, in radians.
    Angle,
    /// An area in the XY plane.
    Area,
    /// A volume.
    Volume,
    /// A list of numbers.
    Numbers,
    /// A point; in a script, `[x, y]` or `[x, y, z]`.
    Point,
    /// Any curve; in a script, a list of two or more points, or a map of `arc` to three points.
    Curve,
    /// A closed curve; in a script, a list of three or more points.
    Outline,
    /// A list of closed curves.
    Outlines,
    /// A level; in a script, its name, its elevation, or a map of both.
    Level,
    /// Revit parameters; in a script, a map from names to values.
    Parameters,
    /// Named values.
    Map,
    /// An object of any type.
    Object,
    /// A list of objects.
    Objects,
    /// Any value.
    Any,
    /// A length through a slab with the main outline, or through a wall on the main curve.
    Thickness,
    /// The level side of a section across the main curve. If that curve is upright, it lies along X.
    SectionWidth,
    /// The other side of that section.
    SectionHeight,
}

impl Kind {
    /// Describes, for an error message, the value that a script has to pass.
    pub(crate) fn expectation(self) -> &'static str {
        match self {
            Self::Bool => "true or false",
            Self::Text => "a string",
            Self::Integer => "a whole number",
            Self::Number | Self::Height | Self::Elevation | Self::Angle => "a finite number",
            Self::Length
            | Self::Thickness
            | Self::SectionWidth
            | Self::SectionHeight
            | Self::Span
            | Self::Area
            | Self::Volume => "a finite number that is not negative",
            Self::Numbers => "a list of finite numbers",
            Self::Point => "[x, y] or [x, y, z]",
            Self::Curve => r#"a list of two or more different points, or [["arc", [start, middle, end]]]"#,
            Self::Outline => "a list of three or more points, or a closed curve",
            Self::Outlines => "a list of outlines, each a list of three or more points",
            Self::Level => "a name, an elevation, or a map of `name` and `elevation`",
            Self::Parameters | Self::Map => "a map, or a list of [name, value] pairs",
            Self::Object => "an object",
            Self::Objects => "a list of objects",
            Self::Any => "a value",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Bool => "bool",
            Self::Text => "text",
            Self::Integer => "integer",
            Self::Number | Self::Angle => "number",
            Self::Length
            | Self::Thickness
            | Self::SectionWidth
            | Self::SectionHeight
            | Self::Span
            | Self::Height
            | Self::Elevation => "length",
            Self::Area => "area",
            Self::Volume => "volume",
            Self::Numbers => "numbers",
            Self::Point => "point",
            Self::Curve => "curve",
            Self::Outline => "outline",
            Self::Outlines => "outlines",
            Self::Level => "level",
            Self::Parameters | Self::Map => "map",
            Self::Object => "object",
            Self::Objects => "objects",
            Self::Any => "any",
        })
    }
}
