//! The entry point of `solid`: it plans the jobs for some nodes, checks their size, runs them, and converts
//! the results to the model's types.

use rayon::prelude::*;
use scadkit_converters::{Limit, Limits};

use super::cache::Cache;
use super::geometry::BuiltShape;
use super::plan::JobGraph;
use super::schedule;
use crate::cancellation::Cancellation;
use crate::diagnostic::Fault;
use crate::tree::{NodeId, Tree};

/// No solid has fewer triangles than a tetrahedron.
const FEWEST_TRIANGLES: u64 = 4;

/// The result of [`Mesher::build`].
pub struct BuiltShapes {
    /// The shape of each target, in the order of the targets.
    pub shapes: Vec<BuiltShape>,
    pub warnings: Vec<Fault>,
}

/// Builds the meshes and regions for nodes of an object tree.
pub struct Mesher<'a> {
    /// The results of earlier builds, if they are kept.
    pub cache: Option<&'a Cache>,
    pub limits: &'a Limits,
    /// A function that is called after each job with the number of finished jobs and the number of all jobs.
    pub progress: &'a (dyn Fn(usize, usize) + Sync),
    pub cancellation: &'a Cancellation,
}

impl Mesher<'_> {
    /// Fails if fusing the shapes under `node` is sure to pass the triangle limit. Nothing is built.
    pub fn check(&self, tree: &Tree, node: NodeId) -> Result<(), Fault> {
        self.check_plan(tree, &JobGraph::new(tree, &[node], None))
    }

    pub(super) fn check_plan(&self, tree: &Tree, plan: &JobGraph) -> Result<(), Fault> {
        let fewest = plan.most_shapes(tree).saturating_mul(FEWEST_TRIANGLES);
        self.limits.check(Limit::Triangles, fewest).map_err(|error| {
            let fault = Fault::limit_exceeded(error, None, "fusing this many shapes would pass it");
            fault.hint("JSON and MessagePack keep instances, and need no fusing".to_owned())
        })
    }

    /// Builds the `targets` on all cores. A subtree that several of them share is built only once.
    pub fn build(&self, tree: &Tree, targets: &[NodeId]) -> Result<BuiltShapes, Fault> {
        let plan = JobGraph::new(tree, targets, self.cache);
        self.check_plan(tree, &plan)?;
        let (results, warnings) =
            schedule::run(tree, &plan, self.cache, self.limits, self.progress, self.cancellation)?;
        let shapes: Vec<_> = results.par_iter().map(|geometry| geometry.to_shape()).collect();
        let shapes = shapes.into_iter().zip(targets).map(|(shape, &target)| {
            shape.map_err(|error| Fault {
                span: tree.traits(target).span,
                ..Fault::new(format!("cannot make a mesh of this: {error}"))
            })
        });
        Ok(BuiltShapes { shapes: shapes.collect::<Result<_, _>>()?, warnings })
    }
}
