//! P

use manifold_rust::linalg::Vec2;

use crate::tree::Ring;

/// Triangles that fill the rings. The corners are numbered through all rings.
pub fn cap(rings: &[Ring]) -> Vec<[u32; 3]> {
    let polygons = rings.iter().map(|ring| ring.iter().map(|&[x, y]| Vec2::new(x, y)).collect()).collect();
    let triangles = manifold_rust::polygon::triangulate(&polygons, -1.0, true);
    triangles
        .iter()
        .map(|triangle| [triangle.x, triangle.y, triangle.z].map(|corner| corner as u32))
        .collect()
}

/// The numbers of each edge's two corners, ring by ring.
pub fn numbered_edges(
    rings: &[Ring],
) -> impl Iterator<Item = (&Ring, impl Iterator<Item = (usize, usize)> + Clone)> {
    rings.iter().scan(0, |next, ring| {
        let (first, length) = (*next, ring.len());
        *next += length;
        Some((ring, (0..length).map(move |corner| (first + corner, first + (corner + 1) % length))))
    })
}
