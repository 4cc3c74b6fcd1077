//! Measures a node while its script is still running, and leaves its solid in the cache for the output.

use scadkit_objects::Bounds;

use super::flat::Area;
use super::geometry::{BuiltShape, Geometry};
use super::mesher::Mesher;
use super::plan::JobGraph;
use super::schedule;
use crate::diagnostic::Fault;
use crate::tree::{Measurement, NodeId, Tree, signed_area};

impl Mesher<'_> {
    /// Fuses the shapes under `node`, and returns their measurement and the warnings.
    pub fn measure(&self, tree: &Tree, node: NodeId) -> Result<(Measurement, Vec<Fault>), Fault> {
        // A job for a `%` node would build the shape under it.
        if tree.traits(node).dimension.is_none() {
            return Ok(Default::default());
        }
        let plan = || JobGraph::new(tree, &[node], self.cache);
        let plan = self.cache.map_or_else(plan, |cache| cache.without_ageing(plan));
        self.check_plan(tree, &plan)?;
        let (results, warnings) =
            schedule::run(tree, &plan, self.cache, self.limits, self.progress, self.cancellation)?;
        if let Some((cache, (digest, _))) = self.cache.zip(plan.jobs[plan.targets[0]].key) {
            cache.note_measured(digest);
        }
        let measurement = match &*results[0] {
            Geometry::Flat(area) => measure_flat(area),
            solid => {
                match solid.to_shape().map_err(|error| Fault::new(format!("cannot measure this: {error}")))? {
                    BuiltShape::Solid(mesh) => Measurement {
                        bounds: corners(mesh.bounds(), 3),
                        volume: mesh.volume().abs(),
                        area: mesh.area(),
                    },
                    _ => Measurement::default(),
                }
            }
        };
        Ok((measurement, warnings))
    }
}

fn measure_flat(shape: &Area) -> Measurement {
    let mut area = 0.0;
    for (outline, voids) in shape.islands() {
        area += signed_area(&outline).abs() - voids.iter().map(|void| signed_area(void).abs()).sum::<f64>();
    }
    Measurement {
        bounds: corners(Bounds::around(shape.points().map(|[x, y]| [x, y, 0.0])), 2),
        volume: 0.0,
        area,
    }
}

fn corners(bounds: Option<Bounds>, dimensions: usize) -> Option<[Vec<f64>; 2]> {
    // Adding zero turns -0.0 into 0.0.
    bounds.map(|it| [it.min, it.max].map(|corner| corner[..dimensions].iter().map(|x| x + 0.0).collect()))
}
