//! Turns nodes of the object tree into meshes and outlines. Only this module knows the kernel.

mod body;
mod boolean;
mod cache;
mod compose;
mod convex;
mod decompose;
mod extrude;
mod flat;
mod operate;
mod overlap;
mod plan;
mod primitives;
mod repair;
mod schedule;
mod surface;

use std::sync::Arc;

use scadkit_converters::{Limit, Limits};
use scadkit_objects::{GeometryError, Mesh, Region};

use crate::diagnostic::Fault;
use crate::tree::{NodeId, Tree};
use body::Piece;
pub use cache::Cache;
use flat::Area;

/// Those of a tetrahedron.
const FEWEST_TRIANGLES: u64 = 4;

/// What one node comes to.
pub enum Shape {
    Solid(Mesh),
    Flat(Vec<Region>),
    Empty,
}

pub struct Built {
    /// One for each target.
    pub shapes: Vec<Shape>,
    pub warnings: Vec<Fault>,
}

pub struct Builder<'a> {
    pub cache: Option<&'a Cache>,
    pub limits: &'a Limits,
    /// Gets how many steps are done, and how many there are.
    pub progress: &'a (dyn Fn(usize, usize) + Sync),
}

impl Builder<'_> {
    /// Checks at once that the shapes under a node are not too many to be fused.
    pub fn check(&self, tree: &Tree, node: NodeId) -> Result<(), Fault> {
        self.check_plan(tree, &plan::Plan::new(tree, &[node], None))
    }

    fn check_plan(&self, tree: &Tree, plan: &plan::Plan) -> Result<(), Fault> {
        let fewest = plan.most_shapes(tree).saturating_mul(FEWEST_TRIANGLES);
        self.limits.check(Limit::Triangles, fewest).map_err(|error| {
            let fault = Fault::past(error, None, "fusing this many shapes would pass it");
            fault.hint("JSON and MessagePack keep instances, and need no fusing".to_owned())
        })
    }

    /// Builds the `targets` on all cores, and whatever they have in common only once.
    pub fn build(&self, tree: &Tree, targets: &[NodeId]) -> Result<Built, Fault> {
        use rayon::prelude::*;

        let plan = plan::Plan::new(tree, targets, self.cache);
        self.check_plan(tree, &plan)?;
        let (results, warnings) = schedule::run(tree, &plan, self)?;
        let shapes: Vec<_> = results.par_iter().map(|geometry| geometry.to_shape()).collect();
        let shapes = shapes.into_iter().zip(targets).map(|(shape, &target)| {
            shape.map_err(|error| Fault {
                span: tree.traits(target).span,
                ..Fault::new(format!("cannot make a mesh of this: {error}"))
            })
        });
        Ok(Built { shapes: shapes.collect::<Result<_, _>>()?, warnings })
    }
}

enum Geometry {
    /// Pieces that do not touch each other.
    Solid(Vec<Piece>),
    Flat(Area),
}

/// Geometry under a transform.
type Placed = (plan::Steps, Arc<Geometry>);

impl Geometry {
    fn to_shape(&self) -> Result<Shape, GeometryError> {
        Ok(match self {
            Geometry::Solid(pieces) if !pieces.is_empty() => {
                let surface = body::surface_of(pieces);
                Shape::Solid(Mesh::from_triangles(surface.vertices, surface.triangles)?)
            }
            Geometry::Flat(area) if !area.is_empty() => {
                let regions =
                    area.islands().into_iter().map(|(outline, voids)| Region::from_polygon(&outline, &voids));
                Shape::Flat(regions.collect::<Result<_, _>>()?)
            }
            _ => Shape::Empty,
        })
    }
}
