//! Geometry. Its constructors check their input, so that its methods need not.

mod bounds;
mod measure;
mod mesh;
mod polyline;
mod region;
mod triangulate;

pub use bounds::Bounds;
pub use mesh::Mesh;
pub use polyline::Polyline;
pub use region::Region;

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
}

fn check_finite<const N: usize>(points: &[[f64; N]]) -> Result<(), GeometryError> {
    match points.iter().position(|point| !point.iter().all(|coordinate| coordinate.is_finite())) {
        Some(vertex) => Err(GeometryError::NotFinite { vertex }),
        None => Ok(()),
    }
}
