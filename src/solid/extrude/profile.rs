//! Numbers the corners of a profile, and gives its edges and its triangulation in those numbers.
//!
//! The numbers run through all rings: a square with a triangular hole has the corners 0 to 3 and 4 to 6.

use manifold_rust::linalg::Vec2;

use crate::tree::Ring;

/// The triangles that fill the rings.
pub fn cap(rings: &[Ring]) -> Vec<[u32; 3]> {
    let polygons = rings.iter().map(|ring| ring.iter().map(|&[x, y]| Vec2::new(x, y)).collect()).collect();
    let triangles = manifold_rust::polygon::triangulate(&polygons, -1.0, true);
    triangles
        .iter()
        .map(|triangle| [triangle.x, triangle.y, triangle.z].map(|corner| corner as u32))
        .collect()
}

/// Each ring, with the numbers of the start and the end of each of its edges.
pub fn numbered_edges(
    rings: &[Ring],
) -> impl Iterator<Item = (&Ring, impl Iterator<Item = (usize, usize)> + Clone)> {
    rings.iter().scan(0, |next, ring| {
        let (first, length) = (*next, ring.len());
        *next += length;
        Some((ring, (0..length).map(move |corner| (first + corner, first + (corner + 1) % length))))
    })
}
