//! Recognizes and fills convex faces, which most faces are.

use smallvec::SmallVec;

use super::turn::Turn;
use crate::polyhedron::Side;

type Corners = SmallVec<[u32; 8]>;

/// The corners of a face in their order, or `None` unless it is a triangle or strictly convex.
pub fn corners(sides: &[Side], position: &impl Fn(u32) -> [f64; 2]) -> Option<Corners> {
    let mut sides = SmallVec::<[Side; 8]>::from_slice(sides);
    sides.sort_unstable_by_key(|side| side[0]);
    let (mut corners, mut vertex) = (Corners::new(), sides.first()?[0]);
    for _ in 0..sides.len() {
        corners.push(vertex);
        vertex = sides[sides.binary_search_by_key(&vertex, |side| side[0]).ok()?][1];
        // A single loop comes back to its start after all sides, and no sooner.
        if (vertex == corners[0]) != (corners.len() == sides.len()) {
            return None;
        }
    }
    (corners.len() <= 3 || turns_left(&corners, position)).then_some(corners)
}

fn turns_left(corners: &[u32], position: &impl Fn(u32) -> [f64; 2]) -> bool {
    let [mut a, mut b] = [2, 1].map(|back| position(corners[corners.len() - back]));
    corners.iter().all(|&corner| {
        let points = [a, b, position(corner)];
        [_, a, b] = points;
        Turn::of(points).is_ear()
    })
}

/// Fills a convex face with a zigzag, whose triangles are less thin than those of a fan.
pub fn zigzag(mut corners: &[u32], triangles: &mut Vec<[u32; 3]>) {
    while let [first, second, .., last] = *corners {
        if corners.len() % 2 == 1 {
            triangles.push([first, second, last]);
            corners = &corners[1..];
        } else {
            corners = &corners[..corners.len() - 1];
            triangles.push([first, corners[corners.len() - 1], last]);
        }
    }
}
