//! Adds the Minkowski sum of solids to the [`Evaluator`].
//!
//! Upright prisms are summed as figures. Other solids are cut into convex cells, and each pair of those gives a hull.
//! A prism with round hollows has no such cells, so a ball is rolled along its edges.

use nalgebra::{Matrix3, Matrix4};
use rayon::prelude::*;
use scadkit_brep::{LabelledMesh, V2, V3};
use scadkit_kernel::Polyhedron;

use super::evaluate::{Evaluator, Solid, rectangle};
use super::flat::{Affine, Figure, Join, Segment};
use super::hull::Cloud;
use super::section::footprint;
use super::sweep::Sweeper;
use crate::diagnostic::Fault;
use crate::solid::boolean::in_order;
use crate::solid::convex;
use crate::solid::piece::{Piece, bounds_of};
use crate::tree::NodeId;

/// The facets of a full turn where a sum has no exact form. Its time grows with their cube.
const FACETS: u32 = 32;

/// A ball is rolled along a figure only if that has at most this many segments.
const MOST_EDGES: usize = 100;

/// A sum that needs more points than this gets facets.
const MOST_POINTS: usize = 1_000_000;

impl Evaluator<'_> {
    pub fn minkowski(&self, id: NodeId, matrix: &Matrix4<f64>) -> Result<Solid, Fault> {
        if let Some((figure, heights)) = self.sum_of_prisms(id)? {
            return self.enter(Sweeper::new(matrix, self.steps).prism(&figure, heights), id, false);
        }
        if let Some(sum) = self.sum_of_cells(id, matrix)? {
            return Ok(sum);
        }
        self.rounded_prism(id, matrix)?.map_or_else(|| self.sum_of_facets(id, matrix), Ok)
    }

    /// The sum of the operands as plain meshes. The script's own facets could be so few that the size is far off.
    fn sum_of_facets(&self, id: NodeId, matrix: &Matrix4<f64>) -> Result<Solid, Fault> {
        let coarse =
            Evaluator { steps: FACETS, labels: Default::default(), figures: Default::default(), ..*self };
        let mut operands =
            self.tree[id].children.iter().map(|&child| coarse.solid(child, &Matrix4::identity()));
        let sum = operands.try_fold(vec![], |sum, next| convex::minkowski(self.booleans, sum, next?))?;
        self.recognized(&sum, id, matrix)
    }

    /// The sum of an upright prism and a ball, or `None` if the operands are anything else.
    fn rounded_prism(&self, id: NodeId, matrix: &Matrix4<f64>) -> Result<Option<Solid>, Fault> {
        let [first, second] = self.tree[id].children[..] else { return Ok(None) };
        let (first, second) =
            (self.solid(first, &Matrix4::identity())?, self.solid(second, &Matrix4::identity())?);
        for (prism, ball) in [(&first, &second), (&second, &first)] {
            let Some((ball, (figure, [bottom, top]))) =
                self.cloud(ball)?.as_ball().zip(self.as_prism(prism)?)
            else {
                continue;
            };
            let is_circular = |it: &Segment| it.arc.is_none_or(|arc| arc.conic.is_circle());
            if figure.segments().count() > MOST_EDGES || !figure.segments().all(is_circular) {
                continue;
            }
            let (matrix, radius) = (matrix * Matrix4::new_translation(&ball.center), ball.ball);
            let sweeper = Sweeper::new(&matrix, self.steps);
            let mut meshes = vec![
                sweeper.prism(&figure, [bottom - radius, top + radius]),
                sweeper.prism(&figure.offset(radius, Join::Arc)?, [bottom, top]),
            ];
            for height in [bottom, top] {
                let level = matrix * Matrix4::new_translation(&(V3::z() * height));
                for outline in &figure.outlines {
                    meshes.extend(tubes(outline, radius, &level, self.steps)?);
                }
            }
            let solids = in_order(meshes.into_par_iter().map(|mesh| self.enter(mesh, id, false)))?;
            return self.booleans.union(solids).map(Some);
        }
        Ok(None)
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
            let piece = std::slice::from_ref(piece);
            let polyhedron = self.booleans.kernel(piece)?;
            let is_convex =
                |it: &Polyhedron| Polyhedron::hull(it.points()).volume() <= it.volume() * (1.0 + 1e-9);
            if piece[0].mesh.is_convex || is_convex(&polyhedron) {
                cells.push(self.cloud(piece)?);
            } else if self.labels.mesh_of(&polyhedron).0.surfaces.iter().all(|it| it.is_flat()) {
                cells.extend(polyhedron.convex_cells().into_iter().map(Cloud::of_points));
            } else {
                return Ok(None);
            }
        }
        Ok(Some(cells))
    }
}

/// The space that a ball covers as it follows an outline: a tube for each segment, and a ball at each convex corner.
fn tubes(
    outline: &[Segment],
    radius: f64,
    matrix: &Matrix4<f64>,
    steps: u32,
) -> Result<Vec<LabelledMesh>, Fault> {
    let at = |point: V2| matrix * Matrix4::new_translation(&point.push(0.0));
    let mut meshes = vec![];
    for (segment, next) in outline.iter().zip(outline.iter().cycle().skip(1)) {
        meshes.push(match segment.arc {
            None => {
                let (along, length) =
                    (segment.direction(segment.start).push(0.0), (segment.end - segment.start).norm());
                let turn = Matrix3::from_columns(&[V3::z().cross(&along), V3::z(), along]).to_homogeneous();
                Sweeper::new(&(at(segment.start) * turn), steps).cone([radius; 2], [0.0, length])
            }
            Some(arc) => {
                // What reaches past the axis of a tight arc is nearer to another part of the outline.
                let (spine, reach) = (arc.conic.radii.x, 2.0 * (arc.conic.radii.x + radius));
                let section = Figure::disc(radius).transformed(&Affine::shift(V2::x() * spine));
                let section = section.within(&rectangle([[0.0, reach], [-reach, reach]]))?;
                let start = arc.conic.parameter(segment.start) + arc.sweep.min(0.0);
                Sweeper::new(&at(arc.conic.center), steps).revolve(&section, start, arc.sweep.abs())
            }
        });
        if segment.direction(segment.end).perp(&next.direction(next.start)) > 1e-6 {
            meshes.push(Sweeper::new(&at(segment.end), steps).sphere(radius));
        }
    }
    Ok(meshes)
}
