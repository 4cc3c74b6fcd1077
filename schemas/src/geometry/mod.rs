//! The geometry of the Objects kit. Its constructors check their input, so that its methods need not.
//!
//! [`Geometry::of`] reads any of these types from an object, and [`Geometry::to_object`] makes one.
//!
//! | files | job |
//! |---|---|
//! | `primitives`, `bounds`, `traits` | points, planes and boxes, and the questions that all geometry answers |
//! | `mesh`, `measure`, `triangulate` | meshes, their area and volume, and the triangles of their faces |
//! | `polyline`, `region`, `pointcloud` | chains of lines, flat shapes and loose points |
//! | `curve`, `conic`, `nurbs`, `knots`, `sampling` | exact curves and surfaces, and their tessellation |
//! | `solids`, `solid/` | oriented boxes and the Breps of other programs; our own exact solids |
//! | `any`, `stored/` | the choice among all types, and how Speckle stores each |
//! | `convert` | `From` and `TryFrom` between those types and objects |
//!
//! These files may import the data types and `member`, but never `children`, `schema`, `elements` or `model`.

mod any;
mod bounds;
mod conic;
mod convert;
mod curve;
mod knots;
mod measure;
mod mesh;
mod nurbs;
mod pointcloud;
mod polyline;
mod primitives;
mod region;
mod sampling;
pub mod solid;
mod solids;
mod stored;
mod traits;
mod triangulate;

pub use any::Geometry;
pub use bounds::Bounds;
pub use conic::{Arc, Circle, Ellipse};
pub use convert::ConversionError;
pub use curve::{AnyCurve, Line, Polycurve};
pub use knots::Knots;
pub use mesh::Mesh;
pub use nurbs::{NurbsCurve, NurbsSurface};
pub use pointcloud::Pointcloud;
pub use polyline::Polyline;
pub use primitives::{Interval, Plane, Point, Vector};
pub use region::Region;
pub use solid::Solid;
pub use solids::{Brep, OrientedBox};
pub(crate) use stored::{Depiction, declarations, in_place_of, stored_points};
pub use traits::{Curve, HasArea, HasBounds, HasLength, HasVolume, Transformable};

use crate::{MemberError, Object};

/// Numbers that make no geometry. Positions in lists count from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GeometryError {
    /// A coordinate is infinite or not a number.
    #[error("vertex {vertex} has a coordinate that is not a finite number")]
    NotFinite {
        /// The position of the vertex.
        vertex: usize,
    },
    /// A face names a vertex that does not exist.
    #[error("face {face} uses vertex {index}, but there are only {vertices} vertices")]
    IndexOutOfRange {
        /// The position of the face.
        face: usize,
        /// The index that it holds.
        index: u32,
        /// How many vertices there are.
        vertices: usize,
    },
    /// A face has fewer than three corners.
    #[error("face {face} has fewer than three corners")]
    TooFewCorners {
        /// The position of the face.
        face: usize,
    },
    /// A list that needs one entry for each vertex has another length.
    #[error("{found} values were given for {vertices} vertices")]
    WrongLength {
        /// The length of the list.
        found: usize,
        /// How many vertices there are.
        vertices: usize,
    },
    /// The named part, such as a radius or a list of knots, makes no shape.
    #[error("the {0} is not valid")]
    Degenerate(&'static str),
    /// A part of a [`Solid`] does not fit the others.
    #[error("{part} {index} {fault}")]
    #[non_exhaustive]
    Unsound {
        /// The kind of the part: `edge`, `face` or `body`.
        part: &'static str,
        /// Its position.
        index: usize,
        /// What is wrong with it.
        fault: String,
    },
    /// A curve or surface is too large for the tolerance.
    #[error("it takes over {} points to stay within the tolerance", sampling::MOST_POINTS)]
    TooFine,
    /// A member of stored geometry is missing or holds something else.
    #[error(transparent)]
    Member(#[from] MemberError),
    /// Another of these errors, in an object of a model.
    #[error("{object}: {cause}")]
    Within {
        /// The type of the object, with its name or application id if it has one.
        object: String,
        /// What is wrong with it.
        cause: Box<GeometryError>,
    },
}

impl GeometryError {
    /// Names the object at fault, unless the error does.
    pub(crate) fn within(self, object: &Object) -> Self {
        match (object.base().describe(), self) {
            (object, Self::Member(error)) if error.object == object => error.into(),
            (object, cause) => Self::Within { object, cause: cause.into() },
        }
    }
}

fn check_finite<const N: usize>(points: &[[f64; N]]) -> Result<(), GeometryError> {
    match points.iter().position(|point| !point.iter().all(|coordinate| coordinate.is_finite())) {
        Some(vertex) => Err(GeometryError::NotFinite { vertex }),
        None => Ok(()),
    }
}
