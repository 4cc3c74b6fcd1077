//! Finds the outlines of a polyhedron in the XY plane: its shadow, and its section.

use crate::aabb::Vector;
use crate::boolean::pair_up;
use crate::groups::Groups;
use crate::loops::loops;
use crate::polyhedron::Polyhedron;

/// A face whose normal rises less than this counts as upright.
const UPRIGHT: f64 = 1e-12;

impl Polyhedron {
    /// The outlines of the parts of the surface that face up. The shadow is what they wind around.
    pub fn shadow(&self) -> Vec<Vec<[f64; 2]>> {
        let faces_up = |face: u32| self.faces[face as usize].normal.z > UPRIGHT;
        let rim = self.edges.iter().filter(|edge| faces_up(edge.left) != faces_up(edge.right));
        let sides = rim.map(|edge| edge.sides()[usize::from(faces_up(edge.right))].1);
        flattened(loops(sides.collect()), &self.points)
    }

    /// The outlines of the section just above the XY plane. A solid that stands on the plane has one, and a solid that
    /// hangs from it has none.
    pub fn section(&self) -> Vec<Vec<[f64; 2]>> {
        let is_above = |vertex: u32| self.point(vertex).z > 0.0;
        let (mut points, mut ends) = (vec![], vec![]);
        for &edge in self.edges.iter().filter(|edge| is_above(edge.from) != is_above(edge.to)) {
            let rising = if is_above(edge.to) { edge } else { edge.reversed() };
            let (low, high, number) = (self.point(rising.from), self.point(rising.to), points.len() as u32);
            points.push(low + (high - low) * (low.z / (low.z - high.z)));
            ends.extend([(rising.right, (number, 1)), (rising.left, (number, -1))]);
        }
        let (mut ends, mut sides) = (Groups::new(self.faces.len(), ends.into_iter()), vec![]);
        for face in 0..self.faces.len() as u32 {
            pair_up(&mut ends[face], &points, |side| sides.push(side));
        }
        flattened(loops(sides), &points)
    }
}

fn flattened(loops: Vec<Vec<u32>>, points: &[Vector]) -> Vec<Vec<[f64; 2]>> {
    let ring =
        |corners: Vec<u32>| corners.into_iter().map(|corner| points[corner as usize].xy().into()).collect();
    loops.into_iter().map(ring).collect()
}
