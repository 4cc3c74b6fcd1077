//! Defines the geometry that jobs pass to each other, and converts it to the model's meshes and regions at
//! the end of a build.

use std::sync::Arc;

use scadkit_objects::geometry::Solid;
use scadkit_objects::{GeometryError, Mesh, Region};

use super::flat::Area;
use super::piece::{self, Piece, TransformChain};

/// The finished shape of one node, in the model's types.
pub enum BuiltShape {
    Solid(Mesh),
    Exact(Box<Solid>),
    Flat(Vec<Region>),
    Empty,
}

/// The result of a job.
pub enum Geometry {
    /// A 3D shape, as pieces that do not touch each other.
    Solid(Vec<Piece>),
    Flat(Area),
}

/// The result of a job, with the transforms under which another job uses it.
pub type PlacedGeometry = (TransformChain, Arc<Geometry>);

impl Geometry {
    pub fn to_shape(&self) -> Result<BuiltShape, GeometryError> {
        Ok(match self {
            Geometry::Solid(pieces) if !pieces.is_empty() => {
                let surface = piece::triangles_of(pieces);
                BuiltShape::Solid(Mesh::from_triangles(surface.vertices, surface.triangles)?)
            }
            Geometry::Flat(area) if !area.is_empty() => {
                let regions =
                    area.islands().into_iter().map(|(outline, voids)| Region::from_polygon(&outline, &voids));
                BuiltShape::Flat(regions.collect::<Result<_, _>>()?)
            }
            _ => BuiltShape::Empty,
        })
    }
}
