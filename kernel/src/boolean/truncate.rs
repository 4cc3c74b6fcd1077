//! Takes apart the vertices at which flush faces are to be pushed in opposite directions.
//!
//! Where one bar lies across another, the top of the lower and the bottom of the upper share a vertex, which cannot go
//! both up and down. So each edge gets an end of its own there, as if the vertex were cut off by a face of no size. An
//! end has only the two faces of its edge to follow. The result is welded again like any other.

use rustc_hash::FxHashMap;

use super::pair_up;
use super::precision::SKEW;
use crate::polyhedron::{Edge, Face, Polyhedron};

pub fn truncated(solid: &Polyhedron, vertices: &[u32]) -> Polyhedron {
    let mut solid = solid.clone();
    let caps: FxHashMap<u32, u32> = vertices.iter().copied().zip(solid.faces.len() as u32..).collect();
    // With this normal, a cap is flush with nothing.
    solid.faces.extend(vertices.iter().map(|_| Face { normal: SKEW.normalize(), label: 0 }));
    let mut gaps = vec![];
    for edge in &mut solid.edges {
        for (end, starting) in [(&mut edge.from, -1), (&mut edge.to, 1)] {
            let Some(&cap) = caps.get(end) else { continue };
            solid.points.push(solid.points[*end as usize]);
            *end = solid.points.len() as u32 - 1;
            gaps.extend([((edge.left, cap), (*end, starting)), ((edge.right, cap), (*end, -starting))]);
        }
    }
    // Close each face again, with an edge between it and the cap.
    gaps.sort_unstable();
    for gap in gaps.chunk_by(|a, b| a.0 == b.0) {
        let ((left, right), mut ends) = (gap[0].0, Vec::from_iter(gap.iter().map(|it| it.1)));
        pair_up(&mut ends, &solid.points, |[from, to]| solid.edges.push(Edge { from, to, left, right }));
    }
    solid.drop_unused();
    solid
}
