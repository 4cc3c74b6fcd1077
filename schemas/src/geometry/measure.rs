//! Measures a mesh in its own units: its bounds, area and volume, and whether it is closed.

use nalgebra::Vector3;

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
        // Each edge adds a hash of its ends, and subtracts that of its reverse. So the sum is zero for a closed mesh,
        // and for an open one only by a chance of 1 in 2^64. That is many times faster than sorting the edges.
        // Adding zero turns -0.0 into 0.0.
        let hash = |vertex: &[f64; 3]| vertex.iter().fold(0, |hash, x| scramble(hash ^ (x + 0.0).to_bits()));
        let hashes = Vec::from_iter(self.vertices().iter().map(hash));
        let edge = |from, to: u64| scramble(from ^ to.wrapping_mul(GOLDEN_RATIO));

        let (mut sum, mut has_edges) = (0u64, false);
        for face in self.faces() {
            let mut from = face.last().map_or(0, |&corner| hashes[corner as usize]);
            for to in face.iter().map(|&corner| hashes[corner as usize]) {
                sum = sum.wrapping_add(edge(from, to)).wrapping_sub(edge(to, from));
                (has_edges, from) = (has_edges || from != to, to);
            }
        }
        has_edges && sum == 0
    }

    fn sum_over_triangles(&self, measure: impl Fn([Vector3<f64>; 3]) -> f64) -> f64 {
        let corner = |index: u32| Vector3::from(self.vertices()[index as usize]);
        self.triangles().iter().fold(0.0, |sum, triangle| sum + measure(triangle.map(corner)))
    }
}

/// The fraction of the golden ratio, times 2^64.
const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// One step of SplitMix64, after which each bit depends on all the given ones.
fn scramble(bits: u64) -> u64 {
    let round = |bits: u64, (shift, factor): (u32, u64)| (bits ^ (bits >> shift)).wrapping_mul(factor);
    [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb), (31, 1)]
        .into_iter()
        .fold(bits.wrapping_add(GOLDEN_RATIO), round)
}
