//! Shading for meshes without normals: smooth over gentle edges, and flat where they are sharp.

use nalgebra::Vector3;

/// The cosine of the angle between faces, 29°, from which their edge is sharp. A prism of twelve
/// sides looks like one, and anything finer looks round.
pub(crate) const CREASE: f64 = 0.875;

/// Triangles whose vertices are repeated for each side of a sharp edge.
pub(crate) struct Shaded {
    /// A vertex of the input, and a unit normal for it.
    pub vertices: Vec<(u32, Vector3<f64>)>,
    pub triangles: Vec<[u32; 3]>,
}

/// The faces at a vertex that look about the same way as the first of them.
struct Fan {
    vertex: u32,
    first: Vector3<f64>,
    /// Weighted by area, so that a large face stays flat beside a fillet.
    sum: Vector3<f64>,
    /// The fan that was begun before it at this vertex.
    previous: Option<u32>,
}

pub(crate) fn shade(points: &[[f64; 3]], triangles: impl Iterator<Item = [u32; 3]>) -> Shaded {
    let mut fans = Vec::<Fan>::with_capacity(points.len());
    let mut latest = vec![None; points.len()];
    let triangles = triangles.map(|corners| {
        let [a, b, c] = corners.map(|corner| Vector3::from(points[corner as usize]));
        let area = (b - a).cross(&(c - a));
        let normal = area.try_normalize(0.0).unwrap_or_else(Vector3::z);
        corners.map(|vertex| {
            let previous = latest[vertex as usize];
            let near = std::iter::successors(previous, |&fan: &u32| fans[fan as usize].previous)
                .find(|&fan| fans[fan as usize].first.dot(&normal) > CREASE);
            let fan = near.unwrap_or_else(|| {
                fans.push(Fan { vertex, first: normal, sum: Vector3::zeros(), previous });
                *latest[vertex as usize].insert(fans.len() as u32 - 1)
            });
            fans[fan as usize].sum += area;
            fan
        })
    });
    let triangles = triangles.collect();
    let vertices = fans.iter().map(|fan| (fan.vertex, fan.sum.try_normalize(0.0).unwrap_or(fan.first)));
    Shaded { vertices: vertices.collect(), triangles }
}
