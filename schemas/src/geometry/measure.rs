//! Measures a mesh in its own units: its bounds, area and volume, and whether it is closed.

use nalgebra::Vector3;
use rustc_hash::FxHashMap;

use super::{Bounds, Mesh};

impl Mesh {
    /// The box around its vertices, if it has any.
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::around(self.vertices().iter().copied())
    }

    /// The area of its faces.
    pub fn area(&self) -> f64 {
        self.sum_over_triangles(|[a, b, c]| (b - a).cross(&(c - a)).norm()) / 2.0
    }

    /// The volume that a closed mesh encloses; negative if it is inside out.
    pub fn volume(&self) -> f64 {
        // Measuring from a vertex keeps the precision of a mesh that is far from the origin.
        self.volume_from(self.vertices().first().copied().unwrap_or_default())
    }

    /// The signed volume of the cones from `apex` to its faces.
    pub(super) fn volume_from(&self, apex: [f64; 3]) -> f64 {
        let apex = Vector3::from(apex);
        self.sum_over_triangles(|[a, b, c]| (a - apex).dot(&(b - apex).cross(&(c - apex)))) / 6.0
    }

    /// Whether it has faces, and they run along each edge as often one way as the other.
    /// Vertices at the same position count as one.
    pub fn is_closed(&self) -> bool {
        let mut first_at = FxHashMap::default();
        let welded: Vec<u32> = (self.vertices().iter().zip(0..))
            // Adding zero turns -0.0 into 0.0.
            .map(|(vertex, index)| *first_at.entry(vertex.map(|x| (x + 0.0).to_be_bytes())).or_insert(index))
            .collect();

        let (mut rising, mut falling) = (Vec::new(), Vec::new());
        for face in self.faces() {
            for (&from, &to) in face.iter().zip(face.iter().cycle().skip(1)) {
                let (from, to) = (welded[from as usize], welded[to as usize]);
                if from < to {
                    rising.push((from, to));
                } else if to < from {
                    falling.push((to, from));
                }
            }
        }
        rising.sort_unstable();
        falling.sort_unstable();
        !rising.is_empty() && rising == falling
    }

    fn sum_over_triangles(&self, measure: impl Fn([Vector3<f64>; 3]) -> f64) -> f64 {
        let corner = |index: u32| Vector3::from(self.vertices()[index as usize]);
        self.triangles().iter().fold(0.0, |sum, triangle| sum + measure(triangle.map(corner)))
    }
}
