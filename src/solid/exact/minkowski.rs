//! Adds the Minkowski sum of solids to the [`Evaluator`].
//!
//! Upright prisms are summed as figures. Other solids are cut into convex cells, and each pair of those gives a hull.

use manifold_rust::manifold::Manifold;
use nalgebra::Matrix4;
use rayon::prelude::*;
use scadkit_brep::V3;

use super::evaluate::{Evaluator, Solid};
use super::flat::Figure;
use super::hull::Cloud;
use super::section::footprint;
use super::sweep::Sweeper;
use crate::diagnostic::Fault;
use crate::solid::boolean::in_order;
use crate::solid::decompose::convex_cells;
use crate::solid::piece::{Piece, bounds_of};
use crate::tree::NodeId;

/// A sum that needs more points than this is built as usual.
const MOST_POINTS: usize = 1_000_000;

impl Evaluator<'_> {
    pub fn minkowski(&self, id: NodeId, matrix: &Matrix4<f64>) -> Result<Solid, Fault> {
        if let Some((figure, heights)) = self.sum_of_prisms(id)? {
            return self.enter(Sweeper::new(matrix, self.steps).prism(&figure, heights), id, false);
        }
        self.sum_of_cells(id, matrix)?.map_or_else(|| self.as_usual(id, matrix), Ok)
    }

    /// The figure and the heights of the sum, or `None` unless each operand is an upright prism.
    fn sum_of_prisms(&self, id: NodeId) -> Result<Option<(Figure, [f64; 2])>, Fault> {
        let mut prisms = vec![];
        // The last operand is most often the ball that rules this out.
        for &child in self.tree[id].children.iter().rev() {
            let Some(prism) = self.as_prism(&self.solid(child, &Matrix4::identity())?)? else {
                return Ok(None);
            };
            prisms.push(prism);
        }
        let Some(first) = prisms.pop() else { return Ok(None) };
        let add = |(sum, heights): (Figure, [f64; 2]), (figure, more): &(Figure, [f64; 2])| {
            Ok((sum.minkowski(figure)?, [heights[0] + more[0], heights[1] + more[1]]))
        };
        prisms.iter().rev().try_fold(first, add).map(Some)
    }

    fn as_prism(&self, solid: &[Piece]) -> Result<Option<(Figure, [f64; 2])>, Fault> {
        let Some(heights) = bounds_of(solid).map(|it| [it.min[2], it.max[2]]) else { return Ok(None) };
        let mesh = self.mesh_of(solid)?;
        let is_wall_or_lid = |triangle: usize| {
            let is_at =
                |height: &f64| mesh.corners(triangle).iter().all(|corner| (corner.z - height).abs() <= 1e-9);
            mesh.area_vector(triangle).z.abs() <= 1e-9 || heights.iter().any(is_at)
        };
        let figure = (0..mesh.triangles.len()).all(is_wall_or_lid).then(|| footprint(&mesh, heights[0]));
        Ok(figure.flatten().map(|figure| (figure, heights)))
    }

    /// The sum, or `None` unless each operand is convex or has only flat faces.
    fn sum_of_cells(&self, id: NodeId, matrix: &Matrix4<f64>) -> Result<Option<Solid>, Fault> {
        // A translation must move the sum once, and not each operand.
        let (children, mut linear) = (&self.tree[id].children, *matrix);
        linear.fixed_view_mut::<3, 1>(0, 3).fill(0.0);
        let mut sum = self.solid(children[0], matrix)?;
        for &child in &children[1..] {
            let next = self.solid(child, &linear)?;
            let (false, false, Some(first), Some(second)) =
                (sum.is_empty(), next.is_empty(), self.cells(&sum)?, self.cells(&next)?)
            else {
                return Ok(None);
            };
            let most = MOST_POINTS / (first.len() * second.len()).max(1);
            let pairs: Vec<_> = first.iter().flat_map(|a| second.iter().map(move |b| (a, b))).collect();
            let hulls = pairs.par_iter().map(|(a, b)| Some(a.plus(b, self.steps, most)?.hull()));
            let Some(hulls) = hulls.collect::<Option<Vec<_>>>() else { return Ok(None) };
            sum = self
                .booleans
                .union(in_order(hulls.into_par_iter().map(|hull| self.enter(hull, id, true)))?)?;
        }
        Ok(Some(sum))
    }

    /// Convex cells whose union is `solid`, or `None` if it has a curved face and is not convex.
    fn cells(&self, solid: &[Piece]) -> Result<Option<Vec<Cloud>>, Fault> {
        let mut cells = vec![];
        for piece in solid {
            let manifold = piece.kernel(self.booleans.warnings)?;
            let is_convex = |it: &Manifold| it.convex_hull().volume() <= it.volume() * (1.0 + 1e-9);
            if piece.mesh.is_convex || is_convex(&manifold) {
                cells.push(self.cloud(std::slice::from_ref(piece))?);
            } else if self.labels.mesh_of(&manifold).0.surfaces.iter().all(|it| it.is_flat()) {
                cells.extend(
                    convex_cells(&manifold)
                        .into_iter()
                        .map(|it| Cloud::of_points(it.into_iter().map(V3::from))),
                );
            } else {
                return Ok(None);
            }
        }
        Ok(Some(cells))
    }
}
