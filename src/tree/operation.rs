//! O

use scadkit_converters::planar::Facets;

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
    /// Scales its first child as a resize would scale the second.
    ResizeAlong(Resize),
    LinearExtrude(Box<LinearExtrude>),
    RotateExtrude {
        start: f64,
        angle: f64,
        facets: Facets,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Corners {
    Round { sides: u32 },
    Sharp,
    Chamfered,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resize {
    /// Zero leaves an axis alone, unless it is `automatic`.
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
    /// Whether it tells its children apart. The others work on their union.
    pub fn takes_several(&self) -> bool {
        use Operation::*;
        matches!(self, Difference | Intersection | Minkowski | ResizeAlong(_))
    }
}
