//! Fills a face whose sides touch or cross with the ear clipper of `manifold-rust`, which accepts any loops.

use manifold_rust::linalg::Vec2;
use manifold_rust::polygon::triangulate_idx;
use manifold_rust::types::PolyVert;
use rustc_hash::FxHashMap;

use super::convex::zigzag;
use crate::loops::loops;
use crate::polyhedron::Side;

/// Triangles that have exactly these sides as their border.
pub fn triangles(sides: &[Side], position: &impl Fn(u32) -> [f64; 2]) -> Vec<[u32; 3]> {
    let loops = loops(sides.to_vec());
    // The clipper needs distinct numbers, even where a loop comes to a vertex twice.
    let vertices = loops.concat();
    let mut numbered = (0..).zip(&vertices).map(|(idx, &vertex)| {
        let [x, y] = position(vertex);
        PolyVert { pos: Vec2::new(x, y), idx }
    });
    let polygons = loops.iter().map(|corners| numbered.by_ref().take(corners.len()).collect()).collect();
    let clipped = triangulate_idx(&polygons, -1.0, false).into_iter();
    let mut triangles: Vec<_> =
        clipped.map(|it| [it.x, it.y, it.z].map(|at| vertices[at as usize])).collect();
    if !is_border(sides, &triangles) {
        // The triangles of separate loops overlap where one is a hole, but they do close the surface.
        triangles.clear();
        loops.iter().for_each(|corners| zigzag(corners, &mut triangles));
    }
    triangles.retain(|[a, b, c]| a != b && b != c && c != a);
    triangles
}

fn is_border(sides: &[Side], triangles: &[[u32; 3]]) -> bool {
    let mut surplus = FxHashMap::<Side, i32>::default();
    let reversed = triangles.iter().flat_map(|&[a, b, c]| [[b, a], [c, b], [a, c]]);
    for [from, to] in sides.iter().copied().chain(reversed) {
        *surplus.entry([from.min(to), from.max(to)]).or_default() += from.cmp(&to) as i32;
    }
    surplus.into_values().all(|count| count == 0)
}
