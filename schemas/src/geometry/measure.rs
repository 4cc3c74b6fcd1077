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
        // Each position gets a pseudo-random point in a plane, and the shoelace formula adds up the signed areas of
        // the faces there. An edge cancels its reverse, so a closed mesh gives zero, and an open one does so only by a
        // chance below 1 in 10^17. That is many times faster than sorting the edges.
        let scattered = |vertex: &[f64; 3]| {
            // Adding zero turns -0.0 into 0.0.
            let hash = vertex.iter().fold(0, |hash, x| scramble(hash ^ (x + 0.0).to_bits()));
            [hash, scramble(hash)]
        };
        let points = Vec::from_iter(self.vertices().iter().map(scattered));

        let (mut area, mut has_edges) = (0u64, false);
        for face in self.faces() {
            let mut from = points[face[face.len() - 1] as usize];
            for &corner in face {
                let to = points[corner as usize];
                area =
                    area.wrapping_add(from[0].wrapping_mul(to[1])).wrapping_sub(from[1].wrapping_mul(to[0]));
                has_edges |= from[0] != to[0];
                from = to;
            }
        }
        has_edges && area == 0
    }

    fn sum_over_triangles(&self, measure: impl Fn([Vector3<f64>; 3]) -> f64) -> f64 {
        let corner = |index: u32| Vector3::from(self.vertices()[index as usize]);
        self.triangles().iter().fold(0.0, |sum, triangle| sum + measure(triangle.map(corner)))
    }
}

/// One step of SplitMix64, after which each bit depends on all the given ones.
#[inline]
fn scramble(bits: u64) -> u64 {
    let bits = bits.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
