//! Builds the shapes that a script meant, with true circles and cylinders in place of facets.
//!
//! A 2D shape is a figure of lines and arcs throughout. A solid is built as a fine mesh whose triangles are
//! labelled with their surfaces, and `scadkit-brep` then finds its exact faces and edges.
//!
//! A file may import only the files above it in this table, and any file of `solid`.
//!
//! | file | job |
//! |---|---|
//! | `roundness` | decides what is round |
//! | `flat/` | figures and their operations |
//! | `sweep` | extrudes and revolves figures |
//! | `labels` | carries the labels through the kernel |
//! | `support`, `hull` | hulls, also those of sums |
//! | `section` | cuts a solid with a plane |
//! | `evaluate` | gives each node its meaning |
//! | `minkowski` | chooses how to build a Minkowski sum |
//! | `facets` | measures what has stayed faceted |

mod evaluate;
mod facets;
mod flat;
mod hull;
mod labels;
mod minkowski;
mod roundness;
mod section;
mod support;
mod sweep;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError};

use nalgebra::Matrix4;
use rayon::prelude::*;
use scadkit_brep::trace;
use scadkit_objects::Units;

use self::evaluate::Evaluator;
pub use self::facets::Faceting;
pub use self::flat::{Affine, Figure, Join, parents};
pub use self::roundness::Roundness;
use super::boolean::{Booleans, in_order};
use super::geometry::BuiltShape;
use super::mesher::{BuiltShapes, Mesher};
use super::plan::JobGraph;
use super::warnings::Warnings;
use crate::diagnostic::Fault;
use crate::tree::{Dimension, NodeId, Tree};

/// The facets of a full turn in the mesh. Each is a multiple of 24, so that there are vertices where a round shape
/// most often touches a flat one. The second is tried if the first has missed a thin feature.
const STEPS: [u32; 2] = [96, 264];

/// A mesh with more triangles than this takes too long to be built again.
const MOST_TO_REFINE: usize = 60_000;

/// The settings of an exact build, and what it has to report.
#[derive(Default)]
pub struct Exact {
    pub roundness: Roundness,
    pub units: Units,
    /// What has stayed faceted, of the solids and of the 2D shapes.
    faceting: Mutex<[Faceting; 2]>,
}

/// One attempt at a shape.
struct Attempt {
    shape: BuiltShape,
    faceting: Faceting,
    /// Whether a finer mesh may give more exact faces.
    is_worth_refining: bool,
}

impl Exact {
    pub fn new(roundness: Roundness, units: Units) -> Exact {
        Exact { roundness, units, ..Exact::default() }
    }

    pub fn into_faceting(self) -> [Faceting; 2] {
        self.faceting.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// Builds the `targets` as [`Mesher::build`] does, but exactly.
    pub fn build(&self, mesher: &Mesher, tree: &Tree, targets: &[NodeId]) -> Result<BuiltShapes, Fault> {
        mesher.check_plan(tree, &JobGraph::new(tree, targets, None))?;
        let warnings = Warnings::default();
        let evaluator = |steps| Evaluator {
            tree,
            mesher,
            booleans: Booleans {
                warnings: &warnings,
                cancellation: mesher.cancellation,
                keeps_cracks: false,
            },
            roundness: self.roundness,
            steps,
            labels: Default::default(),
            figures: Default::default(),
        };
        let evaluators = STEPS.map(evaluator);
        let attempts = in_order(targets.par_iter().map(|&target| self.best(&evaluators, target)))?;

        let mut faceting = self.faceting.lock().unwrap_or_else(PoisonError::into_inner);
        let shapes = attempts.into_iter().map(|attempt| {
            faceting[usize::from(matches!(attempt.shape, BuiltShape::Flat(_)))].include(attempt.faceting);
            attempt.shape
        });
        Ok(BuiltShapes { shapes: shapes.collect(), warnings: warnings.take_sorted() })
    }

    fn best(&self, [coarse, fine]: &[Evaluator; 2], target: NodeId) -> Result<Attempt, Fault> {
        let span = coarse.tree.traits(target).span;
        if coarse.tree.traits(target).dimension == Some(Dimension::Flat) {
            let figure = coarse.figure(target)?;
            let shape = BuiltShape::Flat(figure.regions(0.0, self.units).map_err(Fault::of)?);
            let faceting = Faceting::of_figure(&figure, span, self.roundness.max_step());
            return Ok(Attempt { shape, faceting, is_worth_refining: false });
        }
        let origin = Matrix4::identity();
        let Ok(first) = self.attempt(coarse, || coarse.solid(target, &origin)) else {
            let last = self.attempt(coarse, || coarse.as_usual(target, &origin));
            return last.map_err(|fault| Fault { span: fault.span.or(span), ..fault });
        };
        let second = first.is_worth_refining.then(|| self.attempt(fine, || fine.solid(target, &origin)).ok());
        Ok(second.flatten().filter(|it| it.faceting.share() < first.faceting.share() / 2.0).unwrap_or(first))
    }

    fn attempt(
        &self,
        evaluator: &Evaluator,
        build: impl FnOnce() -> Result<evaluate::Solid, Fault>,
    ) -> Result<Attempt, Fault> {
        let failed = |_| Err(Fault::new("the geometry kernel failed on this shape"));
        let pieces = catch_unwind(AssertUnwindSafe(build)).unwrap_or_else(failed)?;
        let (mesh, spans) = evaluator.labels.mesh_of(&*evaluator.booleans.kernel(&pieces)?);
        let traced =
            trace(&mesh).map_err(|error| Fault::new(format!("cannot make a solid of this: {error}")))?;
        Ok(Attempt {
            faceting: Faceting::of_mesh(&mesh, &spans, &traced.is_faceted, self.roundness.max_step()),
            is_worth_refining: traced.is_faceted.contains(&true) && mesh.triangles.len() <= MOST_TO_REFINE,
            shape: if traced.solid.faces.is_empty() {
                BuiltShape::Empty
            } else {
                BuiltShape::Exact(traced.solid.into())
            },
        })
    }
}
