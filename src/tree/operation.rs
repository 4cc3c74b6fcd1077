//! Defines the operations that make one shape of their children, and the arguments of each. `solid` computes
//! them.

use scadkit_converters::planar::Facets;

use super::shape::Sides;

#[derive(Clone, Debug, PartialEq)]
pub enum Operation {
    Union,
    Difference,
    Intersection,
    Hull,
    Minkowski,
    Fill,
    Offset {
        distance: f64,
        corners: Corners,
    },
    Projection {
        cut: bool,
    },
    Resize(Resize),
    /// Scales the first child by the factors that a resize of the second child would use. It lets the colours
    /// of a resized shape be built separately.
    ResizeAlong(Resize),
    LinearExtrude(Box<LinearExtrude>),
    RotateExtrude {
        start: f64,
        angle: f64,
        facets: Facets,
    },
    Roof(RoofMethod),
}

/// What a roof does over a reflex corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RoofMethod {
    /// The two faces meet in a valley.
    Straight,
    /// A part of a cone joins the two faces.
    Voronoi(Facets),
}

/// How an offset joins the edges at a convex corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Corners {
    Round { sides: Sides },
    Sharp,
    Chamfered,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resize {
    /// The size to reach on each axis. Zero leaves an axis alone, unless that axis is `automatic`.
    pub size: [f64; 3],
    pub automatic: [bool; 3],
}

#[derive(Clone, Debug, PartialEq)]
pub struct LinearExtrude {
    pub direction: [f64; 3],
    pub center: bool,
    pub twist: f64,
    pub scale: [f64; 2],
    pub slices: Option<u32>,
    pub segments: Option<u32>,
    pub facets: Facets,
}

impl Operation {
    /// The name of its module.
    pub fn name(&self) -> &'static str {
        match self {
            Operation::Union => "union",
            Operation::Difference => "difference",
            Operation::Intersection => "intersection",
            Operation::Hull => "hull",
            Operation::Minkowski => "minkowski",
            Operation::Fill => "fill",
            Operation::Offset { .. } => "offset",
            Operation::Projection { .. } => "projection",
            Operation::Resize(_) | Operation::ResizeAlong(_) => "resize",
            Operation::LinearExtrude(_) => "linear_extrude",
            Operation::RotateExtrude { .. } => "rotate_extrude",
            Operation::Roof(_) => "roof",
        }
    }

    /// Whether each child is an operand of its own. The other operations work on the union of their children.
    pub fn takes_several(&self) -> bool {
        use Operation::*;
        matches!(self, Difference | Intersection | Minkowski | ResizeAlong(_))
    }
}
