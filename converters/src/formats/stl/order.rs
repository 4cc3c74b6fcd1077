//! Orders the triangles of a solid that touches itself along edges.
//!
//! STL has positions and no indices, so four faces meet at such an edge. Slicers that build on ADMesh
//! pair them as they come, the first with the second and the third with the fourth, and "repair" a pair
//! that runs the same way by turning faces over. So faces that belong together are written together.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

/// The side of a triangle, sorted so that all sides at one position follow each other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct HalfEdge {
    /// The first vertex at the position of each end, the lower one first.
    welded: [u32; 2],
    /// The vertices themselves, in that order.
    ends: [u32; 2],
    is_reversed: bool,
    triangle: usize,
}

/// For each triangle at an edge of more than two faces, its neighbours across such edges.
type Partners = FxHashMap<usize, SmallVec<[usize; 3]>>;

/// The triangles in an order that pairs them rightly, or `None` if any order does.
pub(super) fn paired<T: Iterator<Item = [u32; 3]>>(
    points: &[[f32; 3]],
    triangles: impl FnOnce() -> T,
) -> Option<Vec<[u32; 3]>> {
    let twins = twins(points);
    if twins.is_empty() {
        return None;
    }
    let triangles: Vec<_> = triangles().collect();
    let mut partners = partners(&triangles, points.len(), &twins);
    if partners.is_empty() {
        return None;
    }
    let (mut ordered, mut is_written) = (Vec::with_capacity(triangles.len()), vec![false; triangles.len()]);
    let mut pending = Vec::new();
    for first in 0..triangles.len() {
        pending.push(first);
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut is_written[next], true) {
                ordered.push(triangles[next]);
                pending.extend(partners.remove(&next).unwrap_or_default());
            }
        }
    }
    Some(ordered)
}

/// Each vertex that lies where an earlier one does, with the first that lies there.
///
/// This is all that an ordinary mesh pays for. A table of bits, which stays in the cache, rules out
/// most vertices before any goes into a map.
fn twins(points: &[[f32; 3]]) -> Vec<(u32, u32)> {
    let words = points.len().div_ceil(4).next_power_of_two();
    let slot = |point: &[f32; 3]| {
        let hash = FxBuildHasher.hash_one(point.map(f32::to_bits));
        ((hash >> 6) as usize & (words - 1), 1_u64 << (hash & 63))
    };
    let (mut once, mut twice) = (vec![0; words], vec![0; words]);
    for (word, bit) in points.iter().map(slot) {
        twice[word] |= once[word] & bit;
        once[word] |= bit;
    }
    let mut first_at = FxHashMap::default();
    let twin = |(point, index): (&[f32; 3], u32)| {
        let (word, bit) = slot(point);
        let is_suspect = twice[word] & bit != 0;
        let first = is_suspect.then(|| *first_at.entry(point.map(f32::to_bits)).or_insert(index))?;
        (first != index).then_some((index, first))
    };
    points.iter().zip(0..).filter_map(twin).collect()
}

fn partners(triangles: &[[u32; 3]], vertices: usize, twins: &[(u32, u32)]) -> Partners {
    let mut shared = vec![None; vertices];
    for &(twin, first) in twins {
        (shared[twin as usize], shared[first as usize]) = (Some(first), Some(first));
    }
    let for_each_side = |visit: &mut dyn FnMut(HalfEdge)| {
        for (triangle, corners) in triangles.iter().enumerate() {
            let firsts = corners.map(|corner| shared[corner as usize]);
            let welded = [0, 1, 2].map(|at| firsts[at].unwrap_or(corners[at]));
            // A triangle that has collapsed is not written.
            if welded[0] == welded[1] || welded[1] == welded[2] || welded[2] == welded[0] {
                continue;
            }
            for (from, to) in
                [(0, 1), (1, 2), (2, 0)].into_iter().filter(|&(a, b)| firsts[a].or(firsts[b]).is_some())
            {
                let is_reversed = welded[from] > welded[to];
                let at = if is_reversed { [to, from] } else { [from, to] };
                let (welded, ends) = (at.map(|at| welded[at]), at.map(|at| corners[at]));
                visit(HalfEdge { welded, ends, is_reversed, triangle });
            }
        }
    };
    // A mesh that is split for its normals has twins everywhere, and yet two sides at each edge. Counting the
    // sides by their hashes rules out most of them before any is stored and sorted.
    let mut counts = vec![0_u8; (8 * triangles.len()).next_power_of_two()];
    let mask = counts.len() - 1;
    let slot = |side: &HalfEdge| FxBuildHasher.hash_one((side.welded[0], side.welded[1])) as usize & mask;
    for_each_side(&mut |side| counts[slot(&side)] = counts[slot(&side)].saturating_add(1));
    let mut sides = Vec::new();
    for_each_side(&mut |side| sides.extend((counts[slot(&side)] >= 4).then_some(side)));
    sides.sort_unstable();

    let mut partners = Partners::default();
    for edge in sides.chunk_by(|a, b| a.welded == b.welded).filter(|edge| edge.len() >= 4) {
        // Sides with the same vertices belong together. Any others only have to run opposite ways.
        let (mut pairs, mut others) = (Vec::new(), Vec::new());
        for same in edge.chunk_by(|a, b| a.ends == b.ends) {
            match *same {
                [a, b] if a.is_reversed != b.is_reversed => pairs.push((a, b)),
                _ => others.extend_from_slice(same),
            }
        }
        let (backward, forward): (Vec<_>, Vec<_>) = others.into_iter().partition(|side| side.is_reversed);
        for (a, b) in pairs.into_iter().chain(forward.into_iter().zip(backward)) {
            partners.entry(a.triangle).or_default().push(b.triangle);
            partners.entry(b.triangle).or_default().push(a.triangle);
        }
    }
    partners
}
