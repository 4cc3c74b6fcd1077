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

/// Sorts the corners of faces into fans. Each fan becomes a vertex with a normal of its own.
pub(crate) struct Fans {
    fans: Vec<Fan>,
    /// For each vertex, the fan that was begun last.
    latest: Vec<Option<u32>>,
}

impl Fans {
    pub fn new(vertices: usize) -> Self {
        Self { fans: Vec::with_capacity(vertices), latest: vec![None; vertices] }
    }

    /// Yields the fan of each corner. `area` is normal to the face, and the longer the larger that is.
    pub fn add_face(
        &mut self,
        vertices: impl Iterator<Item = u32>,
        area: Vector3<f64>,
    ) -> impl Iterator<Item = u32> {
        let normal = direction(area).unwrap_or_else(Vector3::z);
        let Self { fans, latest } = self;
        vertices.map(move |vertex| {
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
    }

    /// The vertex and the unit normal of each fan.
    pub fn normals(&self) -> impl Iterator<Item = (u32, Vector3<f64>)> {
        self.fans.iter().map(|fan| (fan.vertex, direction(fan.sum).unwrap_or(fan.first)))
    }
}

/// `None` for a vector that is zero, or has overflowed.
fn direction(vector: Vector3<f64>) -> Option<Vector3<f64>> {
    let length = vector.norm();
    (length > 0.0 && length.is_finite()).then(|| vector / length)
}

pub(crate) fn shade(points: &[[f64; 3]], triangles: impl Iterator<Item = [u32; 3]>) -> Shaded {
    let mut fans = Fans::new(points.len());
    let triangles = triangles.map(|corners| {
        let [a, b, c] = corners.map(|corner| Vector3::from(points[corner as usize]));
        let mut shaded = fans.add_face(corners.into_iter(), (b - a).cross(&(c - a)));
        corners.map(|corner| shaded.next().unwrap_or(corner))
    });
    let triangles = triangles.collect();
    Shaded { vertices: fans.normals().collect(), triangles }
}
