//! Repairs the common flaws of a polyhedron: faces that do not share their vertices, faces that point the
//! wrong way, and holes.
//!
//! For example, a cube written as six separate squares has 24 vertices and no shared edge. [`close_seams`]
//! welds them to 8. If one square was left out, [`close_holes`] finds its four open edges and fills them.

use rustc_hash::FxHashMap;

use super::triangles::TriangleList;

/// The number of bits of a coordinate that survive some arithmetic in double precision.
const RELIABLE_BITS_DOUBLE: i32 = 36;
/// The number of bits of a coordinate that survive a conversion to single precision.
pub const RELIABLE_BITS_SINGLE: i32 = 22;

/// Welds the coincident vertices of an open surface if that closes it, with the smallest tolerance that does.
/// Faces that merely do not share their vertices are common, so this gives no warning.
pub fn close_seams(surface: TriangleList) -> TriangleList {
    if surface.is_closed() {
        return surface;
    }
    let exact = Some(surface.welded(|x| x)).filter(TriangleList::is_closed);
    let within = |bits| Some(weld_within(&surface, bits)).filter(TriangleList::is_closed);
    exact
        .or_else(|| [RELIABLE_BITS_DOUBLE, RELIABLE_BITS_SINGLE].into_iter().find_map(within))
        .unwrap_or(surface)
}

/// Welds the vertices that round to the same point of a grid, which has about 2^`bits` steps from the origin
/// to the largest coordinate.
pub fn weld_within(surface: &TriangleList, bits: i32) -> TriangleList {
    let size = surface.vertices.as_flattened().iter().fold(f64::MIN_POSITIVE, |size, x| x.abs().max(size));
    let grid = 2f64.powi(size.log2().ceil() as i32 - bits);
    surface.welded(|x| (x / grid).round())
}

fn edges([a, b, c]: [u32; 3]) -> [(u32, u32); 3] {
    [(a, b), (b, c), (c, a)]
}

/// Reverses the triangles whose orientation disagrees with the majority of their connected patch, and returns
/// how many there were.
pub fn orient_consistently(surface: &mut TriangleList) -> usize {
    // List the triangles along each edge, with the vertex at which each enters it.
    let mut along_edge = FxHashMap::<_, Vec<_>>::default();
    for (triangle, &corners) in surface.triangles.iter().enumerate() {
        for (from, to) in edges(corners) {
            along_edge.entry((from.min(to), from.max(to))).or_default().push((triangle, from));
        }
    }
    let (mut is_turned, mut count) = (vec![None; surface.triangles.len()], 0);
    for seed in 0..surface.triangles.len() {
        if is_turned[seed].is_some() {
            continue;
        }
        // Flood the patch around the seed. Two neighbours agree if they run along their edge in opposite
        // directions. The flood does not cross an edge that has more than two triangles.
        is_turned[seed] = Some(false);
        let (mut patch, mut next) = (vec![(seed, false)], 0);
        while let Some(&(triangle, turned)) = patch.get(next) {
            next += 1;
            for (from, to) in edges(surface.triangles[triangle]) {
                let &[a, b] = &along_edge[&(from.min(to), from.max(to))][..] else { continue };
                let (neighbour, its_from) = if a.0 == triangle { b } else { a };
                if is_turned[neighbour].is_none() {
                    is_turned[neighbour] = Some(turned != (its_from == from));
                    patch.push((neighbour, turned != (its_from == from)));
                }
            }
        }
        // Reverse the smaller of the two groups.
        let minority = 2 * patch.iter().filter(|(_, turned)| *turned).count() <= patch.len();
        for &(triangle, _) in patch.iter().filter(|(_, turned)| *turned == minority) {
            surface.triangles[triangle].swap(1, 2);
            count += 1;
        }
    }
    count
}

/// Fills each loop of unmatched edges with triangles, and returns the number of loops.
pub fn close_holes(surface: &mut TriangleList) -> usize {
    // Count how much more often each edge is used in one direction than in the other.
    let mut surplus = std::collections::BTreeMap::new();
    for (from, to) in surface.triangles.iter().copied().flat_map(edges) {
        *surplus.entry((from.min(to), from.max(to))).or_insert(0i32) += if from < to { 1 } else { -1 };
    }
    // List the directed edges that would restore the balance, by their first vertex.
    let mut missing = std::collections::BTreeMap::<u32, Vec<u32>>::new();
    for ((low, high), surplus) in surplus {
        let (from, to) = if surplus > 0 { (high, low) } else { (low, high) };
        (0..surplus.abs()).for_each(|_| missing.entry(from).or_default().push(to));
    }
    // Follow those edges, and cut off a loop whenever the path meets itself.
    let mut holes = vec![];
    for start in missing.keys().copied().collect::<Vec<_>>() {
        let mut path = vec![start];
        while let Some(to) = missing.get_mut(&path[path.len() - 1]).and_then(Vec::pop) {
            match path.iter().rposition(|&corner| corner == to) {
                Some(first) => holes.push([&[to][..], &path.split_off(first + 1)].concat()),
                None => path.push(to),
            }
        }
    }
    if let Ok(patches) = scadkit_objects::Mesh::from_faces(surface.vertices.clone(), &holes) {
        surface.triangles.extend_from_slice(&patches.triangles());
    }
    holes.len()
}
