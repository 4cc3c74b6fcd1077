//! Finds the winding number of the other operand around each vertex: 1 inside it, and 0 outside.
//!
//! Along an edge, the number changes by the edge's crossings. That links the vertices into sets, in which one number
//! gives all. It is 0 for a set that reaches out of the other operand's box, and a ray finds it for any other.

use std::cell::LazyCell;

use super::Declined;
use super::crossings::{Crossing, Target};
use super::operand::Operand;
use crate::aabb::{Aabb, Vector};
use crate::bvh::Bvh;

/// For up to this many rays, trying all faces is faster than building a hierarchy of them.
const FEW_RAYS: usize = 32;

/// A union-find structure in which each element knows by how much its number exceeds that of its parent.
struct Differences(Vec<(u32, i32)>);

impl Differences {
    /// The root of an element's set, and by how much the element's number exceeds the root's.
    #[inline]
    fn find(&mut self, mut element: u32) -> (u32, i32) {
        let mut excess = 0;
        loop {
            let (parent, step) = self.0[element as usize];
            let (grandparent, next_step) = self.0[parent as usize];
            if parent == grandparent {
                return (parent, excess + step);
            }
            self.0[element as usize] = (grandparent, step + next_step);
            (element, excess) = (grandparent, excess + step + next_step);
        }
    }

    /// Notes that the number of `to` exceeds that of `from` by `rise`. The lowest element of a set is its root.
    #[inline]
    fn link(&mut self, from: u32, to: u32, rise: i32) -> Result<(), Declined> {
        let ((from, from_excess), (to, to_excess)) = (self.find(from), self.find(to));
        let rise = rise + from_excess - to_excess;
        if from == to {
            return if rise == 0 { Ok(()) } else { Err(Declined::Inconsistent) };
        }
        self.0[from.max(to) as usize] = if from < to { (from, rise) } else { (to, -rise) };
        Ok(())
    }
}

pub fn windings(own: &Operand, other: Target, mut crossings: &[Crossing]) -> Result<Vec<i32>, Declined> {
    // Element 0 stands for all vertices outside the box.
    let count = own.points.len() as u32;
    let element = |vertex: u32| if own.is_far(vertex) { 0 } else { vertex + 1 };
    let mut sets = Differences((0..=count).map(|element| (element, 0)).collect());
    for (number, edge) in (0..).zip(&own.solid.edges) {
        let mut rise = 0;
        while let Some((crossing, rest)) = crossings.split_first().filter(|it| it.0.edge == number) {
            (rise, crossings) = (rise + crossing.entering, rest);
        }
        sets.link(element(edge.from), element(edge.to), rise)?;
    }

    let faces: Vec<u32> = (0..other.operand.faces.len() as u32).collect();
    let bvh = LazyCell::new(|| Bvh::new(&faces, |position| other.operand.face(position).bounds));
    let (mut windings, mut rays) = (Vec::<i32>::with_capacity(count as usize), 0);
    for vertex in 0..count {
        windings.push(match sets.find(element(vertex)) {
            (0, excess) => excess,
            (root, excess) if root <= vertex => windings[root as usize - 1] + excess,
            _ => {
                rays += 1;
                cast_ray(own.point(vertex), other, (rays > FEW_RAYS).then(|| &*bvh))
            }
        });
    }
    Ok(windings)
}

/// The winding number at `start`, which is how often a ray that goes up from there leaves the solid.
fn cast_ray(start: Vector, other: Target, bvh: Option<&Bvh>) -> i32 {
    let end = Vector::new(start.x, start.y, other.operand.ceiling.max(start.z));
    let (ray, mut winding) = (Aabb { min: start, max: end }, 0);
    let visit = |position| winding -= other.crossing([start, end], position).map_or(0, |it| it.0);
    match bvh {
        Some(bvh) => bvh.search(|bounds| bounds.meets(&ray), visit),
        None => (0..)
            .zip(&other.operand.faces)
            .filter(|it| it.1.bounds.meets(&ray))
            .map(|it| it.0)
            .for_each(visit),
    }
    winding
}
