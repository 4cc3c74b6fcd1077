//! Splits flat polygons into triangles.

use earcut::Earcut;
use nalgebra::Vector3;

/// Holds the buffers that one polygon after another can use.
#[derive(Default)]
pub(super) struct Triangulator {
    earcut: Earcut<f64>,
    indices: Vec<usize>,
}

impl Triangulator {
    /// Appends the triangles of `face`, wound as it is. Every corner is used, also one on a straight
    /// edge: the neighbouring face has it too, and leaving it out would open a crack.
    pub fn split_face(&mut self, vertices: &[[f64; 3]], face: &[u32], triangles: &mut Vec<[u32; 3]>) {
        if let &[a, b, c] = face {
            return triangles.push([a, b, c]);
        }
        let points: Vec<_> = face.iter().map(|&index| vertices[index as usize]).collect();
        let mut local = self.split(&points, &[]);
        if local.is_empty() {
            local.extend((2..face.len()).map(|corner| [0, corner - 1, corner]));
        } else if local.len() < face.len() - 2 {
            restore_skipped_corners(&mut local, face.len());
        }
        triangles.extend(local.iter().map(|triangle| triangle.map(|corner| face[corner])));
    }

    /// The triangles of an outline and the holes that start at `hole_starts`, wound as the outline is.
    pub fn split(&mut self, points: &[[f64; 3]], hole_starts: &[usize]) -> Vec<[usize; 3]> {
        let normal = area_vector(&points[..hole_starts.first().copied().unwrap_or(points.len())]);
        // Dropping a coordinate, unlike rotating, keeps collinear points exactly collinear.
        let axis = normal.iamax();
        let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
        self.earcut.earcut(points.iter().map(|point| [point[u], point[v]]), hole_starts, &mut self.indices);

        let mut triangles = self.indices.as_chunks::<3>().0.to_vec();
        let signed_area = |triangle: &[usize; 3]| area_vector(&triangle.map(|corner| points[corner]))[axis];
        if triangles.iter().map(signed_area).sum::<f64>() * normal[axis] < 0.0 {
            triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        triangles
    }
}

/// A normal of the polygon, twice as long as the polygon is large.
fn area_vector(polygon: &[[f64; 3]]) -> Vector3<f64> {
    let spoke = |corner: usize| Vector3::from(polygon[corner]) - Vector3::from(polygon[0]);
    (2..polygon.len()).map(|corner| spoke(corner - 1).cross(&spoke(corner))).sum()
}

/// Splits each triangle that has an edge running past corners which no triangle uses.
fn restore_skipped_corners(triangles: &mut Vec<[usize; 3]>, corners: usize) {
    let mut used = vec![false; corners];
    triangles.as_flattened().iter().for_each(|&corner| used[corner] = true);
    let next = |corner: usize| (corner + 1) % corners;
    let next_used = |corner: usize| (1..=corners).map(|step| (corner + step) % corners).find(|&c| used[c]);

    let mut pending = std::mem::take(triangles);
    while let Some([a, b, c]) = pending.pop() {
        let skipping = [[a, b, c], [b, c, a], [c, a, b]]
            .into_iter()
            .find(|&[from, to, _]| used[from] && next(from) != to && next_used(from) == Some(to));
        let Some([from, to, apex]) = skipping else {
            triangles.push([a, b, c]);
            continue;
        };
        let mut corner = from;
        while corner != to {
            pending.push([corner, next(corner), apex]);
            corner = next(corner);
        }
    }
}
