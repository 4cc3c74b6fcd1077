//! Finds out whether two shells touch, hold each other, or lie above each other.

use scadkit_objects::{Bounds, Transform};

use super::box_tree::Below;
use super::surface::Surface;
use crate::shared::vectors::{cross, difference, dot};

type Triangle = [[f64; 3]; 3];

/// A test of whether two things meet.
#[derive(Clone, Copy)]
pub(super) struct Contact {
    /// The widest gap that is no gap.
    pub tolerance: f64,
    /// Whether only the footprints count, as they are seen from above.
    pub ignores_height: bool,
}

/// A shell at one of its places.
pub(super) struct PlacedShell<'a> {
    pub surface: &'a Surface<'a>,
    pub shell: usize,
    pub transform: &'a Transform,
    pub bounds: Bounds,
}

impl Contact {
    pub fn between_boxes(self, a: &Bounds, b: &Bounds) -> bool {
        let along = |i: usize| a.min[i] <= b.max[i] + self.tolerance && b.min[i] <= a.max[i] + self.tolerance;
        along(0) && along(1) && (self.ignores_height || along(2))
    }

    pub fn between_shells(self, a: &PlacedShell<'_>, b: &PlacedShell<'_>) -> bool {
        self.between_surfaces(a, b) || !self.ignores_height && (a.holds(b) || b.holds(a))
    }

    /// Descends both trees at once, always into the larger of two boxes that meet.
    fn between_surfaces(self, a: &PlacedShell<'_>, b: &PlacedShell<'_>) -> bool {
        let (nodes_a, nodes_b) = (&a.surface.tree(a.shell).nodes, &b.surface.tree(b.shell).nodes);
        let (rows_a, rows_b) = (a.transform.to_rows(), b.transform.to_rows());
        let girth =
            |it: &Bounds| dot(difference(it.max, it.min), [1.0, 1.0, f64::from(!self.ignores_height)]);
        let mut pending = vec![(0, 0)];
        while let Some((i, j)) = pending.pop() {
            let (node_a, node_b) = (&nodes_a[i as usize], &nodes_b[j as usize]);
            let (box_a, box_b) = (moved(&node_a.bounds, &rows_a), moved(&node_b.bounds, &rows_b));
            if !self.between_boxes(&box_a, &box_b) {
                continue;
            }
            match (node_a.below, node_b.below) {
                (Below::Item(s), Below::Item(t)) => {
                    if self.between_triangles(a.triangle(s), b.triangle(t)) {
                        return true;
                    }
                }
                (Below::Halves([low, high]), Below::Item(_)) => pending.extend([(low, j), (high, j)]),
                (Below::Halves([low, high]), _) if girth(&box_a) > girth(&box_b) => {
                    pending.extend([(low, j), (high, j)]);
                }
                (_, Below::Halves([low, high])) => pending.extend([(i, low), (i, high)]),
            }
        }
        false
    }

    /// Two triangles meet unless there is an axis along which a gap separates them.
    fn between_triangles(self, a: Triangle, b: Triangle) -> bool {
        let separates = |axis: [f64; 3]| {
            let span = |triangle: &Triangle| {
                let (p, q, r) = (dot(triangle[0], axis), dot(triangle[1], axis), dot(triangle[2], axis));
                (p.min(q).min(r), p.max(q).max(r))
            };
            let ((low_a, high_a), (low_b, high_b)) = (span(&a), span(&b));
            (low_a - high_b).max(low_b - high_a) > self.tolerance * dot(axis, axis).sqrt()
        };
        let edges = |[p, q, r]: Triangle| [difference(q, p), difference(r, q), difference(p, r)];
        let (edges_a, edges_b) = (edges(a), edges(b));
        let separates_across =
            |direction| edges_a.iter().chain(&edges_b).any(|&edge| separates(cross(direction, edge)));
        if self.ignores_height {
            return !separates_across([0.0, 0.0, 1.0]);
        }
        let normals = [cross(edges_a[0], edges_a[1]), cross(edges_b[0], edges_b[1])];
        !(normals.into_iter().any(separates) || normals.into_iter().chain(edges_a).any(separates_across))
    }
}

impl PlacedShell<'_> {
    fn triangle(&self, triangle: u32) -> Triangle {
        self.surface.corners(triangle).map(|corner| self.transform.apply(corner))
    }

    /// Whether a shell that does not touch this one lies in it. A ray from there then leaves once more
    /// than it enters.
    fn holds(&self, other: &Self) -> bool {
        if self.bounds.union(other.bounds) != self.bounds {
            return false;
        }
        let [point @ [x, y, z], ..] = other.triangle(other.surface.shells[other.shell].triangles[0]);
        let ray = Bounds { min: point, max: [x, y, self.bounds.max[2]] };
        // The margin is for the rounding of boxes that are moved.
        let near = Contact { tolerance: 1e-9 * (x.abs() + y.abs() + z.abs() + 1.0), ignores_height: false };
        let rows = self.transform.to_rows();
        let passed =
            self.surface.tree(self.shell).find(|bounds| near.between_boxes(&moved(bounds, &rows), &ray));
        passed.filter(|&triangle| is_above(self.triangle(triangle), point)).count() % 2 == 1
    }
}

/// Whether the ray upward from `point` crosses a triangle. A ray through an edge crosses only one of its
/// triangles, because both judge that edge with the same arithmetic.
fn is_above([a, b, c]: Triangle, point @ [x, y, _]: [f64; 3]) -> bool {
    let is_to_the_right = |&(p, q): &([f64; 3], [f64; 3])| {
        let (low, high) = if p[1] < q[1] { (p, q) } else { (q, p) };
        low[1] <= y && y < high[1] && (high[0] - low[0]) * (y - low[1]) > (x - low[0]) * (high[1] - low[1])
    };
    let normal = cross(difference(b, a), difference(c, a));
    [(a, b), (b, c), (c, a)].into_iter().filter(is_to_the_right).count() == 1
        && dot(normal, difference(a, point)) * normal[2] > 0.0
}

/// The box around a box that the matrix with these rows has moved.
fn moved(Bounds { min, max }: &Bounds, rows: &[f64; 16]) -> Bounds {
    let span = |row: usize| {
        let term = |i: usize| {
            let factor = rows[4 * row + i];
            if factor < 0.0 { (factor * max[i], factor * min[i]) } else { (factor * min[i], factor * max[i]) }
        };
        let (x, y, z, offset) = (term(0), term(1), term(2), rows[4 * row + 3]);
        (x.0 + y.0 + z.0 + offset, x.1 + y.1 + z.1 + offset)
    };
    let (x, y, z) = (span(0), span(1), span(2));
    Bounds { min: [x.0, y.0, z.0], max: [x.1, y.1, z.1] }
}
